package transform

import (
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
	const band = 16 // rows read side by side, so that both arrays use whole cache lines
	w := t.inner
	down := t.middle * cols * w
	for plane := range t.outer * t.middle {
		o, m := plane/t.middle, plane%t.middle
		for top := 0; top < rows; top += band {
			height := min(band, rows-top)
			for j := range cols {
				from := (o*rows+top)*down + (m*cols+j)*w
				out := dst[(((o*cols+j)*t.middle+m)*rows+top)*w:][:height*w]
				if w == 1 {
					for i := range out {
						out[i] = D(x[from+i*down])
					}
					continue
				}
				for i := range height {
					num.Convert(out[i*w:][:w], x[from+i*down:])
				}
			}
		}
	}
}
