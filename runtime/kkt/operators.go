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

// Gradient returns the forward differences along some axes of an array, with 0 at the far edge.
func Gradient(shape, axes []int) Form {
	n, strides := 1, make([]int, len(shape))
	for axis := len(shape) - 1; axis >= 0; axis-- {
		strides[axis] = n
		n *= shape[axis]
	}
	return build(len(axes)*n, n, 2*float64(len(axes)*n), func(i int, put func(int, float64)) {
		if axis, j := axes[i/n], i%n; j/strides[axis]%shape[axis] < shape[axis]-1 {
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

// Convolution returns the true convolution with a centred kernel, which acts on the leading axes, with zeros outside.
func Convolution[T num.Float](shape, kernelShape []int, kernel []T) Form {
	n := 1
	for _, length := range shape {
		n *= length
	}
	entries := float64(n) * float64(len(kernel))
	if entries > mostEntries/16 { // products by FFT are then far cheaper than any factorisation
		return opaque{n, n}
	}
	return build(n, n, entries, func(i int, put func(int, float64)) {
	taps:
		for k, v := range kernel {
			j, stride, kernelStride := i, n, len(kernel)
			for axis, length := range kernelShape {
				stride, kernelStride = stride/shape[axis], kernelStride/length
				shift := length/2 - k/kernelStride%length
				if at := i/stride%shape[axis] + shift; at < 0 || at >= shape[axis] {
					continue taps
				}
				j += shift * stride
			}
			put(j, float64(v))
		}
	})
}
