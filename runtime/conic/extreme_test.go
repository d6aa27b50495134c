package conic_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

var inf = math.Inf(1)

func rows(cols int, values ...float64) matrix.Sparse[float64] {
	return conic.Sparse(mat.NewDense(len(values)/cols, cols, values))
}

// expect solves p both ways. An infinite optimum stands for a status. Unless the
// program must be solved, no claim at all is right too.
func expect(t *testing.T, p *conic.Program, optimum float64, must bool) {
	t.Helper()
	want := map[float64]solver.Status{inf: solver.Infeasible, -inf: solver.Unbounded}[optimum]
	if want == solver.Unsolved {
		want = solver.Converged
	}
	for _, presolve := range []bool{true, false} {
		r := solveBy(t, presolve, p, conic.Options{})
		wrong := r.Status != want || want == solver.Converged && !(math.Abs(r.Objective-optimum) <= 1e-5*math.Abs(optimum))
		if wrong && (must || claims(r.Status)) {
			t.Errorf("presolve %v: %v at %v after %d iterations, want %v", presolve, r.Status, r.Objective, r.Iterations, optimum)
		}
	}
}

func eachSize(t *testing.T, sizes []float64, test func(t *testing.T, size float64)) {
	for _, size := range sizes {
		t.Run(fmt.Sprint(size), func(t *testing.T) { test(t, size) })
	}
}

func TestCostsOfAnySizeBesideOrdinaryOnes(t *testing.T) {
	eachSize(t, []float64{1e-12, 1e-9, 1e-6, 1e6, 1e12, 1e20, 1e30}, func(t *testing.T, cost float64) {
		// Demand is met by the cheapest of three sources, each of which has 2.
		p := &conic.Program{Q: []float64{cost, 1, 2}, A: rows(3, 1, 1, 1), RowLower: []float64{3}, Lower: make([]float64, 3), Upper: []float64{2, 2, 2}}
		expect(t, p, min(2*cost+1, 4), true)
		// A small gain on a large amount matters, also through a row.
		p = &conic.Program{
			Q: []float64{-cost, 0, 1}, A: rows(3, 1, -1, 0, 0, 1, 1), RowUpper: []float64{0, 10/cost + 1}, Lower: []float64{0, 0, 1},
		}
		expect(t, p, -9, cost < 1e12)
		p.RowUpper[1] = inf
		expect(t, p, -inf, cost < 1e12)
	})
}

func TestBoundsOfAnySize(t *testing.T) {
	eachSize(t, []float64{1e-12, 1e-6, 1e6, 1e12, 1e20, 1e30}, func(t *testing.T, size float64) {
		p := &conic.Program{Q: []float64{-1, -2}, A: rows(2, 1, 1, 1, 3), RowUpper: []float64{4 * size, 6 * size}, Lower: make([]float64, 2)}
		expect(t, p, -5*size, true)
		p.RowLower = []float64{-inf, -inf}
		p.Lower[0] = 5 * size
		expect(t, p, inf, true)
		// One bound of that size holds, beside ordinary ones.
		p = &conic.Program{Q: []float64{-1, 1, 1}, A: rows(3, 1, -1, 1, 0, 1, 1), RowLower: []float64{-5, 1}, Lower: make([]float64, 3), Upper: []float64{size, 3, 3}}
		expect(t, p, 1-size, true)
	})
}

// chain returns the rows x[k+1] - rate x[k].
func chain(steps int, rate float64) matrix.Sparse[float64] {
	a := matrix.Sparse[float64]{Rows: steps, Cols: steps + 1, RowStart: []int{0}}
	for k := range int32(steps) {
		a.Col, a.Val, a.RowStart = append(a.Col, k, k+1), append(a.Val, -rate, 1), append(a.RowStart, len(a.Col)+2)
	}
	return a
}

func TestSizeIsNoProof(t *testing.T) {
	eachSize(t, []float64{100, 360, 600, 1000}, func(t *testing.T, size float64) {
		steps := int(size)
		last, zeros := make([]float64, steps+1), make([]float64, steps)
		lower, upper := make([]float64, steps+1), make([]float64, steps+1)
		for k := range upper {
			upper[k] = inf
		}
		lower[0], upper[0], last[steps] = 1, 1, 1
		debt := &conic.Program{Q: last, A: chain(steps, 1.05), RowLower: zeros, Lower: lower, Upper: upper}
		expect(t, debt, math.Pow(1.05, size), steps <= 360)
		last[steps] = -1
		savings := &conic.Program{Q: last, A: chain(steps, 1.05), RowUpper: zeros, Lower: lower, Upper: upper}
		expect(t, savings, -math.Pow(1.05, size), steps <= 360)
	})
	eachSize(t, []float64{5, 15, 30, 60}, func(t *testing.T, x float64) {
		p := &conic.Program{Q: []float64{1}, G: rows(1, 0, 0, 1), H: []float64{x, 1, 0}, Cones: []conic.Cone{{Kind: conic.Exponential}}}
		expect(t, p, math.Exp(x), x <= 15)
	})
}

func TestFlatDirections(t *testing.T) {
	eachSize(t, []float64{1e-3, 1e-6, 1e-9}, func(t *testing.T, tilt float64) {
		p := &conic.Program{Q: []float64{1, -1 - tilt, 1}, A: rows(3, 1, -1, 0), RowLower: []float64{0}, Lower: []float64{0, 0, 1}, Upper: []float64{10 / tilt, inf, inf}}
		expect(t, p, 1+(p.Q[0]+p.Q[1])*p.Upper[0], tilt > 1e-9)
		p.Upper[0] = inf
		expect(t, p, -inf, tilt > 1e-9)
	})
	expect(t, &conic.Program{P: rows(2, 1, 3, 3, 9), Q: []float64{0, -2.6865}}, -inf, true)
	// Two targets, 4 apart and far from 0. The terms of the expanded square all but cancel.
	eachSize(t, []float64{1e2, 1e4, 1e5}, func(t *testing.T, b float64) {
		expect(t, &conic.Program{P: rows(1, 2), Q: []float64{-2 * b}, Constant: b*b + 4}, 4, true)
	})
}

func TestDegeneratePrograms(t *testing.T) {
	one, cone := []float64{1}, func(kind conic.Kind, size int) []conic.Cone { return []conic.Cone{{Kind: kind, Size: size}} }
	for name, c := range map[string]struct {
		conic.Program
		optimum float64
	}{
		"nothing":               {conic.Program{Q: []float64{0}, Constant: 2}, 2},
		"no constraint":         {conic.Program{Q: one}, -inf},
		"all fixed":             {conic.Program{Q: one, Lower: one, Upper: one, A: rows(1, 2), RowUpper: []float64{2}}, 1},
		"fixed against a row":   {conic.Program{Q: one, Lower: one, Upper: one, A: rows(1, 2), RowUpper: one}, inf},
		"crossed bounds":        {conic.Program{Q: one, Lower: []float64{2}, Upper: one}, inf},
		"lower bound infinite":  {conic.Program{Q: one, Lower: []float64{inf}}, inf},
		"dust in an empty row":  {conic.Program{Q: one, Lower: one, A: rows(1, 0), RowUpper: []float64{-7e-18}}, 1},
		"an empty row fails":    {conic.Program{Q: one, Lower: one, A: rows(1, 0), RowUpper: []float64{-1e-9}}, inf},
		"repeated equations":    {conic.Program{P: rows(2, 1, 0, 0, 1), Q: []float64{0, 0}, A: rows(2, 1, 1, 2, 2), RowLower: []float64{2, 4}, RowUpper: []float64{2, 4}}, 1},
		"conflicting equations": {conic.Program{Q: []float64{1, 1}, A: rows(2, 1, 1, 2, 2), RowLower: []float64{2, 5}, RowUpper: []float64{2, 5}}, inf},
		"no primal, no dual":    {conic.Program{Q: []float64{-1, -1}, A: rows(2, 1, -1, -1, 1), RowLower: []float64{1, 1}}, inf},
		"a cone of one row":     {conic.Program{Q: one, G: rows(1, 1), H: []float64{-3}, Cones: cone(conic.SecondOrder, 1)}, 3},
		"a matrix of order one": {conic.Program{Q: one, G: rows(1, 1), H: []float64{-3}, Cones: cone(conic.Semidefinite, 1)}, 3},
		"an empty cone":         {conic.Program{Q: one, Lower: one, Cones: cone(conic.SecondOrder, 0)}, 1},
		"a constant cone fails": {conic.Program{Q: one, Lower: one, G: rows(1, 0, 0), H: []float64{1, 2}, Cones: cone(conic.SecondOrder, 2)}, inf},
		"a ball of radius zero": {conic.Program{Q: []float64{1, 1}, G: rows(2, 0, 0, 1, 0, 0, 1), H: []float64{0, -1, -2}, Cones: cone(conic.SecondOrder, 3)}, 3},
	} {
		t.Run(name, func(t *testing.T) { expect(t, &c.Program, c.optimum, true) })
	}
}
