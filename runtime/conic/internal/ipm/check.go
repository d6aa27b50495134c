package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/solver"
)

// check judges the iterate, where its own measures say that a claim may hold.
func (s *Solver) check(stepped bool) solver.Status {
	const (
		near = 3    // tolerances
		zero = 1e-3 // of an ordinary objective
	)
	tolerance, objective := s.control.Tolerance, s.objective()
	scale := max(math.Abs(objective)*s.Cost, zero*min(1, s.Cost))
	// The residuals widen the gap, but the two objectives may also differ by mere rounding.
	gap := max(s.gap, min(math.Abs(s.linear+s.curved+s.support), telling*s.gap))
	estimate := max(s.primalNorm/(1+s.xSum), s.costs*s.dualNorm/(1+s.ySum+math.Abs(s.curved)), s.costs*gap/scale)
	// An estimate only ranks the points that were not judged, so it stays above any tolerance.
	v := proof.Verdict{Objective: objective, Violation: s.primalNorm, Error: 1 + estimate}
	judged := s.degree > 0 && estimate <= near*tolerance || s.degree == 0 && (stepped || len(s.q) == 0)
	if judged {
		v = s.assess(&s.at, false)
	}
	s.lastError, s.leastViolation = v.Error, min(s.leastViolation, s.primalNorm)
	if s.goal != evidence {
		s.keepIfBest(v, 10*tolerance*scale/s.Cost)
	}
	if stepped && s.control.Progress != nil {
		r := solver.Report{Objective: v.Objective, Violation: v.Violation, Residual: v.Error, Gap: math.NaN(), Iterations: s.iterations}
		if !judged {
			r.Violation, r.Residual = s.violation(), estimate
		}
		s.control.Progress(r)
	}
	switch {
	case v.Settled:
		return solver.Converged
	case v.Error <= tolerance:
	case s.provesInfeasible():
		return solver.Infeasible
	case s.provesUnbounded():
		return solver.Unbounded
	}
	return solver.Unsolved
}

// violation estimates the iterate's from its residuals, in the program's units.
func (s *Solver) violation() (most float64) {
	n := len(s.q)
	for k, b := range s.sides {
		if by := -(s.at.s[k] + s.residual[k]); by > 0 && b.node < n {
			most = max(most, by*s.Column[b.node])
		} else if by > 0 {
			most = max(most, by/s.Row[b.node-n])
		}
	}
	for _, i := range s.equations {
		if s.Row[i] != 0 {
			most = max(most, math.Abs(s.missed[i])/s.Row[i])
		}
	}
	for k, r := range s.residual[len(s.sides):] {
		most = max(most, math.Abs(r)/s.Row[len(s.program.RowLower)+k])
	}
	return most
}

// keepIfBest records the iterate if no other had a smaller error. A point that seemed
// to meet the tolerance is dropped once a feasible one is better by a margin.
func (s *Solver) keepIfBest(v proof.Verdict, margin float64) {
	best := &s.verdict
	belied := s.costs != 0 && best.Error <= s.control.Tolerance && v.Violation <= max(best.Violation, s.control.Tolerance) && v.Objective < best.Objective-margin
	if v.Settled || v.Error < best.Error || belied {
		if *best, s.delivered = v, v.Settled; !v.Settled {
			s.best.set(&s.at)
		}
	}
}

// assess puts an iterate into Point, in the program's units, and judges it. The
// original program is asked if the claim holds so far, or if this is the last word.
func (s *Solver) assess(at *point, last bool) proof.Verdict {
	for j, c := range s.Column {
		s.Point.X[j] = s.fixed[j] + c*at.v[j]
	}
	s.rowMultipliers(at)
	for i, r := range s.Row {
		s.Point.Y[i] *= r / s.Cost
	}
	for k, r := range s.Row[len(s.program.RowLower):] {
		s.slack[k] = at.s[len(s.sides)+k] / r
	}
	v := s.judge.Optimal(s.Point, s.slack, &s.Units, s.control.Tolerance, s.costs != 0)
	if original := s.control.Original; original != nil && s.goal != evidence && (last || v.Error <= shortfall*s.control.Tolerance) {
		w := v.Then(original.Optimal(s.Point, s.slack, &s.Original, s.control.Tolerance, s.goal == optimum), s.control.Tolerance)
		if v.Settled && !w.Settled {
			s.refusals++
		}
		return w
	}
	return v
}

// rowMultipliers sets Point.Y to an iterate's, still scaled.
func (s *Solver) rowMultipliers(at *point) {
	n, y := len(s.q), s.Point.Y
	clear(y)
	for k := len(s.sides) - 1; k >= 0 && s.sides[k].node >= n; k-- {
		y[s.sides[k].node-n] -= s.sides[k].sign * at.z[k]
	}
	for _, i := range s.equations {
		y[i] = at.v[n+int(i)]
	}
	for k, z := range at.z[len(s.sides):] {
		y[len(s.program.RowLower)+k] = -z
	}
}
