package dataio

import (
	"sort"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// newSparse returns a matrix of no rows, with room to append these.
func newSparse(rows, entries int) *matrix.Sparse[float64] {
	return &matrix.Sparse[float64]{
		RowStart: make([]int, 1, rows+1),
		Col:      make([]int32, 0, entries),
		Val:      make([]float64, 0, entries),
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
