// Package matrix holds the forms in which data reaches a solver, and checks them.
// Values are borrowed: nothing here copies or writes them unless it says so.
//
// This package is for people.
package matrix

import "github.com/proxgen/proxgen/runtime/num"

// Array is a row-major array of one to three axes.
type Array[T num.Float] struct {
	Shape []int
	Data  []T
}

// Dense is a row-major matrix whose row i starts at Data[i*Stride].
type Dense[T num.Float] struct {
	Rows, Cols, Stride int
	Data               []T
}

// Row returns row i, without a copy.
func (a *Dense[T]) Row(i int) []T { return a.Data[i*a.Stride:][:a.Cols] }

// Sparse is a matrix in compressed sparse row form. Row i has the values
// Val[RowStart[i]:RowStart[i+1]], in the columns that Col holds at the same
// places. Columns count from 0 and rise strictly within a row.
type Sparse[T num.Float] struct {
	Rows, Cols int
	RowStart   []int
	Col        []int32
	Val        []T
}

// Row returns the columns and values of row i, without a copy.
func (a *Sparse[T]) Row(i int) ([]int32, []T) {
	start, end := a.RowStart[i], a.RowStart[i+1]
	return a.Col[start:end], a.Val[start:end]
}

// Groups lists the members of each group, counted from 0. Groups may overlap.
type Groups [][]int

// Graph lists edges as pairs of nodes, counted from 0.
type Graph [][2]int
