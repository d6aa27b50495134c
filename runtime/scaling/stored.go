package scaling

import "github.com/proxgen/proxgen/runtime/num"

// StoredSquares sets squares to each column's mean squared distance from its centre, over the
// entries that it stores, and counts to their number. If centred, it sets the centre of each
// full column to its mean. All other centres are 0, so that sparse rows stay sparse.
func StoredSquares[A num.Float](squares, counts, centre []float64, a Matrix[A], centred bool) {
	rows := float64(a.rows)
	for j := range counts {
		counts[j] = num.Select(a.dense != nil, rows, 0)
	}
	if a.sparse != nil {
		for _, j := range a.sparse.Col[a.sparse.RowStart[0]:a.sparse.RowStart[a.rows]] {
			counts[j]++
		}
	}
	if clear(centre); centred {
		Means(centre, a, []float64(nil))
		for j, count := range counts {
			centre[j] = num.Select(count == rows, centre[j], 0)
		}
	}
	ColumnSquares(squares, a, centre, []float64(nil))
	for j, count := range counts {
		squares[j] /= num.Select(count > 0, count, rows)
	}
}
