package groups

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// Taps returns count groups of a vector of the given size: group g has the taps
// elements g, g + stride, and so on, which element g of a difference reads.
func Taps(size, count, taps, stride int) *Layout {
	l := &Layout{Start: make([]int, 1, count+1), Member: make([]int32, 0, count*taps), Size: size}
	for g := range count {
		for k := range taps {
			l.Member = append(l.Member, int32(g+k*stride))
		}
		l.endGroup()
	}
	return l.measure()
}

// Neighbours returns a group for each element of the gradient of a row-major
// array: a cell and the next one along the axis, or nothing at the far edge.
func Neighbours(shape ...int) *Layout {
	axes := make([]int, len(shape))
	for axis := range axes {
		axes[axis] = axis
	}
	return NeighboursAlong(shape, axes)
}

// NeighboursAlong is Neighbours for the gradient along the listed axes, in their order.
func NeighboursAlong(shape, axes []int) *Layout {
	size, strides := 1, make([]int, len(shape))
	for axis, length := range slices.Backward(shape) {
		strides[axis], size = size, size*length
	}
	l := &Layout{Start: make([]int, 1, len(axes)*size+1), Member: make([]int32, 0, 2*len(axes)*size), Size: size}
	for _, axis := range axes {
		length, stride := shape[axis], strides[axis]
		for cell := range size {
			if cell/stride%length < length-1 {
				l.Member = append(l.Member, int32(cell), int32(cell+stride))
			}
			l.endGroup()
		}
	}
	return l.measure()
}

// Edges returns a group for each edge of a graph on the given number of nodes:
// its two ends in order, or nothing for a loop. The ends must be below nodes.
func Edges(graph matrix.Graph, nodes int) *Layout {
	l := &Layout{Start: make([]int, 1, len(graph)+1), Member: make([]int32, 0, 2*len(graph)), Size: nodes}
	for _, edge := range graph {
		if edge[0] != edge[1] {
			l.Member = append(l.Member, int32(edge[0]), int32(edge[1]))
		}
		l.endGroup()
	}
	return l.measure()
}
