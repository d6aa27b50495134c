package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/solver"
)

// A cost far above the others is mostly a penalty, which keeps its variable at a
// bound. Left in the program, it would drown the other costs in its rounding.

// penaltyRatio is the range of costs from which that is tried.
const penaltyRatio = 1e9

// pinPenalties sets pins to the sign of each cost in the upper half of a wide range
// that points at a bound, and to 0 for the others. It reports whether there is one.
func (s *Solver) pinPenalties(pins []float64) (found bool) {
	var most uint64
	for _, q := range s.q {
		most = max(most, magnitude(q))
	}
	greatest := math.Float64frombits(most)
	if !s.HasCosts || greatest < penaltyRatio*s.Units.Faintest {
		return false
	}
	middle := math.Sqrt(greatest * s.Units.Faintest)
	for j, q := range s.q {
		if pins[j] = 0; q > middle && !math.IsInf(s.program.Lower[j], 0) || q < -middle && !math.IsInf(s.program.Upper[j], 0) {
			pins[j], found = math.Copysign(1, q), true
		}
	}
	return found
}

// solvesWithoutPenalties tries the program with its penalised variables fixed. The
// judge sees the whole program, so it accepts that only if they belong where they are.
func (s *Solver) solvesWithoutPenalties() bool {
	if len(s.blocks) > 0 || !s.pinPenalties(s.px) { // a mirrored block has no room for fixed variables
		return false
	}
	s.load(s.px)
	if !s.conflict.found && s.run(attempt{first: true}) != solver.Unbounded && s.verdict.Error <= s.control.Tolerance && !s.verdict.Remote {
		return true
	}
	s.load(nil)
	s.forget()
	return false
}
