package conic

import "github.com/proxgen/proxgen/runtime/matrix"

// Matrix is what Sparse reads. Every gonum matrix is one.
type Matrix interface {
	Dims() (rows, cols int)
	At(i, j int) float64
}

// Sparse copies the entries of m that are not zero.
func Sparse(m Matrix) matrix.Sparse[float64] {
	rows, cols := m.Dims()
	a := matrix.Sparse[float64]{Rows: rows, Cols: cols, RowStart: make([]int, rows+1)}
	for i := range rows {
		for j := range cols {
			if v := m.At(i, j); v != 0 {
				a.Col, a.Val = append(a.Col, int32(j)), append(a.Val, v)
			}
		}
		a.RowStart[i+1] = len(a.Val)
	}
	return a
}
