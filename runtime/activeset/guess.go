package activeset

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/solver"
)

// Over a receding horizon, the limits that bind move one stage closer with each solve. Where the
// stages are known, Shift says so. A model that its author has condensed shows only the movement.

// Shift moves the guess of which rows of a block are held back by one stage of so many rows. The last stage stays.
func (s *Solver) Shift(block, stage int) {
	b := &s.system.blocks[block]
	if s.version != s.system.version || s.rescued || s.verdict == solver.Infeasible {
		return
	}
	s.shifted = true
	end := b.first + b.a.Rows - stage
	for i := b.first; i < end; i++ { // z holds the guess meanwhile
		s.z[i] = math.Copysign(s.y[i+stage], float64(s.side[i+stage]))
		if s.side[i+stage] != atLower && s.side[i+stage] != atUpper {
			s.z[i] = 0
		}
	}
	for k := len(s.set.rows) - 1; k >= 0; k-- {
		if i := int(s.set.rows[k]); i >= b.first && i < end && s.z[i]*float64(s.side[i]) <= 0 {
			s.y[i] = 0
			s.release(k)
		}
	}
	for i := b.first; i < end; i++ {
		if y := s.z[i]; y != 0 && s.side[i] == free {
			s.readmit(i, side(math.Copysign(1, y)), y)
		}
	}
}

// drift is how the working set has moved from one solve to the next.
type drift struct {
	before []int32 // the set of the solve before the last
	by     int32   // rows
}

// mostDrifting bounds the sets that are compared, since that takes the cube of their size.
const mostDrifting = 16

// matches counts the rows that were in the set before, so many rows further back.
func (d *drift) matches(rows []int32, by int32) (count int) {
	for _, i := range rows {
		if slices.Contains(d.before, i-by) {
			count++
		}
	}
	return count
}

// observe returns by how many rows most of the set has moved, or 0.
func (d *drift) observe(rows []int32) (by int32) {
	most := max(len(rows)/2, 1)
	if len(rows) > mostDrifting {
		rows = nil
	}
	switch {
	case len(rows) <= most || d.matches(rows, 0) >= most:
	case d.matches(rows, d.by) > most:
		by = d.by
	default:
		for _, i := range rows[:2] { // one of them may be new
			for _, j := range d.before {
				if count := d.matches(rows, i-j); count > most {
					most, by, d.by = count, i-j, i-j
				}
			}
		}
	}
	d.before = append(d.before[:0], rows...)
	return by
}

// extrapolate moves the working set on as it has moved before. It is only a guess, and a wrong one costs a step or two.
func (s *Solver) extrapolate() {
	by := s.drift.observe(s.set.rows)
	if by == 0 {
		return
	}
	var sides [mostDrifting]side
	for k, i := range s.drift.before {
		sides[k] = s.side[i]
	}
	s.releaseAll()
	for k, i := range s.drift.before {
		if i += by; i >= 0 && int(i) < len(s.side) && s.side[i] == free {
			s.readmit(int(i), sides[k], 0)
		}
	}
}
