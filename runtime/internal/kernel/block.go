package kernel

import (
	"unsafe"

	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Block is a view of a matrix whose entry (i, j) is Data[i*Down+j*Right].
type Block[T num.Float] struct {
	Rows, Cols  int
	Down, Right int
	Data        []T
}

// View returns the whole of a as a block.
func View[T num.Float](a matrix.Dense[T]) Block[T] {
	return Block[T]{a.Rows, a.Cols, a.Stride, 1, a.Data}
}

// T returns the transpose, without a copy.
func (b Block[T]) T() Block[T] { return Block[T]{b.Cols, b.Rows, b.Right, b.Down, b.Data} }

// Slice returns rows top to bottom and columns left to right, ends excluded.
func (b Block[T]) Slice(top, bottom, left, right int) Block[T] {
	start := min(top*b.Down+left*b.Right, len(b.Data))
	return Block[T]{bottom - top, right - left, b.Down, b.Right, b.Data[start:]}
}

// Row returns row i of a block whose rows are contiguous.
func (b Block[T]) Row(i int) []T { return b.Data[i*b.Down:][:b.Cols] }

// Single reports whether T is float32. It folds to a constant.
func Single[T num.Float]() bool { return unsafe.Sizeof(T(0)) == 4 }

// Aligned returns n zeros that start on a cache line and share none.
func Aligned(n int) []float64 {
	v := pages.Make[float64](n + 15)
	skip := int(-uintptr(unsafe.Pointer(&v[0])) % 64 / 8)
	return v[skip : skip+n : skip+n]
}

// check panics unless every entry lies within Data.
func (b Block[T]) check() {
	if b.Rows > 0 && b.Cols > 0 && (b.Down|b.Right < 0 || (b.Rows-1)*b.Down+(b.Cols-1)*b.Right >= len(b.Data)) {
		panic("kernel: the matrix is larger than its data")
	}
}

// Clear zeroes a block whose rows are contiguous.
func (b Block[T]) Clear() {
	if b.Down == b.Cols || b.Cols == 0 {
		clear(b.Data[:b.Rows*b.Cols])
		return
	}
	for i := range b.Rows {
		clear(b.Row(i))
	}
}

// Stride returns a row length of at least n that keeps rows on cache lines, and
// is an odd number of lines so that a column spreads over all cache sets.
func Stride(n int) int { return (n+7)&^7 | 8 }

// Buffers returns count aligned vectors of length n.
func Buffers(count, n int) [][]float64 {
	all := make([][]float64, count)
	for i := range all {
		all[i] = Aligned(n)
	}
	return all
}
