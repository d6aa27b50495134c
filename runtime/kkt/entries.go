package kkt

import (
	"math"
	"slices"
	"sync"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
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
	if d, isDense := f.(*dense[float64]); isDense && !d.ones && d.a.Stride == a.Cols && !slices.Contains(d.a.Data[:a.Rows*a.Cols], 0) {
		for i := range a.RowStart {
			a.RowStart[i] = i * a.Cols
		}
		a.Col, a.Val = slices.Repeat(d.index[:a.Cols], a.Rows), slices.Clone(d.a.Data[:a.Rows*a.Cols])
		return a, true
	}
	if f.profile().entries > mostStaged {
		room := a.Cols
		for i := range a.Rows {
			_, val := f.row(i)
			for _, v := range val {
				room += isEntry(v)
			}
		}
		a.Col, a.Val = appendEntries(make([]int32, 0, room), make([]float64, 0, room), a.RowStart, f)
		return a, true
	}
	stage := stages.Get().(*matrix.Sparse[float64])
	defer stages.Put(stage)
	stage.Col, stage.Val = appendEntries(stage.Col[:0], stage.Val[:0], a.RowStart, f)
	a.Col, a.Val = slices.Clone(stage.Col), slices.Clone(stage.Val)
	return a, true
}

// mostStaged is the size up to which a second copy within the caches is quicker than counting first.
const mostStaged = 1 << 13

var stages = sync.Pool{New: func() any { return new(matrix.Sparse[float64]) }}

// appendEntries appends the rows of f, and notes where each ends.
func appendEntries(cols []int32, vals []float64, rowStart []int, f Form) ([]int32, []float64) {
	for i := range len(rowStart) - 1 {
		col, val := f.row(i)
		end := len(vals)
		cols, vals = slices.Grow(cols, len(val)), slices.Grow(vals, len(val))
		end += copyEntries(cols[end:end+len(val)], vals[end:end+len(val)], col, val)
		cols, vals, rowStart[i+1] = cols[:end], vals[:end], end
	}
	return cols, vals
}

// copyEntries copies those that are not zero, and returns how many there are.
func copyEntries(toCol []int32, toVal []float64, col []int32, val []float64) int {
	cols, vals, next := unchecked.Of(toCol), unchecked.Of(toVal), uint32(0)
	for e, j := range col[:len(val)] {
		if v := val[e]; v != 0 {
			cols[next], vals[next] = j, v
			next++
		}
	}
	return int(next)
}

// isEntry returns 1 unless v is 0. It takes no branch, since zeros may fall anywhere.
func isEntry(v float64) int {
	magnitude := math.Float64bits(v) << 1
	return int((magnitude | -magnitude) >> 63)
}

// Zero returns the map without entries.
func Zero(rows, cols int) Form { return build(rows, cols, 0, func(int, func(int, float64)) {}) }
