package dualsimplex

import (
	"math"
)

// phase is what the pivots are after.
type phase uint8

const (
	// seeking is after a basis whose reduced costs have the signs that the bounds ask for. It solves the
	// program whose bounds say only in which ways a variable is unbounded.
	seeking phase = iota
	// solving is after the optimum for perturbed costs, which keep ties from stalling it.
	solving
	// cleaning takes primal pivots from there to the optimum for the true costs.
	cleaning
)

// Tolerances on the scaled reduced costs.
const dualTolerance, finalDualTolerance = 1e-8, 1e-11

// optimise takes the basis through the phases.
func (s *Solver) optimise() outcome {
	if !s.factorize() {
		return abandoned
	}
	s.perturb()
	s.imply()
	s.setBounds(solving)
	if s.wrongSigns(dualTolerance) {
		s.setBounds(seeking)
		if s.pivotDually() != optimal {
			return abandoned
		}
		s.findPrices()
		const clearly = 1e-4
		if s.setBounds(solving); s.wrongSigns(clearly) { // there is no optimum, but this does not tell why
			return abandoned
		}
	}
	return s.finish()
}

// finish takes a basis whose reduced costs have nearly the right signs to the optimum.
func (s *Solver) finish() outcome {
	const mostRounds = 4
	for range mostRounds {
		s.phase = solving
		if o := s.pivotDually(); o != optimal {
			return o
		}
		for j := range s.variables {
			s.variables[j].cost = s.cost(j)
		}
		s.findPrices()
		s.phase = cleaning
		before := s.pivots
		if s.pivotUntilDone() != optimal {
			return abandoned
		}
		if s.pivots > before {
			s.findPrices()
		}
		if s.findValues(); s.violations() == 0 {
			return optimal
		}
	}
	return abandoned
}

// setBounds begins a phase.
func (s *Solver) setBounds(p phase) {
	s.phase = p
	for j, limits := range s.limits {
		if p == seeking {
			limits = limits.directions()
		}
		s.variables[j].interval = limits
	}
	s.work += 4 * len(s.variables)
}

// perturb sets the costs, each moved a little in the way that holds its variable at its bound.
// Long columns move most, so that ties go to short ones, which keep the factors sparse.
func (s *Solver) perturb() {
	const share = 2e-7
	for j := range s.variables {
		v, cost := &s.variables[j], s.cost(j)
		by := share * (1 + math.Abs(cost)) * (float64(len(s.columns.Line(uint32(j)))) + uneven(uint32(j)))
		switch below, above := s.limits[j].open(); {
		case below && above || v.basic:
			by = 0
		case below || !above && cost < 0:
			by = -by
		}
		v.cost = cost + by
		s.reduced[j] = v.cost
	}
	clear(s.Point.Y)
}

// wrongSigns reports whether a reduced cost calls for a bound that its variable lacks.
func (s *Solver) wrongSigns(tolerance float64) bool {
	for j := range s.variables {
		v, d := &s.variables[j], s.reduced[j]
		if below, above := v.open(); !v.basic && (d > tolerance && below || d < -tolerance && above) {
			return true
		}
	}
	return false
}

// settle puts each variable outside the basis at the bound that its reduced cost calls
// for. If it lacks that one, its cost is shifted instead.
func (s *Solver) settle() {
	s.free = s.free[:0]
	for j := range uint32(len(s.variables)) {
		v := &s.variables[j]
		if v.basic {
			continue
		}
		move := s.moves[j]
		switch below, above := v.open(); {
		case below && above:
			v.value, v.cost, s.reduced[j], s.moves[j] = 0, v.cost-s.reduced[j], 0, 1
			s.free = append(s.free, j)
			continue
		case below:
			move = -1
		case above:
			move = 1
		case move == 0 || move*s.reduced[j] < -dualTolerance:
			move = math.Copysign(1, s.reduced[j])
		}
		if s.rest(j, move); move*s.reduced[j] < -dualTolerance {
			slight := move * dualTolerance * (1 + uneven(j))
			v.cost, s.reduced[j] = v.cost-s.reduced[j]+slight, slight
		}
	}
	s.work += 8 * len(s.variables)
}

// pivotDually takes dual pivots until the basis is feasible.
func (s *Solver) pivotDually() outcome {
	s.settle()
	s.findValues()
	return s.pivotUntilDone()
}

// pivotUntilDone takes the pivots of the phase, and factorises between them as that pays.
func (s *Solver) pivotUntilDone() outcome {
	const roundsBetweenChecks = 8
	for fresh, rounds := false, 1; ; {
		o := pivoted
		switch {
		case s.factors.Worn(workPerMember * len(s.members)):
		case !s.goOn():
			return abandoned
		default:
			if s.phase == cleaning {
				o = s.primalPivot()
			} else {
				o = s.dualPivot()
			}
			if o == pivoted {
				fresh = false
				continue
			}
			if o == optimal || fresh {
				return o
			}
		}
		// Trouble may come from the rounding of the updates.
		if !s.endIteration() || !s.factorize() {
			return abandoned
		}
		rounds++
		if fresh = o != pivoted; fresh || rounds%roundsBetweenChecks == 0 {
			if s.findPrices(); s.phase != cleaning {
				s.settle()
			}
			s.findValues()
		}
	}
}

// uneven returns numbers from 0 to 1 that are far apart for near j, by Fibonacci hashing.
func uneven(j uint32) float64 { return float64(j*0x9e3779b9) * 0x1p-32 }
