// Package support lists the blocks of a penalty that each row of a sparse matrix
// touches: the extended supports of sparse variance-reduced methods.
//
// The variable is a row-major array with a row of width elements for each column
// of the matrix. Only the constructors allocate.
//
// This package is for generated code.
package support

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Table holds the support of every row. It serves one goroutine at a time.
type Table struct {
	start []int // row i has block[start[i]:start[i+1]]
	block []int32
	rows  []int // how many rows have each block

	listed []bool // all false, except within Union
	union  []int32
}

// OfElements returns the supports where each element is a block. With a width of
// 1 they are a's own column indices, and are not copied.
func OfElements[T num.Float](a *matrix.Sparse[T], width int) *Table {
	start, block := a.RowStart, a.Col[:a.RowStart[a.Rows]]
	if width > 1 {
		start, block = make([]int, a.Rows+1), make([]int32, 0, len(block)*width)
		for i := range a.Rows {
			columns, _ := a.Row(i)
			for _, c := range columns {
				for k := range width {
					block = append(block, c*int32(width)+int32(k))
				}
			}
			start[i+1] = len(block)
		}
	}
	t := newTable(start, block, a.Cols*width)
	for _, element := range block[start[0]:] {
		t.rows[element]++
	}
	return t
}

// OfGroups returns the supports where each group of l is a block.
func OfGroups[T num.Float](a *matrix.Sparse[T], width int, l *groups.Layout) *Table {
	first, holder := holders(l, width)
	t, most := newTable(make([]int, a.Rows+1), nil, l.Count()), 0
	for _, c := range a.Col[a.RowStart[0]:a.RowStart[a.Rows]] {
		most += first[c+1] - first[c]
	}
	block := make([]int32, 0, min(most, a.Rows*l.Count()))
	lastRow := make([]int, l.Count()) // counted from 1
	for i := range a.Rows {
		columns, _ := a.Row(i)
		for _, c := range columns {
			for _, g := range holder[first[c]:first[c+1]] {
				if lastRow[g] != i+1 {
					lastRow[g] = i + 1
					t.rows[g]++
					block = append(block, g)
				}
			}
		}
		t.start[i+1] = len(block)
	}
	if t.block = block; len(block) < cap(block)/2 {
		t.block = slices.Clone(block)
	}
	return t
}

func newTable(start []int, block []int32, blocks int) *Table {
	return &Table{start: start, block: block, rows: make([]int, blocks), listed: make([]bool, blocks), union: make([]int32, blocks+1)}
}

// holders lists the groups that meet each column c, in holder[first[c]:first[c+1]].
func holders(l *groups.Layout, width int) (first []int, holder []int32) {
	byColumn := make([][]int32, l.Size/width)
	for g := range int32(l.Count()) {
		for _, m := range l.Group(int(g)) {
			if list := &byColumn[int(m)/width]; len(*list) == 0 || (*list)[len(*list)-1] != g {
				*list = append(*list, g)
			}
		}
	}
	first = make([]int, len(byColumn)+1)
	for c, list := range byColumn {
		first[c+1] = first[c] + len(list)
	}
	return first, slices.Concat(byColumn...)
}

// mostAdopters bounds the rows that take on one block.
const mostAdopters = 32

// Adopt appends each block that no row touches to the supports of some rows, so
// that it is still updated. The blocks are dealt out evenly. Each goes to at
// least one row, and to more while that lengthens the supports by under a quarter.
func (t *Table) Adopt() {
	var orphans []int32
	for g, rows := range t.rows {
		if rows == 0 {
			orphans = append(orphans, int32(g))
		}
	}
	n := len(t.start) - 1
	if len(orphans) == 0 || n == 0 {
		return
	}
	adopters := min(max((n+len(t.block))/(4*len(orphans)), 1), mostAdopters, n)
	added := adopters * len(orphans)
	start, block := make([]int, n+1), make([]int32, 0, len(t.block)+added)
	for i := range n {
		block = append(block, t.Row(i)...)
		for k := i * added / n; k < (i+1)*added/n; k++ {
			block = append(block, orphans[k%len(orphans)])
		}
		start[i+1] = len(block)
	}
	for _, g := range orphans {
		t.rows[g] = adopters
	}
	t.start, t.block = start, block
}

// Row returns the support of row i, without a copy. Adopted blocks come last.
func (t *Table) Row(i int) []int32 { return t.block[t.start[i]:t.start[i+1]] }

// Union returns each block of the given rows once. The result holds until the next call.
func (t *Table) Union(rows []int32) []int32 {
	listed, union, count := t.listed, t.union, 0
	for _, i := range rows {
		for _, g := range t.Row(int(i)) {
			union[count] = g
			if !listed[g] {
				count++
			}
			listed[g] = true
		}
	}
	for _, g := range union[:count] {
		listed[g] = false
	}
	return union[:count]
}

// Periods sets dst to one over the probability that a batch of distinct, equally
// likely rows touches each block, or to 0 for a block that no row has.
func (t *Table) Periods(dst []float64, batch int) {
	n := len(t.start) - 1
	for g, rows := range t.rows {
		hit := 0.0 // the probability is symmetric in the two counts
		for k := range min(rows, batch) {
			hit += (1 - hit) * min(float64(max(rows, batch))/float64(n-k), 1)
		}
		dst[g] = inverse(hit)
	}
}

// WeightedPeriods is Periods for independent draws, in which row i has the given chance.
func (t *Table) WeightedPeriods(dst, chance []float64, batch int) {
	clear(dst)
	for i, p := range chance {
		for _, g := range t.Row(i) {
			dst[g] += p
		}
	}
	for g, p := range dst {
		dst[g] = inverse(-math.Expm1(float64(batch) * math.Log1p(-min(p, 1))))
	}
}

func inverse(p float64) float64 { return num.Select(p > 0, 1/p, 0) }
