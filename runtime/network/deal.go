package network

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Share is a run of rows, from Lo up to but not including Hi, among Of.
// The functions that cut one out of valid data copy no values.
type Share struct{ Lo, Hi, Of int }

// ShareOf returns the share of one node, when rows are dealt out evenly.
func ShareOf(rows, rank, nodes int) Share {
	return Share{rows * rank / nodes, rows * (rank + 1) / nodes, rows}
}

// VectorRows returns a share of v.
func VectorRows[T num.Float](v []T, s Share) []T { return v[s.Lo:s.Hi] }

// ArrayRows returns a share of a, along its first axis.
func ArrayRows[T num.Float](a matrix.Array[T], s Share) matrix.Array[T] {
	width := len(a.Data) / s.Of
	return matrix.Array[T]{Shape: slices.Concat([]int{s.Hi - s.Lo}, a.Shape[1:]), Data: a.Data[s.Lo*width : s.Hi*width]}
}

// MatrixRows returns a share of m. It copies only what a solver would: a matrix that is not stored by rows.
func MatrixRows(m mat.Matrix, s Share) mat.Matrix {
	_, cols := m.Dims()
	if stored, ok := m.(mat.RawMatrixer); ok {
		whole := new(mat.Dense)
		whole.SetRawMatrix(stored.RawMatrix())
		return whole.Slice(s.Lo, s.Hi, 0, cols)
	}
	rows := mat.NewDense(s.Hi-s.Lo, cols, nil)
	rows.Apply(func(i, j int, _ float64) float64 { return m.At(s.Lo+i, j) }, rows)
	return rows
}

// SparseRows returns a share of a. Only its RowStart is new.
func SparseRows[T num.Float](a *matrix.Sparse[T], s Share) *matrix.Sparse[T] {
	starts := slices.Clone(a.RowStart[s.Lo : s.Hi+1])
	first, end := a.RowStart[s.Lo], a.RowStart[s.Hi]
	for i := range starts {
		starts[i] -= first
	}
	return &matrix.Sparse[T]{Rows: s.Hi - s.Lo, Cols: a.Cols, RowStart: starts, Col: a.Col[first:end], Val: a.Val[first:end]}
}

// Widen returns a with as many columns as the widest share has: the last ones may be empty in some.
func Widen[T num.Float](n *Node, a *matrix.Sparse[T]) *matrix.Sparse[T] {
	if a == nil {
		n.Greatest(0, 0)
		return nil
	}
	wide := *a
	cols, _ := n.Greatest(float64(a.Cols), 0)
	wide.Cols = int(cols)
	return &wide
}
