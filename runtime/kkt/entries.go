package kkt

import "github.com/proxgen/proxgen/runtime/matrix"

// Entries returns a copy of the entries of f that are not zero. If f has more than
// so many, or is too large to write down, the result has only its shape, and ok is false.
func Entries(f Form, most int) (a matrix.Sparse[float64], ok bool) {
	a.Rows, a.Cols = f.shape()
	if isOpaque(f) || f.profile().entries > float64(most) {
		return a, false
	}
	a.RowStart = make([]int, a.Rows+1)
	for i := range a.Rows {
		col, val := f.row(i)
		for e, v := range val {
			if v != 0 {
				a.Col, a.Val = append(a.Col, col[e]), append(a.Val, v)
			}
		}
		a.RowStart[i+1] = len(a.Col)
	}
	return a, true
}

// Zero returns the map without entries.
func Zero(rows, cols int) Form { return build(rows, cols, 0, func(int, func(int, float64)) {}) }
