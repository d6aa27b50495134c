package kkt

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

type sparse struct{ a matrix.Sparse[float64] }

// Sparse returns the form of a, which it borrows as far as it can.
func Sparse[T num.Float](a matrix.Sparse[T]) Form {
	values, same := any(a.Val).([]float64)
	if !same {
		values = make([]float64, len(a.Val))
		kernel.Convert(values, a.Val)
	}
	return &sparse{matrix.Sparse[float64]{Rows: a.Rows, Cols: a.Cols, RowStart: a.RowStart, Col: a.Col, Val: values}}
}

func (s *sparse) shape() (rows, cols int)        { return s.a.Rows, s.a.Cols }
func (s *sparse) row(i int) ([]int32, []float64) { return s.a.Row(i) }

func (s *sparse) profile() (p profile) {
	for i := range s.a.Rows {
		if col, _ := s.a.Row(i); len(col) > 0 {
			p.entries += float64(len(col))
			p.pairs += float64(len(col)) * float64(len(col))
			p.span = max(p.span, int(col[len(col)-1]-col[0]))
		}
	}
	return p
}

func (s *sparse) mul(dst, x []float64) {
	start, col, val := s.a.RowStart, s.a.Col, s.a.Val
	for i := range dst[:s.a.Rows] {
		sum := 0.0
		for e, end := start[i], start[i+1]; e < end; e++ {
			sum += val[e] * x[col[e]]
		}
		dst[i] = sum
	}
}

func (s *sparse) addMulTrans(dst []float64, alpha float64, y []float64) {
	start, col, val := s.a.RowStart, s.a.Col, s.a.Val
	for i, v := range y[:s.a.Rows] {
		v *= alpha
		for e, end := start[i], start[i+1]; e < end; e++ {
			dst[col[e]] += v * val[e]
		}
	}
}

func (s *sparse) newGram(pool *parallel.Pool) gramFunc {
	g := linalg.NewGram[float64](s.a.Rows, s.a.Cols, s.a.Cols, pool)
	return func(dst matrix.Dense[float64], k Form, weights []float64) {
		g.Sparse(dst, k.(*sparse).a, linalg.GramOptions{Weights: weights})
	}
}

// alike reports whether two forms are of one kind and have their entries in the same places.
func alike(f, g Form) bool {
	fRows, fCols := f.shape()
	if rows, cols := g.shape(); rows != fRows || cols != fCols {
		return false
	}
	switch f := f.(type) {
	case *sparse:
		g, ok := g.(*sparse)
		// A borrowed pattern may have been changed in place.
		return ok && len(f.a.Col) > 0 && len(g.a.Col) > 0 && &f.a.Col[0] != &g.a.Col[0] && &f.a.RowStart[0] != &g.a.RowStart[0] &&
			slices.Equal(f.a.RowStart, g.a.RowStart) && slices.Equal(f.a.Col, g.a.Col)
	case *dense[float64]:
		return is[*dense[float64]](g)
	case *dense[float32]:
		return is[*dense[float32]](g)
	case *stencil:
		return is[*stencil](g)
	}
	return isOpaque(g)
}

func is[T Form](f Form) bool {
	_, ok := f.(T)
	return ok
}

// build returns the form whose row i is the sum of what entries passes to put. It
// is opaque if about so many entries are too many.
func build(rows, cols int, expected float64, entries func(i int, put func(j int, v float64))) Form {
	if expected > mostEntries {
		return opaque{rows, cols}
	}
	a := matrix.Sparse[float64]{
		Rows: rows, Cols: cols, RowStart: make([]int, rows+1), Col: make([]int32, 0, int(expected)), Val: make([]float64, 0, int(expected)),
	}
	sums, seen := make([]float64, cols), make([]bool, cols)
	put := func(j int, v float64) {
		if sums[j] += v; !seen[j] {
			seen[j], a.Col = true, append(a.Col, int32(j))
		}
	}
	for i := range rows {
		entries(i, put)
		col := a.Col[a.RowStart[i]:]
		slices.Sort(col)
		for _, j := range col {
			a.Val = append(a.Val, sums[j])
			sums[j], seen[j] = 0, false
		}
		a.RowStart[i+1] = len(a.Col)
	}
	if len(a.Val) == rows*cols && cols > 0 {
		return Dense(matrix.Dense[float64]{Rows: rows, Cols: cols, Stride: cols, Data: a.Val})
	}
	return &sparse{a}
}
