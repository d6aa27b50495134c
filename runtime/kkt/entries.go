package kkt

import (
	"math"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// Entries returns a copy of the entries of f that are not zero. If f has more than
// so many, or is too large to write down, the result has only its shape, and ok is false.
func Entries(f Form, most int) (a matrix.Sparse[float64], ok bool) {
	a.Rows, a.Cols = f.shape()
	if isOpaque(f) || f.profile().entries > float64(most) {
		return a, false
	}
	a.RowStart = make([]int, a.Rows+1)
	count := 0
	for i := range a.Rows {
		_, val := f.row(i)
		for _, v := range val {
			count += isEntry(v)
		}
		a.RowStart[i+1] = count
	}
	a.Col, a.Val = make([]int32, count), make([]float64, count)
	for i := range a.Rows {
		col, val := f.row(i)
		toCol, toVal := a.Row(i)
		if len(toVal) == len(val) {
			copy(toCol, col)
			copy(toVal, val)
			continue
		}
		for e, next := 0, 0; next < len(toVal); e++ {
			toCol[next], toVal[next] = col[e], val[e]
			next += isEntry(val[e])
		}
	}
	return a, true
}

// isEntry returns 1 unless v is 0. It takes no branch, since zeros may fall anywhere.
func isEntry(v float64) int {
	magnitude := math.Float64bits(v) << 1
	return int((magnitude | -magnitude) >> 63)
}

// Zero returns the map without entries.
func Zero(rows, cols int) Form { return build(rows, cols, 0, func(int, func(int, float64)) {}) }
