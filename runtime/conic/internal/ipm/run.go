package ipm

import (
	"errors"
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Control is what a caller decides about a solve.
type Control struct {
	Tolerance     float64
	MaxIterations int
	Progress      func(solver.Report) // may be nil
	Original      Original            // may be nil
}

// Original is the program from which the solver's was reduced. It has the last word
// on every claim, and is asked with the arguments of a proof.Judge.
type Original interface {
	Optimal(p model.Point, slack []float64, u *proof.Units, tolerance float64, costs bool) proof.Verdict
	Infeasible(p model.Point) bool
	Unbounded(ray []float64) bool
}

// ErrNotConvex says that P has a negative eigenvalue.
var ErrNotConvex = errors.New("P must be positive semidefinite, but has a negative eigenvalue")

// Solve runs the method from a cold start. The status is Unsolved if it was stopped.
func (s *Solver) Solve(c Control) (solver.Report, error) {
	s.control, s.iterations, s.bestError, s.leastViolation = c, 0, math.Inf(1), math.Inf(1)
	s.refusals = 0
	clear(s.best.v)
	clear(s.best.s)
	clear(s.best.z)
	if !s.convexityChecked {
		if !s.convex() {
			return solver.Report{}, ErrNotConvex
		}
		s.convexityChecked = !s.stop()
	}
	status, costs := solver.Stalled, s.costs
	if !s.conflict.found {
		status = s.seek()
	} else if s.showConflict() {
		status = solver.Infeasible
	}
	if status == solver.Converged && s.bestVerdict.Remote && costs != 0 {
		if s.delivered {
			s.best.set(&s.at)
		}
		s.delivered = false
		if found := s.probe(); found == solver.Infeasible || found != solver.Converged && s.bestVerdict.Violation > c.Tolerance {
			status = found
		}
	}
	if status == solver.Unbounded {
		// A ray proves that only beside a feasible point.
		s.costs, s.feasibility, s.bestError = 0, true, math.Inf(1)
		if status = s.seek(); status == solver.Converged {
			status = solver.Unbounded
		}
	}
	r := solver.Report{Status: status, Iterations: s.iterations, Objective: math.Inf(1), Violation: math.Inf(1), Residual: math.Inf(1), Gap: math.NaN()}
	if status != solver.Infeasible {
		v := s.bestVerdict
		if !s.delivered {
			v = s.assess(&s.best, true)
		}
		if status == solver.Stalled && v.Error <= c.Tolerance && !v.Remote && !s.feasibility {
			r.Status = solver.Converged
		}
		r.Objective, r.Violation, r.Residual = v.Objective, v.Violation, v.Error
		if s.costs != costs {
			r.Objective, r.Residual = math.Inf(-1), math.Inf(1)
		}
	}
	s.costs, s.delivered, s.feasibility = costs, false, false
	return r, nil
}

// attempt is one way to run the method.
type attempt struct {
	embedded bool
	level    int // of regularisation, at the start
	// A start this far out, in the slacks or the multipliers, finds a certificate
	// where the embedding loses its digits first: P times a ray falls only as the root of tau.
	outS, outZ float64
	wide       float64 // how many times further out than usual a semidefinite slack starts, less 1
}

// seek makes attempts until one of them ends in a claim. The plain method is the
// faster, by a solve in each iteration and by its two step lengths. The embedding
// is the surer, and the only one that must find a certificate if there is one.
func (s *Solver) seek() solver.Status {
	const far = 1e12
	attempts := [...]attempt{{}, {embedded: true, level: 1}, {outS: far, level: 1}, {outZ: far, level: 1}, {embedded: true, level: 2}}
	for k := int(tune.First); k < len(attempts) && k <= int(tune.Last); k++ {
		s.firstRun = k == 0
		status := s.run(attempts[k])
		if s.bestError <= s.control.Tolerance && status != solver.Infeasible && status != solver.Unbounded {
			return solver.Converged
		}
		if status != solver.Stalled || s.refusals >= mostRefusals {
			return status
		}
		if k == 0 && len(s.blocks) > 0 && s.bestError < 1e-3 {
			attempts[1], attempts[3] = attempt{wide: 10}, attempts[1]
		}
		if k == 0 && s.falling {
			attempts[1], attempts[2] = attempts[2], attempts[1]
		}
		if k == 0 && !s.falling && s.costs != 0 && s.leastViolation > s.control.Tolerance {
			if status = s.probe(); status != solver.Converged && status != solver.Stalled {
				return status
			}
		}
	}
	return solver.Stalled
}

// probe looks only for a feasible point, and keeps the best point that there was.
// Without costs x stays near the data, and nothing clouds a certificate.
func (s *Solver) probe() solver.Status {
	s.costs, s.probing, s.firstRun = 0, true, false
	status := s.run(attempt{embedded: true})
	s.costs, s.probing = 1, false
	return status
}

// affordableCorrectors returns how many centrality correctors an iteration may try.
// The dearer a factorisation is beside a solve, the more of them pay.
func (s *Solver) affordableCorrectors() int {
	if len(s.layouts) > 0 || len(s.sides) <= len(s.placed) {
		return 0
	}
	ratio := s.plan.FactorTime() / (s.plan.SolveTime() + 10*float64(len(s.sides)))
	return int(min(tune.MaxCorr, tune.Corr0+tune.Corr1*math.Log2(1+ratio)))
}

// run iterates from a new start until there is a claim or no progress.
func (s *Solver) run(a attempt) solver.Status {
	s.attempt, s.leastLevel, s.correctors, s.tau, s.length, s.falling = a, leastLevel, s.affordableCorrectors(), 1, 1, false
	if a.level > 0 {
		s.leastLevel = 0
	}
	s.trusted, s.refinements, s.receding, s.lag = true, 0, false, 1
	s.loadCurvature(s.costs)
	if !s.start() {
		return s.halted()
	}
	for _, r := range s.row {
		if r != 0 && r < s.lag {
			s.lag = max(r, 1e-7)
		}
	}
	watch := progress{least: math.Inf(1), leastError: math.Inf(1)}
	for k := 0; ; k++ {
		s.evaluate()
		if k == 0 {
			watch.primal, watch.dual, watch.mu = max(s.primalNorm, 1), max(s.dualNorm, 1), max(s.mu, tiny)
		}
		s.trace(k)
		if status := s.check(k > 0); status != solver.Unsolved {
			return status
		}
		switch {
		case s.stop():
			return solver.Unsolved
		case s.iterations >= s.control.MaxIterations:
			return solver.MaxPasses
		case s.stalled(&watch):
			return solver.Stalled
		}
		s.iterations++
		if s.length = s.iterate(); s.length == 0 {
			return s.halted()
		}
		if watch.short++; s.length > tune.Crawl {
			watch.short = 0
		}
		if !s.embedded && a.outS+a.outZ == 0 && watch.short >= int(tune.Crawls) && s.mu > tune.Early*watch.mu {
			s.embedded, s.at.kappa = true, tune.Kappa*s.mu
			watch.least, watch.idle = math.Inf(1), 0
		}
	}
}

func (s *Solver) halted() solver.Status {
	if s.stop() {
		return solver.Unsolved
	}
	return solver.Stalled
}

// mostRefusals is how often the original program may refuse what the reduced one has settled.
const mostRefusals = 6

// progress remembers when a run last got anywhere.
type progress struct {
	primal, dual, mu   float64 // at the start
	least, leastError  float64
	idle, spent, short int
}

// stalled reports whether a run should be given up.
func (s *Solver) stalled(w *progress) bool {
	// The embedding's own measures are those before the division by tau.
	measure := max(s.primalNorm/w.primal*s.tau, s.dualNorm/w.dual*s.tau, s.mu/w.mu*s.tau*s.tau)
	if s.falling && s.quadratic && s.firstRun {
		return true
	}
	if !(measure <= math.MaxFloat64) || s.refusals >= mostRefusals || s.tau < 1e-25 {
		return true
	}
	w.idle++
	if measure < tune.Fall*w.least {
		w.least, w.idle = measure, 0
	}
	if s.lastError < tune.Fall*w.leastError {
		w.leastError, w.idle = s.lastError, 0
	}
	if s.bestError <= s.control.Tolerance && !s.probing {
		w.spent++
		return w.idle >= 2 || w.spent > 12
	}
	if s.embedded {
		return w.idle >= int(tune.Idle2)
	}
	return w.idle >= int(tune.Idle) || s.mu > tune.Blow*w.mu
}
