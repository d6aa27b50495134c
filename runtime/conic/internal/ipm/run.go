package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/solver"
)

// course is the state of one run.
type course struct {
	attempt
	tau      float64 // by which the iterate has been divided
	length   float64 // of the last step
	receding bool    // the embedding is heading for a certificate
	falling  bool    // the objective seems to fall without limit

	firstPrimal, firstDual, firstMu float64
	lastError                       float64 // of the iterate
	leastMeasure, leastError        float64 // when there was last progress
	idle                            int     // iterations since then
	beyond                          int     // iterations since the tolerance was met
	short, lifts                    int     // short steps in a row, and the lifts that they caused
}

// run iterates from a new start until there is a claim or no progress.
func (s *Solver) run(a attempt) solver.Status {
	s.course = course{attempt: a, tau: 1, length: 1, leastMeasure: math.Inf(1), leastError: math.Inf(1)}
	s.precision = s.newPrecision()
	s.delivered = false
	s.loadCurvature(s.costs)
	if !s.start() {
		return s.halted()
	}
	s.evaluate()
	s.firstPrimal, s.firstDual, s.firstMu = max(s.primalNorm, 1), max(s.dualNorm, 1), max(s.mu, tiny)
	for stepped := false; ; stepped = true {
		if status := s.check(stepped); status != solver.Unsolved {
			return status
		}
		switch {
		case s.stop():
			return solver.Unsolved
		case s.iterations >= s.control.MaxIterations:
			return solver.MaxPasses
		case s.stalled():
			return solver.Stalled
		}
		s.iterations++
		if s.length = s.iterate(); s.length == 0 {
			return s.halted()
		}
		s.unstick()
		s.evaluate()
	}
}

func (s *Solver) halted() solver.Status {
	if s.stop() {
		return solver.Unsolved
	}
	return solver.Stalled
}

// unstick answers short steps in the plain method, if they come early or while the dual
// objective runs off. They mean that the start was too small for the solution, if there is
// one, so the iterate is lifted far up the path. If that does not help, the embedding takes over from where it is.
func (s *Solver) unstick() {
	const (
		shortStep, shortConeStep = 0.3, 0.15
		early                    = 1e-3 // the least mu, beside the first
		mostLifts                = 2
		lift                     = 20 // about what slacks and multipliers are multiplied by
	)
	linear := len(s.placed) == 0
	if s.short++; s.length > shortStep || !linear && s.length > shortConeStep {
		s.short = 0
	}
	switch {
	case s.embedded || s.far() || s.mu <= early*s.firstMu && -s.support < telling*(math.Abs(s.linear)+s.curved):
		return
	case s.short >= 2 && linear && s.lifts < mostLifts:
		for k := range s.sides {
			slack, dual := s.at.s[k], s.at.z[k]
			if s.at.z[k] = dual + lift*s.mu/slack; slack < farSlack*(1+s.xSum) {
				s.at.s[k] = slack + lift*s.mu/dual
			}
		}
		s.lifts++
	case s.short >= 3:
		s.embedded, s.at.kappa = true, s.mu
	default:
		return
	}
	s.short, s.idle, s.leastMeasure = 0, 0, math.Inf(1)
}

func (a *attempt) far() bool { return a.outS+a.outZ > 0 }

// stalled reports whether a run should be given up.
func (s *Solver) stalled() bool {
	const (
		progress                 = 0.8    // what a measure must fall to
		patience, embeddedIdle   = 15, 10 // iterations without that
		settledIdle, mostBeyond  = 2, 12  // the same once the tolerance is met, and all iterations since
		leastTau, greatestGrowth = 1e-40, 1e8
	)
	// The embedding's own measures are those before the division by tau.
	measure := max(s.primalNorm/s.firstPrimal*s.tau, s.dualNorm/s.firstDual*s.tau, s.mu/s.firstMu*s.tau*s.tau)
	if !(measure <= math.MaxFloat64) || s.tau < leastTau || s.refusals >= mostRefusals || s.first && s.falling && s.quadratic {
		return true
	}
	s.idle++
	if measure < progress*s.leastMeasure {
		s.leastMeasure, s.idle = measure, 0
	}
	if s.lastError < progress*s.leastError {
		s.leastError, s.idle = s.lastError, 0
	}
	switch {
	case s.verdict.Error <= s.control.Tolerance && s.goal != evidence:
		s.beyond++
		return s.idle >= settledIdle || s.beyond > mostBeyond
	case s.embedded:
		return s.idle >= embeddedIdle
	}
	return s.idle >= patience || s.mu > greatestGrowth*s.firstMu
}
