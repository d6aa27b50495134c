package kkt

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// dense is a matrix, with perhaps a column of ones after its last.
type dense[T num.Float] struct {
	a      matrix.Dense[T]
	ones   bool
	index  []int32
	values []float64
}

// Dense returns the form of a, which it borrows.
func Dense[T num.Float](a matrix.Dense[T]) Form {
	d := &dense[T]{a: a, index: make([]int32, a.Cols+1), values: make([]float64, a.Cols+1)}
	for j := range d.index {
		d.index[j] = int32(j)
	}
	return d
}

// Unknown returns a form whose columns System.SetColumn is to fill, if it fits in memory.
func Unknown(rows, cols int) Form {
	if float64(rows)*float64(cols) > mostEntries/8 {
		return opaque{rows, cols}
	}
	return Dense(linalg.NewMatrix(rows, cols))
}

// Total returns the sum of n elements, from first on.
func Total(first, n int) Form {
	ones := make([]float64, first+n)
	for j := range n {
		ones[first+j] = 1
	}
	return Dense(matrix.Dense[float64]{Rows: 1, Cols: len(ones), Stride: len(ones), Data: ones})
}

// full is a dense form of either precision.
type full interface {
	Form
	withOnes() Form
}

func (d *dense[T]) withOnes() Form { return &dense[T]{d.a, true, d.index, d.values} }

func (d *dense[T]) shape() (rows, cols int) { return d.a.Rows, d.a.Cols + num.Select(d.ones, 1, 0) }

func (d *dense[T]) profile() profile {
	rows, cols := d.shape()
	entries := float64(rows) * float64(cols)
	return profile{entries, entries * float64(cols), cols - 1}
}

func (d *dense[T]) mul(dst, x []float64) {
	linalg.MulVec(dst[:d.a.Rows], d.a, x[:d.a.Cols])
	if d.ones {
		for i := range d.a.Rows {
			dst[i] += x[d.a.Cols]
		}
	}
}

func (d *dense[T]) addMulTrans(dst []float64, alpha float64, y []float64) {
	linalg.AddMulVecTrans(dst[:d.a.Cols], alpha, d.a, y[:d.a.Rows])
	if d.ones {
		sum := 0.0
		for _, v := range y[:d.a.Rows] {
			sum += v
		}
		dst[d.a.Cols] += alpha * sum
	}
}

func (d *dense[T]) row(i int) ([]int32, []float64) {
	_, cols := d.shape()
	if row, same := any(d.a.Row(i)).([]float64); same && !d.ones {
		return d.index[:cols], row
	}
	kernel.Convert(d.values[:d.a.Cols], d.a.Row(i))
	d.values[d.a.Cols] = 1
	return d.index[:cols], d.values[:cols]
}

// gramFunc sets the leading square of dst to K'WK, for any form like the one that made it.
type gramFunc func(dst matrix.Dense[float64], k Form, weights []float64)

// blocked is a form whose Gram product has a fast kernel.
type blocked interface {
	newGram(pool *parallel.Pool) gramFunc
}

func (d *dense[T]) newGram(pool *parallel.Pool) gramFunc {
	g := linalg.NewGram[T](d.a.Rows, d.a.Cols, d.a.Cols+1, pool)
	return func(dst matrix.Dense[float64], k Form, weights []float64) {
		d := k.(*dense[T])
		g.Dense(dst, d.a, linalg.GramOptions{Weights: weights, Ones: d.ones})
	}
}
