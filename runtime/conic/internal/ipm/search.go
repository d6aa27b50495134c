package ipm

import (
	"errors"
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/solver"
)

// ErrNotConvex says that P has a negative eigenvalue.
var ErrNotConvex = errors.New("the matrix P must be positive semidefinite, but has a negative eigenvalue")

// goal is what the runs are after.
type goal uint8

const (
	optimum  goal = iota
	witness       // a feasible point, to stand beside a ray
	evidence      // whether there is a feasible point; the best point is left alone
)

// search is what one Solve has found so far, over all its runs.
type search struct {
	control    proof.Control
	goal       goal
	costs      float64 // multiplies the objective: 1, or 0 while it does not count
	iterations int

	verdict        proof.Verdict // on the best point
	delivered      bool          // that is the iterate, and stands in Point; else it is in best
	leastViolation float64       // of any iterate, scaled
	refusals       int           // of the original program, after the reduced one was settled
}

// shortfall is how many tolerances count as a solution once rounding has stopped two
// attempts at a program with cones. That is half of what the status promises.
const shortfall = 5

// mostRefusals is where more iterations are unlikely to satisfy the original program.
const mostRefusals = 6

func (s *Solver) pursue(g goal) {
	if s.goal, s.costs = g, 0; g == optimum && s.HasCosts {
		s.costs = 1
	}
}

// forget drops what has been found.
func (s *Solver) forget() {
	s.search = search{control: s.control, iterations: s.iterations, verdict: proof.Verdict{Error: math.Inf(1)}, leastViolation: math.Inf(1)}
	s.pursue(optimum)
	clear(s.best.v)
	clear(s.best.s)
	clear(s.best.z)
}

// Solve runs the method from a cold start. The status is Unsolved if it was stopped.
func (s *Solver) Solve(c proof.Control) (solver.Report, error) {
	if s.pinned {
		s.load(nil)
	}
	s.search = search{control: c}
	s.forget()
	if !s.convexityChecked {
		if !s.convex() {
			return solver.Report{}, ErrNotConvex
		}
		s.convexityChecked = !s.stop()
	}
	status := s.decide()
	r := solver.Report{Status: status, Iterations: s.iterations, Objective: math.Inf(1), Violation: math.Inf(1), Residual: math.Inf(1), Gap: math.NaN()}
	if status == solver.Infeasible {
		return r, nil
	}
	v := s.verdict
	if !s.delivered {
		v = s.assess(&s.best, true)
	}
	switch r.Objective, r.Violation = v.Objective, v.Violation; {
	case status == solver.Unbounded:
		r.Objective = math.Inf(-1)
	case s.goal == optimum:
		if r.Residual = v.Error; status == solver.Stalled && v.Error <= c.Tolerance && !v.Remote && !s.conflict.found {
			r.Status = solver.Converged
		}
	}
	return r, nil
}

// decide returns the status, with the second looks that some claims need.
func (s *Solver) decide() solver.Status {
	if s.conflict.found {
		if s.showConflict() {
			return solver.Infeasible
		}
		return solver.Stalled
	}
	if s.solvesWithoutPenalties() {
		return solver.Converged
	}
	status := s.seek()
	switch {
	case status == solver.Converged && s.verdict.Remote && s.HasCosts:
		if s.delivered {
			s.best.set(&s.at)
		}
		if found := s.probe(); found == solver.Infeasible || found != solver.Converged && s.verdict.Violation > s.control.Tolerance {
			return found
		}
	case status == solver.Unbounded:
		s.pursue(witness)
		s.verdict.Error = math.Inf(1)
		if found := s.seek(); found != solver.Converged {
			return found
		}
	}
	return status
}

// attempt is one way to run the method.
type attempt struct {
	first    bool
	embedded bool
	level    int // of regularisation
	// A start this far out, in the slacks or the multipliers, finds a certificate
	// where the embedding loses its digits first: P times a ray falls only as the root of tau.
	outS, outZ float64
	wide       bool // semidefinite slacks start further out still
}

// seek makes attempts until one of them ends in a claim. The plain method is the
// faster, by a solve in each iteration and by its two step lengths. The embedding
// is the surer, and the only one that must find a certificate if there is one.
func (s *Solver) seek() solver.Status {
	const far, nearly = 1e12, 1e-3
	attempts := [...]attempt{{first: true}, {embedded: true, level: 1}, {outS: far, level: 1}, {outZ: far, level: 1}, {embedded: true, level: 2}}
	for k := range attempts {
		status := s.run(attempts[k])
		switch {
		case s.verdict.Error <= s.control.Tolerance && status != solver.Infeasible && status != solver.Unbounded:
			return solver.Converged
		case status != solver.Stalled || s.refusals >= mostRefusals:
			return status
		case k > 0 && len(s.placed) > 0 && s.verdict.Error <= shortfall*s.control.Tolerance && s.goal == optimum:
			return solver.Converged
		case k > 0:
		case s.falling:
			attempts[1], attempts[2] = attempts[2], attempts[1]
		case len(s.blocks) > 0 && s.verdict.Error < nearly:
			attempts[1], attempts[3] = attempt{wide: true}, attempts[1]
		}
		if k == 0 && s.costs != 0 && s.leastViolation > s.control.Tolerance {
			if status = s.probe(); status != solver.Converged && status != solver.Stalled {
				return status
			}
		}
	}
	return solver.Stalled
}

// probe asks only whether there is a feasible point. Without costs x stays near the
// data, and nothing clouds a certificate.
func (s *Solver) probe() solver.Status {
	s.pursue(evidence)
	defer s.pursue(optimum)
	return s.run(attempt{embedded: true})
}
