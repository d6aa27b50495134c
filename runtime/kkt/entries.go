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
		first, end := len(vals), len(vals)+len(val)
		cols, vals = slices.Grow(cols, len(val)), slices.Grow(vals, len(val))
		end = first + copyEntries(cols[first:end], vals[first:end], col, val)
		cols, vals, rowStart[i+1] = cols[:end], vals[:end], end
	}
	return cols, vals
}

// copyEntries copies those that are not zero, and returns how many there are. It looks
// at four at a time, since zeros mostly come in runs or not at all.
func copyEntries(toCol []int32, toVal []float64, col []int32, val []float64) int {
	cols, vals := unchecked.Of(toCol[:len(val)]), unchecked.Of(toVal[:len(val)])
	next, e := uint32(0), 0
	for colRuns := unchecked.Rows[[4]int32](col, len(val)/4); e+4 <= len(val); e += 4 {
		v := (*[4]float64)(val[e:])
		p, q, r, s := math.Float64bits(v[0])<<1, math.Float64bits(v[1])<<1, math.Float64bits(v[2])<<1, math.Float64bits(v[3])<<1
		switch c := &colRuns[e/4]; {
		case p|q|r|s == 0:
		case p != 0 && q != 0 && r != 0 && s != 0:
						cols[next], cols[next+1], cols[next+2], cols[next+3] = c[0], c[1], c[2], c[3]
			vals[next], vals[next+1], vals[next+2], vals[next+3] = v[0], v[1], v[2], v[3]

			next += 4
		default:
			for k := range v {
				cols[next], vals[next] = c[k], v[k]
				next += uint32(isEntry(v[k]))
			}
		}
	}
	for ; e < len(val); e++ {
		cols[next], vals[next] = col[e], val[e]
		next += uint32(isEntry(val[e]))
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
