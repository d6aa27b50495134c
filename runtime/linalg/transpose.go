package linalg

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Transpose writes A' to the leading a.Cols x a.Rows entries of dst.
func Transpose[D, A num.Float](dst matrix.Dense[D], a matrix.Dense[A]) {
	if dst.Rows < a.Cols || dst.Cols < a.Rows {
		panic("linalg: the transpose is larger than its destination")
	}
	kernel.Transpose(kernel.View(dst), kernel.View(a))
}

// gatherBand is so many rows that they stay in the cache while each column fills whole lines of its copy.
const gatherBand = 16

// GatherColumns sets the start of row k of dst to column columns[k] of a, less
// center[columns[k]] unless center is nil.
func GatherColumns[D, A num.Float](dst matrix.Dense[D], a matrix.Dense[A], columns []int32, center []float64) {
	gatherRows(0, a.Rows, a, columns, func(k int) ([]D, float64) {
		if center == nil {
			return dst.Row(k), 0
		}
		return dst.Row(k), center[columns[k]]
	})
}

// gatherRows copies rows lo to hi of the columns. Target gives the copy of the k-th, and what to take off it.
func gatherRows[D, A num.Float](lo, hi int, a matrix.Dense[A], columns []int32, target func(k int) ([]D, float64)) {
	for top := lo; top < hi; top += gatherBand {
		bottom, from := min(top+gatherBand, hi), a.Data[top*a.Stride:]
		for k, j := range columns {
			to, mean := target(k)
			to = to[top:bottom]
			for i := range to {
				to[i] = D(float64(from[i*a.Stride+int(j)]) - mean)
			}
		}
	}
}

// SparseTranspose sets dst = A', which is also a by columns. It reuses the slices
// of dst, and allocates only where their capacity falls short of a.Cols+1 row
// starts and of the entries of a.
func SparseTranspose[D, A num.Float](dst *matrix.Sparse[D], a matrix.Sparse[A]) {
	var first, end int
	if a.Rows > 0 {
		first, end = a.RowStart[0], a.RowStart[a.Rows]
	}
	next, rows, values := resized(dst.RowStart, a.Cols+1), resized(dst.Col, end-first), resized(dst.Val, end-first)
	*dst = matrix.Sparse[D]{Rows: a.Cols, Cols: a.Rows, RowStart: next, Col: rows, Val: values}
	clear(next)
	// The cursor of a column moves from its start to that of the next column.
	next = next[1:]
	for _, j := range a.Col[first:end] {
		next[j]++
	}
	total := 0
	for j, count := range next {
		next[j], total = total, total+count
	}
	for i := range a.Rows {
		col, val := a.Row(i)
		for k, j := range col {
			at := next[j]
			rows[at], values[at], next[j] = int32(i), D(val[k]), at+1
		}
	}
}

func resized[T any](v []T, n int) []T {
	if cap(v) < n {
		return pages.Make[T](n)
	}
	return v[:n]
}
