package kkt

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// grouped is a form whose rows can be turned within groups, so that weights that
// are a dense matrix on each group become diagonal.
type grouped struct {
	Form            // as turned
	plain      Form // as given
	start      []int
	base, work []float64
	values     []float64 // those of Form; the rows of a group have one pattern
}

// Grouped returns f for use with System.Turn. Group g has the rows from start[g] up to start[g+1].
func Grouped(f Form, start []int) Form {
	rows, cols := f.shape()
	patterns, seen, entries := make([][]int32, len(start)-1), make([]bool, cols), 0.0
	for g := range patterns {
		for r := start[g]; r < start[g+1]; r++ {
			col, _ := f.row(r)
			for _, j := range col {
				if !seen[j] {
					seen[j], patterns[g] = true, append(patterns[g], j)
				}
			}
		}
		for _, j := range patterns[g] {
			seen[j] = false
		}
		entries += float64(len(patterns[g])) * float64(start[g+1]-start[g])
	}
	if isOpaque(f) || entries > mostEntries {
		return opaque{rows, cols}
	}
	g := 0
	turned := &grouped{plain: f, start: start, work: make([]float64, cols)}
	turned.Form = build(rows, cols, entries, func(i int, put func(int, float64)) {
		for i >= start[g+1] {
			g++
		}
		for _, j := range patterns[g] {
			put(int(j), 0)
		}
		putRow(put, f, i, 1)
	})
	if d, ok := turned.Form.(*dense[float64]); ok {
		turned.values = d.a.Data
	} else {
		turned.values = turned.Form.(*sparse).a.Val
	}
	turned.base = slices.Clone(turned.values)
	return turned
}

// Turn multiplies each group of the given rows of block i by I - h h', where h is
// its share of reflectors. If paired is set, the first two rows of the group then
// become their sum and difference, over the root of 2. Weigh, Push and Change
// refer to the turned rows; Apply and AddAdjoint do not.
func (s *System) Turn(i int, reflectors []float64, paired bool) {
	t := s.blocks[i].grouped
	s.blocks[i].stale, s.loaded = true, false
	copy(t.values, t.base)
	values := t.values
	for g, first := range t.start[:len(t.start)-1] {
		h := reflectors[first:t.start[g+1]]
		if len(h) == 0 {
			continue
		}
		col, _ := t.row(first)
		n := len(col)
		reflectRows(values[:n*len(h)], h, t.work[:n])
		for j := 0; paired && len(h) > 1 && j < n; j++ {
			values[j], values[n+j] = (values[j]+values[n+j])/math.Sqrt2, (values[j]-values[n+j])/math.Sqrt2
		}
		values = values[n*len(h):]
	}
}

func reflectRows(rows, h, sum []float64) {
	n := len(sum)
	if n >= 16 {
		clear(sum)
		kernel.AddMulVecTrans(sum, 1, kernel.Block[float64]{Rows: len(h), Cols: n, Down: n, Right: 1, Data: rows}, h)
		for r, v := range h {
			kernel.Axpy(rows[r*n:], -v, sum)
		}
		return
	}
	for j := range n {
		dot := 0.0
		for r, v := range h {
			dot += v * rows[r*n+j]
		}
		for r, v := range h {
			rows[r*n+j] -= v * dot
		}
	}
}
