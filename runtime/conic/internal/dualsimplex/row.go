package dualsimplex

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// tableauRow is a row of the inverse of the basis, times [A I].
type tableauRow struct {
	entries []float64 // by variable; all 0 between pivots
	touched []int32   // those that may not be 0, with repeats; nil if that would be no shorter
	sign    float64   // that it was multiplied by
	room    []int32
}

// formRow sets the row to sign times that of rho.
func (s *Solver) formRow(sign float64) {
	const longRow = 32
	row, n := &s.row, uint32(len(s.Column))
	row.sign = sign
	start, col, val := unchecked.Of(s.rows.RowStart), unchecked.Of(s.rows.Col), unchecked.Of(s.rows.Val)
	sums, touched, rowAt, rho := unchecked.Of(row.entries), unchecked.Of(row.room), unchecked.Of(s.factors.Row), unchecked.Of(s.rho.Values)
	count, most := uint32(0), uint32(len(row.room))
	for _, p := range s.rho.List {
		i, t := rowAt[p], sign*rho[p]
		first, end := uint32(start[i]), uint32(start[i+1])
		sums[n+i] = t
		at := count
		switch count += end - first + 1; {
		case end-first >= longRow:
			if kernel.RisingAxpy(row.entries, t, s.rows.Col[first:end], s.rows.Val[first:end]); count <= most {
				row.room[at] = int32(n + i)
				copy(row.room[at+1:], s.rows.Col[first:end])
			}
		case count <= most:
			touched[at] = int32(n + i)
			for k := first; k < end; k++ {
				j := col[k]
				at++
				touched[at] = j
				sums[uint32(j)] += t * val[k]
			}
		default:
			for k := first; k < end; k++ {
				sums[uint32(col[k])] += t * val[k]
			}
		}
	}
	if row.touched = nil; count <= most {
		row.touched = row.room[:count]
	}
	s.work += 6*len(s.rho.List) + int(count)/2 + int(min(count, most))*3/2
}

// takeRow takes step times the row off the reduced costs, and clears it.
func (s *Solver) takeRow(step float64) {
	if s.row.touched == nil {
		kernel.Axpy(s.reduced, -step, s.row.entries)
		clear(s.row.entries)
		return
	}
	reduced, entries := unchecked.Of(s.reduced), unchecked.Of(s.row.entries)
	for _, j := range s.row.touched {
		reduced[uint32(j)] -= step * entries[uint32(j)]
		entries[uint32(j)] = 0
	}
}
