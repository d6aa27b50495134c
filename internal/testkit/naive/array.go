package naive

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Count returns the number of elements of a shape.
func Count(shape []int) int {
	n := 1
	for _, length := range shape {
		n *= length
	}
	return n
}

// build returns the array whose element i is f(i).
func build(shape []int, f func(i int) float64) Array {
	a := Array{Shape: shape, Data: make([]float64, Count(shape))}
	for i := range a.Data {
		a.Data[i] = f(i)
	}
	return a
}

// place returns the coordinates of element i.
func place(shape []int, i int) []int {
	at := make([]int, len(shape))
	for axis, length := range slices.Backward(shape) {
		at[axis], i = i%length, i/length
	}
	return at
}

// get returns the element at the given coordinates, or 0 outside.
func get(a Array, at []int) float64 {
	i := 0
	for axis, length := range a.Shape {
		if at[axis] < 0 || at[axis] >= length {
			return 0
		}
		i = i*length + at[axis]
	}
	return a.Data[i]
}

// along multiplies one axis of a by the matrix of the given rows and entries.
func along(a Array, axis, rows int, entry func(i, j int) float64) Array {
	shape := slices.Clone(a.Shape)
	shape[axis] = rows
	return build(shape, func(i int) (sum float64) {
		at := place(shape, i)
		row := at[axis]
		for at[axis] = 0; at[axis] < a.Shape[axis]; at[axis]++ {
			sum += entry(row, at[axis]) * get(a, at)
		}
		return sum
	})
}

func flat(a Array) Array { return Array{Shape: []int{len(a.Data)}, Data: a.Data} }

func dense(a Array) *mat.Dense { return mat.NewDense(a.Shape[0], len(a.Data)/a.Shape[0], a.Data) }

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
