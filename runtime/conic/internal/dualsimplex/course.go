package dualsimplex

import (
	"math"

	"github.com/proxgen/proxgen/runtime/solver"
)

// Patience is asked now and then whether a solve is to go on. It is given a forecast
// of the work that is left, in entries visited.
type Patience func(forecast float64) bool

// course is how far a solve has come.
type course struct {
	iterations int
	effort               // beside the work of the factors
	nextAsked  int       // the work at which Patience is
	asked      [3]effort // the last times that it was
}

type effort struct{ work, pivots int }

// goOn reports whether to take another pivot.
func (s *Solver) goOn() bool {
	const growth, longestWait = 8, 1 << 20
	now := effort{s.work + s.factors.Work, s.pivots}
	if now.work < s.nextAsked {
		return true
	}
	then := s.asked[0]
	s.asked, s.nextAsked = [3]effort{s.asked[1], s.asked[2], now}, now.work+min(now.work/growth, longestWait)
	return then.work == 0 || s.patient(s.forecast(then, now))
}

// forecast prices each violation as some pivots like the latest. It adds most of the work
// so far, since a solve that has taken long tends to, and so that none goes on for ever.
func (s *Solver) forecast(then, now effort) float64 {
	const perViolation, ofSpent, fewPivots = 7, 0.8, 10
	pivots := perViolation * s.violations()
	if s.phase == seeking { // its violations say nothing about the next phase
		pivots += len(s.members)
	}
	return float64(pivots)*float64(now.work-then.work)/float64(now.pivots-then.pivots+fewPivots) + ofSpent*float64(now.work)
}

// endIteration reports the basic point, once that is one of the program, and returns whether another iteration may follow.
func (s *Solver) endIteration() bool {
	if s.phase == seeking {
		return true
	}
	r := solver.Report{Objective: s.program.Constant, Gap: math.NaN()}
	if s.control.Progress != nil {
		s.keepValues()
		for j := range s.variables {
			v, n := &s.variables[j], len(s.Column)
			by := max(0, v.lower-v.value, v.value-v.upper)
			if r.Residual = max(r.Residual, by); j < n {
				r.Objective, r.Violation = r.Objective+s.program.Q[j]*s.Column[j]*v.value, max(r.Violation, by*s.Column[j])
			} else {
				r.Violation = max(r.Violation, by/s.Row[j-n])
			}
		}
	}
	s.report(r)
	return s.iterations < s.control.MaxIterations
}

func (s *Solver) report(r solver.Report) {
	if s.iterations++; s.control.Progress != nil {
		r.Status, r.Iterations = solver.Unsolved, s.iterations
		s.control.Progress(r)
	}
}
