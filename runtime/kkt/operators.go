package kkt

import (
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Incidence returns x[i] - x[j] for each edge (i, j) of a graph that has been checked.
func Incidence(graph matrix.Graph, nodes int) Form {
	return build(len(graph), nodes, 2*float64(len(graph)), func(e int, put func(int, float64)) {
		put(graph[e][0], 1)
		put(graph[e][1], -1)
	})
}

// Gradient returns the forward differences along each axis of an array, with 0 at the far edge.
func Gradient(shape ...int) Form {
	n, strides := 1, make([]int, len(shape))
	for axis := len(shape) - 1; axis >= 0; axis-- {
		strides[axis] = n
		n *= shape[axis]
	}
	return build(len(shape)*n, n, 2*float64(len(shape)*n), func(i int, put func(int, float64)) {
		if axis, j := i/n, i%n; j/strides[axis]%shape[axis] < shape[axis]-1 {
			put(j, -1)
			put(j+strides[axis], 1)
		}
	})
}

// Selection returns the listed elements of n. The positions must have been checked.
func Selection[I int32 | num.Float](index []I, n int) Form {
	return build(len(index), n, float64(len(index)), func(i int, put func(int, float64)) { put(int(index[i]), 1) })
}

// Diagonal returns the element-wise product with factors.
func Diagonal[T num.Float](factors []T) Form {
	n := len(factors)
	return build(n, n, float64(n), func(i int, put func(int, float64)) { put(i, float64(factors[i])) })
}

// Multiple returns factor times the identity on n elements.
func Multiple(factor float64, n int) Form {
	return build(n, n, float64(n), func(i int, put func(int, float64)) { put(i, factor) })
}

// Sum returns the sums along the middle axis of an array of shape [outer, length, inner].
func Sum(outer, length, inner int) Form {
	n := outer * length * inner
	return build(outer*inner, n, float64(n), func(i int, put func(int, float64)) {
		for k := range length {
			put((i/inner*length+k)*inner+i%inner, 1)
		}
	})
}
