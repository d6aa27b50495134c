package solvers

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// correlated returns normal rows whose neighbouring columns have a correlation of 0.6.
func correlated(r solvertest.Random, n, d int) *mat.Dense {
	a := mat.NewDense(n, d, r.Vector(n*d))
	for i := range n {
		row := a.RawRowView(i)
		for j := 1; j < d; j++ {
			row[j] = 0.6*row[j-1] + 0.8*row[j]
		}
	}
	return a
}

// regression has a response that the first 30 columns explain.
func regression(r solvertest.Random, n, d int) solvertest.Data {
	a := correlated(r, n, d)
	return solvertest.Data{"A": a, "b": r.Response(a.Slice(0, n, 0, min(d, 30)).(*mat.Dense), 1)}
}

func twoClasses(r solvertest.Random, n, d int) solvertest.Data {
	a := correlated(r, n, d)
	return solvertest.Data{"A": a, "b": r.Labels(a, 2)}
}

func tenClasses(r solvertest.Random, n, d int) solvertest.Data {
	a, b := correlated(r, n, d), make([]float64, n)
	for i := range b {
		b[i] = float64(i % 10)
		for j := i % 10; j < d; j += 10 {
			a.RawRowView(i)[j] += 0.5
		}
	}
	return solvertest.Data{"A": a, "b": b}
}

// documents has rows of unit length with up to 50 words, which follow Zipf's law, and labels from a linear model.
func documents(r solvertest.Random, n, d int) solvertest.Data {
	a, b := &matrix.Sparse[float64]{Rows: n, Cols: d, RowStart: []int{0}}, make([]float64, n)
	column, effect, words := r.Perm(d), r.Vector(d), make([]int32, 50)
	for i := range n {
		for k := range words {
			words[k] = int32(column[int(math.Pow(float64(d), r.Float64()))-1])
		}
		slices.Sort(words)
		distinct, score := slices.Compact(words), 0.3*r.NormFloat64()
		value := 1 / math.Sqrt(float64(len(distinct)))
		for _, j := range distinct {
			a.Col, a.Val, score = append(a.Col, j), append(a.Val, value), score+value*effect[j]
		}
		a.RowStart, b[i] = append(a.RowStart, len(a.Val)), num.Select(score > 0, 1.0, -1)
	}
	return solvertest.Data{"A": a, "b": b}
}

// picture is a noisy chessboard on a slope. Its squares keep their size, so that a larger picture is no harder.
func picture(r solvertest.Random, h, w int) solvertest.Data {
	y := mat.NewDense(h, w, nil)
	y.Apply(func(i, j int, _ float64) float64 {
		return 0.5*float64((i/40+j/40)%2) + 0.5*float64(j)/float64(w) + 0.08*r.NormFloat64()
	}, y)
	return solvertest.Data{"y": y}
}

// ratings is a fifth of the entries of a noisy matrix of rank 5. Its noise has a spectral norm of about 0.8 at any size.
func ratings(r solvertest.Random, h, w int) solvertest.Data {
	y, seen := mat.NewDense(h, w, nil), mat.NewDense(h, w, nil)
	y.Mul(r.Matrix(h, 5, 1), r.Matrix(5, w, 1))
	unit := 0.8 / (math.Sqrt(0.2*float64(h)) + math.Sqrt(0.2*float64(w)))
	seen.Apply(func(int, int, float64) float64 { return num.Select(r.Float64() < 0.2, 1.0, 0) }, seen)
	y.Apply(func(i, j int, v float64) float64 { return seen.At(i, j) * unit * (v + r.NormFloat64()) }, y)
	return solvertest.Data{"y": y, "seen": seen}
}

func randomWalk(r solvertest.Random, n, _ int) solvertest.Data {
	steps := r.Vector(n)
	floats.Scale(0.02, steps)
	return solvertest.Data{"y": floats.CumSum(steps, steps)}
}

// market has the covariance of n assets under a model with d factors.
func market(r solvertest.Random, n, d int) solvertest.Data {
	exposure, covariance, cost := r.Matrix(n, d, 1), mat.NewDense(n, n, nil), make([]float64, n)
	exposure.Scale(0.06, exposure)
	covariance.Mul(exposure, exposure.T())
	for i := range n {
		covariance.RawRowView(i)[i] += 0.01 + 0.08*r.Float64()
		cost[i] = -0.07 - 0.03*r.NormFloat64()
	}
	return solvertest.Data{"covariance": covariance, "cost": cost}
}

func bytesOf(data solvertest.Data) (bytes int) {
	for _, value := range data {
		switch v := value.(type) {
		case []float64:
			bytes += 8 * len(v)
		case *mat.Dense:
			bytes += 8 * len(v.RawMatrix().Data)
		case *matrix.Sparse[float64]:
			bytes += 8*len(v.RowStart) + 4*len(v.Col) + 8*len(v.Val)
		}
	}
	return bytes
}
