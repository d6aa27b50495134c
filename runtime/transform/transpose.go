package transform

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// Transposition swaps two axes of an array. Its norm is 1.
type Transposition struct {
	// The array is seen with shape [outer, first, middle, second, inner].
	outer, first, middle, second, inner int
	copied                              []float64
}

// NewTransposition prepares to swap axes a and b of arrays of the given shape.
func NewTransposition(shape []int, a, b int) *Transposition {
	a, b = min(a, b), max(a, b)
	size := product(shape)
	if a == b {
		return &Transposition{1, 1, 1, 1, size, make([]float64, size)}
	}
	return &Transposition{product(shape[:a]), shape[a], product(shape[a+1 : b]), shape[b], product(shape[b+1:]), make([]float64, size)}
}

// Transpose sets dst to x with the two axes swapped.
func Transpose[D, S num.Float](dst []D, t *Transposition, x []S) {
	transpose(dst, t, x, t.first, t.second)
}

// TransposeAdjoint undoes [Transpose].
func TransposeAdjoint[D, S num.Float](dst []D, t *Transposition, y []S) {
	transpose(dst, t, y, t.second, t.first)
}

func transpose[D, S num.Float](dst []D, t *Transposition, x []S, rows, cols int) {
	if aliased(dst, x) {
		convert(t.copied, x[:len(t.copied)])
		swapAxes(dst, t, t.copied, rows, cols)
		return
	}
	swapAxes(dst, t, x, rows, cols)
}

func swapAxes[D, S num.Float](dst []D, t *Transposition, x []S, rows, cols int) {
	if len(t.copied) == 0 {
		return
	}
	w := t.inner
	downFrom, downTo := t.middle*cols*w, t.middle*rows*w
	for plane := range t.outer * t.middle {
		o, m := plane/t.middle, plane%t.middle
		from, to := x[o*rows*downFrom+m*cols*w:], dst[o*cols*downTo+m*rows*w:]
		if w == 1 {
			kernel.Transpose(
				kernel.Block[D]{Rows: cols, Cols: rows, Down: downTo, Right: 1, Data: to},
				kernel.Block[S]{Rows: rows, Cols: cols, Down: downFrom, Right: 1, Data: from})
			continue
		}
		for j := range cols {
			for i := range rows {
				num.Convert(to[j*downTo+i*w:][:w], from[i*downFrom+j*w:])
			}
		}
	}
}
