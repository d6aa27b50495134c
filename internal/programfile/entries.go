package programfile

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// entry is a coefficient, and the line that gave it.
type entry struct {
	row, col int32
	line     int32
	value    float64
}

// entries gathers a sparse matrix in any order.
type entries []entry

func (e *entries) add(row, col int, value float64, line int) {
	*e = append(*e, entry{int32(row), int32(col), int32(line), value})
}

func byPlace(a, b entry) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col)) }

func (e entries) sort() {
	slices.SortFunc(e, func(a, b entry) int { return cmp.Or(byPlace(a, b), cmp.Compare(a.line, b.line)) })
}

// refuseRepeats sorts e, and fails at the first line that gives a place again.
// Some programs add such entries up and others keep the last, so neither is safe.
func (e entries) refuseRepeats(l *lines, remedy string) {
	e.sort()
	var first, again int32
	for k := 1; k < len(e); k++ {
		if byPlace(e[k-1], e[k]) == 0 && (again == 0 || e[k].line < again) {
			first, again = e[k-1].line, e[k].line
		}
	}
	if again != 0 {
		l.failAt(int(again), "this entry was already given on line %d%s", first, remedy)
	}
}

// sparse adds up the entries at each place, and leaves out zeros.
func (e entries) sparse(rows, cols int) matrix.Sparse[float64] {
	e.sort()
	a := matrix.Sparse[float64]{
		Rows: rows, Cols: cols, RowStart: make([]int, rows+1),
		Col: make([]int32, 0, len(e)), Val: make([]float64, 0, len(e)),
	}
	sum := 0.0
	for k, at := range e {
		if sum += at.value; k+1 < len(e) && byPlace(at, e[k+1]) == 0 {
			continue
		}
		if sum != 0 {
			a.Col, a.Val = append(a.Col, at.col), append(a.Val, sum)
			a.RowStart[at.row+1]++
		}
		sum = 0
	}
	for i := range rows {
		a.RowStart[i+1] += a.RowStart[i]
	}
	return a
}

// inRow returns the entries of one row, of sorted entries.
func (e entries) inRow(row int) entries {
	find := func(row int) int {
		at, _ := slices.BinarySearchFunc(e, int32(row), func(a entry, row int32) int { return cmp.Compare(a.row, row) })
		return at
	}
	return e[find(row):find(row+1)]
}
