package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/newton"
)

// precision is how the Newton systems have fared in this run.
type precision struct {
	leastLevel  int     // of regularisation; those below it have failed
	raised      int     // pivots, in the last factorisation
	refinements int     // solves that were spent on it
	excess      float64 // its largest error, over what was allowed
	trusted     bool    // that was so small that the next need no check
	finestRow   float64 // the least scale of a row, where the user's tolerance is hardest to meet
}

// Levels of regularisation. Too little shows in pivots of the wrong sign and in
// solutions that refinement cannot mend; too much in refinement that is slow.
const (
	lowestLevel, highestLevel = -2, 3
	slowRefinement            = 3 // solves in one iteration
)

// Excesses.
const (
	trustworthy = 1e-5 // errors grow only so fast from one iteration to the next
	safe        = 0.1  // another solve with the same factors needs no check
	bad         = 10   // the step adds as much to the residuals as it takes off
	useless     = 1e4
)

func (s *Solver) newPrecision() precision {
	const finest = 1e-7 // beyond this, rounding decides
	p := precision{trusted: true, finestRow: 1}
	if s.level == 0 {
		p.leastLevel = lowestLevel
	}
	for _, r := range s.Row {
		if r != 0 && r < p.finestRow {
			p.finestRow = max(r, finest)
		}
	}
	return p
}

// regularization is in the units of the iterate, whose multipliers may outgrow its x by far, or the reverse.
func (s *Solver) regularization() newton.Regularization {
	const rounding, relative, absolute = 2e-16, 1e-15, 1e-11 // at level 0
	balance, floor := (1+s.ySum+s.zSum+s.outZ)/(1+s.xSum+s.outS), absolute*math.Pow10(2*s.level)
	return newton.Regularization{Relative: max(rounding, relative*math.Pow10(s.level)), Positive: floor * balance, Negative: floor / balance}
}

// faint is the share of an ordinary objective below which a gap is of no account.
const faint = 1e-6

// enoughGap returns the gap that meets the tolerance.
func (s *Solver) enoughGap() float64 {
	return s.control.Tolerance * max(math.Abs(s.objective())*s.Cost, faint*min(1, s.Cost))
}

// allowErrors says how exact the next solutions must be. An error adds to the next
// residuals, so it must be small beside them, or beside what they will have to be:
// within the tolerance, and too small to matter to the gap. A cone's rows take their
// errors in the slack instead, where they must be small beside mu.
func (s *Solver) allowErrors() {
	const (
		usualShare, coneShare = 0.1, 0.01
		recedingShare         = 1e-5 // errors grow as tau falls
		dualMargin            = 0.01 // reduced costs are judged more strictly than rows
	)
	n, linear, allowed := len(s.q), len(s.program.RowLower), s.work
	share, tolerance, enough := usualShare, s.control.Tolerance, s.enoughGap()
	gap := max(s.gap, enough/10)
	ahead := tolerance * max(1, gap/enough)
	switch {
	case !s.barrier():
		fill(allowed, oneStep*min(1, max(s.primalNorm, s.dualNorm, tiny)))
		s.system.Allow(allowed)
		return
	case s.receding:
		share, ahead = recedingShare, tolerance
	case s.costs == 0:
		ahead = max(tolerance, s.mu)
	}
	fill(allowed[:n], share*max(s.dualNorm, min(gap/(1+s.xSum), dualMargin*ahead)))
	fill(allowed[n:], share*max(s.primalNorm, min(gap/(1+s.ySum), s.finestRow*ahead)))
	helpers := allowed[n+len(s.Row):]
	for _, c := range s.placed {
		if c.explicit != nil {
			row, positive, negative := c.explicit.Gains()
			fill(allowed[n+linear+c.first:n+linear+c.end], coneShare*s.mu/row)
			helpers[0], helpers[1], helpers = coneShare*s.mu/positive, coneShare*s.mu/negative, helpers[2:]
		}
	}
	s.system.Allow(allowed)
}

func fill(v []float64, value float64) {
	for i := range v {
		v[i] = value
	}
}
