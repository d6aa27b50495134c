package dataio

import (
	"fmt"
	"sort"

	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// newSparse returns a matrix of no rows, with room to append these.
func newSparse(rows, entries int) *matrix.Sparse[float64] {
	return &matrix.Sparse[float64]{
		RowStart: make([]int, 1, rows+1),
		Col:      pages.Make[int32](entries)[:0],
		Val:      pages.Make[float64](entries)[:0],
	}
}

// sparseRow sorts a row's entries by column.
type sparseRow struct {
	col []int32
	val []float64
}

func (r sparseRow) Len() int           { return len(r.col) }
func (r sparseRow) Less(i, j int) bool { return r.col[i] < r.col[j] }
func (r sparseRow) Swap(i, j int) {
	r.col[i], r.col[j] = r.col[j], r.col[i]
	r.val[i], r.val[j] = r.val[j], r.val[i]
}

func sortRow(col []int32, val []float64) {
	for k := 1; k < len(col); k++ {
		if col[k] < col[k-1] {
			sort.Sort(sparseRow{col, val})
			return
		}
	}
}

// An entryList gathers a matrix's entries in any order.
type entryList struct {
	rows, cols int
	row, col   []int32
	val        []float64
}

// newEntryList makes room for a number of entries that the file has shown it holds.
func newEntryList(rows, cols, entries int) (*entryList, error) {
	if rows-entries > maxEmptyRows {
		return nil, fmt.Errorf("the matrix claims %d rows for %d entries; the limit is %d empty rows", rows, entries, maxEmptyRows)
	}
	if err := checkMemory("the matrix", 8*float64(rows)+28*float64(entries)); err != nil {
		return nil, err
	}
	return &entryList{rows, cols, pages.Make[int32](entries)[:0], pages.Make[int32](entries)[:0], pages.Make[float64](entries)[:0]}, nil
}

func (l *entryList) add(i, j int, v float64) {
	l.row, l.col, l.val = append(l.row, int32(i)), append(l.col, int32(j)), append(l.val, v)
}

// takeEntries makes the list t's matrix. Entries at the same place are added
// up, as SciPy and MATLAB do; it reports whether there were any.
func (t *Table) takeEntries(l *entryList) (repeats bool) {
	// next[i] is where row i's next entry goes, and so ends as the row's end.
	start := make([]int, l.rows+2)
	next := start[1:]
	for _, i := range l.row {
		next[int(i)+1]++
	}
	for i := range l.rows {
		next[i+1] += next[i]
	}
	col, val := pages.Make[int32](len(l.col)), pages.Make[float64](len(l.val))
	for k, i := range l.row {
		col[next[i]], val[next[i]] = l.col[k], l.val[k]
		next[i]++
	}
	n, from := 0, 0
	for i, to := range next[:l.rows] {
		sortRow(col[from:to], val[from:to])
		for k := from; k < to; k++ {
			if k > from && col[k] == col[n-1] {
				val[n-1] += val[k]
				continue
			}
			col[n], val[n] = col[k], val[k]
			n++
		}
		next[i], from = n, to
	}
	t.Sparse = &matrix.Sparse[float64]{Rows: l.rows, Cols: l.cols, RowStart: start[:l.rows+1], Col: col[:n], Val: val[:n]}
	if n < len(col) {
		t.note("entries at the same place were added up")
	}
	return n < len(col)
}
