package activeset

import (
	"math"
	"math/bits"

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
	if s.shifted = true; b.pairs != nil {
		stage = stage * b.a.Rows / b.given
	}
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

// drift is how the working set has moved from one solve to the next. It counts
// bounds, not rows: the upper one of row i is 2i, and the lower one 2i + 1.
type drift struct {
	before boundSet // that of the solve before the last
	by     int32
}

// mostDrifting bounds the sets that are compared, since a search takes the square of their size.
const mostDrifting = 16

// boundSet has a bit for each bound of a program that keeps its Gram matrix.
type boundSet [2 * mostGramRows / 64]uint64

// matches counts the bounds that were in the set before, so much further back.
func (d *drift) matches(bounds []int32, by int32) (count int) {
	for _, b := range bounds {
		if old := uint32(b - by); old/64 < uint32(len(d.before)) {
			count += int(d.before[old/64] >> (old % 64) & 1)
		}
	}
	return count
}

// observe returns by how much most of the set has moved, or 0.
func (d *drift) observe(bounds []int32) (by int32) {
	most := max(len(bounds)/2, 1)
	switch {
	case len(bounds) <= most || d.matches(bounds, 0) >= most:
	case d.matches(bounds, d.by) > most:
		by = d.by
	default:
		for _, i := range bounds[:2] { // one of them may be new
			for k, word := range d.before {
				for ; word != 0; word &= word - 1 {
					distance := i - int32(64*k+bits.TrailingZeros64(word))
					if count := d.matches(bounds, distance); count > most {
						most, by, d.by = count, distance, distance
					}
				}
			}
		}
	}
	d.before = boundSet{}
	for _, b := range bounds {
		d.before[b/64] |= 1 << (uint32(b) % 64)
	}
	return by
}

// extrapolate moves the working set on as it has moved before. It is only a guess, and a wrong one costs a step or two.
func (s *Solver) extrapolate() {
	bounds := make([]int32, 0, mostDrifting)
	for k := 0; k < len(s.set.rows) && len(s.set.rows) <= mostDrifting; k++ {
		i := s.set.rows[k]
		bounds = append(bounds, 2*i+int32(atUpper-s.side[i])/2)
	}
	by := s.drift.observe(bounds)
	if by == 0 {
		return
	}
	s.releaseAll()
	for _, b := range bounds {
		if b += by; b >= 0 && int(b/2) < len(s.side) && s.side[b/2] == free {
			s.readmit(int(b/2), atUpper-2*side(b%2), 0)
		}
	}
}
