package presolve_test

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/matrix"
)

const tolerance = 1e-5

// products returns A x and A'y. y may be nil.
func products(a matrix.Sparse[float64], x, y []float64) (ax, ay []float64) {
	ax, ay = make([]float64, a.Rows), make([]float64, a.Cols)
	for i := range a.Rows {
		col, val := a.Row(i)
		for k, j := range col {
			if ax[i] += val[k] * x[j]; y != nil {
				ay[j] += val[k] * y[i]
			}
		}
	}
	return ax, ay
}

func objective(p *model.Program, x []float64) float64 {
	px, _ := products(p.P, x, nil)
	return floats.Dot(px, x)/2 + floats.Dot(p.Q, x) + p.Constant
}

func outsideCone(v []float64) bool { return len(v) > 0 && floats.Norm(v[1:], 2) > v[0]+tolerance }

// faultOfProof checks the textbook conditions of a claim, and describes one that fails.
func faultOfProof(p *model.Program, at model.Point, claim model.Claim) string {
	m := len(p.RowLower)
	ax, balance := products(p.A, at.X, at.Y)
	px, _ := products(p.P, at.X, nil)
	lower, upper := slices.Concat(p.RowLower, p.Lower), slices.Concat(p.RowUpper, p.Upper)
	if claim != model.Infeasible {
		for k, v := range slices.Concat(ax[:m], at.X) {
			l, u := lower[k], upper[k]
			if claim == model.Unbounded && !math.IsInf(l, 0) {
				l = 0
			}
			if claim == model.Unbounded && !math.IsInf(u, 0) {
				u = 0
			}
			if !(v >= l-tolerance && v <= u+tolerance) {
				return fmt.Sprintf("constraint %d has the value %g, outside [%g, %g]", k, v, l, u)
			}
		}
		if claim == model.Optimal {
			floats.Add(ax[m:], p.H)
		}
		if outsideCone(ax[m:]) {
			return "the point is outside the cone"
		}
	}
	if claim == model.Unbounded {
		if slope := floats.Dot(p.Q, at.X); !(math.Abs(slope+1) <= tolerance && floats.Norm(px, 2) <= tolerance) {
			return fmt.Sprintf("along the ray the slope is %g, and P x is %v", slope, px)
		}
		return ""
	}

	support := -floats.Dot(at.Y[m:], p.H) // the most that the constraints let y'Ax + w'x be
	for k, y := range slices.Concat(at.Y[:m], at.W) {
		bound := lower[k]
		if y > 0 {
			bound = upper[k]
		}
		if !math.IsInf(bound, 0) {
			support += y * bound
		} else if math.Abs(y) > tolerance {
			return fmt.Sprintf("constraint %d has the multiplier %g, but no such bound", k, y)
		}
	}
	if outsideCone(floats.ScaleTo(make([]float64, len(p.H)), -1, at.Y[m:])) {
		return "the multipliers are outside the cone"
	}
	floats.Add(balance, at.W)
	want := -1.0
	if claim == model.Optimal {
		floats.Add(px, p.Q)
		floats.Add(balance, px)
		want = -floats.Dot(px, at.X)
	}
	if !(floats.Norm(balance, 2) <= tolerance && math.Abs(support-want) <= tolerance*max(1, math.Abs(want))) {
		return fmt.Sprintf("the multipliers leave %v, and weigh the bounds to %g, not %g", balance, support, want)
	}
	return ""
}
