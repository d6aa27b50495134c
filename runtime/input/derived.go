package input

import (
	"fmt"
	"math"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// List sets dst to the numbers that a formula writes out.
func List[T num.Float](dst []T, values ...float64) {
	for i, v := range values {
		dst[i] = T(v)
	}
}

// Expand writes a sparse matrix out in full, by rows.
func Expand[D, A num.Float](dst []D, a *matrix.Sparse[A]) {
	clear(dst)
	for i := range a.Rows {
		columns, values := a.Row(i)
		for k, j := range columns {
			dst[i*a.Cols+int(j)] = D(values[k])
		}
	}
}

// Rows returns row-major elements as a matrix, without a copy.
func Rows[T num.Float](elements []T, cols int) matrix.Dense[T] {
	return matrix.Dense[T]{Rows: len(elements) / cols, Cols: cols, Stride: cols, Data: elements}
}

// Indices checks that each element picks one of length places, counting from 0 or back from the end.
func Indices[T num.Float](name string, indices []T, length int) error {
	for i, index := range indices {
		if v := float64(index); v != math.Trunc(v) || v < -float64(length) || v >= float64(length) {
			return fmt.Errorf("data %s has %v at element %d, but an index must be a whole number from %d to %d", name, index, i, -length, length-1)
		}
	}
	return nil
}
