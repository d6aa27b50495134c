package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/solver"
)

// check judges the iterate, where its own measures say that a claim may hold.
func (s *Solver) check(report bool) solver.Status {
	tolerance, objective := s.control.Tolerance, s.objective()
	scale := max(math.Abs(objective)*s.cost, 1e-3*min(1, s.cost))
	// The measures of the iterate never claim anything, so they stay above the tolerance.
	primal := s.primalNorm / (1 + s.xSum)
	estimate := max(primal, s.costs*s.dualNorm/(1+s.ySum+math.Abs(s.curved)), s.costs*s.gap/scale)
	v := proof.Verdict{Objective: objective, Violation: s.primalNorm, Error: max(estimate, 1) + estimate}
	s.delivered = false
	if s.degree > 0 && estimate <= tune.Near*tolerance || s.degree == 0 && report {
		v = s.assess(&s.at, false)
		dbg.verdict(v)
	}
	s.lastError, s.leastViolation = v.Error, min(s.leastViolation, s.primalNorm)
	if !s.probing && s.bestError <= tolerance && v.Violation <= s.bestVerdict.Violation && v.Error < 1 && v.Objective < s.bestVerdict.Objective-10*tolerance*scale/s.cost {
		s.bestError = math.Inf(1) // a better point belies it
	}
	if !s.probing && (v.Settled || v.Error < s.bestError) {
		s.bestError, s.bestVerdict, s.delivered = v.Error, v, v.Settled
		if !v.Settled {
			s.best.set(&s.at)
		}
	}
	if report && s.control.Progress != nil {
		s.control.Progress(solver.Report{Objective: v.Objective, Violation: v.Violation, Residual: max(estimate, min(v.Error, 1)), Gap: math.NaN(), Iterations: s.iterations})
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

// assess puts an iterate into Point, in the program's units, and judges it. The
// original program is asked if the claim holds so far, or if this is the last word.
func (s *Solver) assess(at *point, last bool) proof.Verdict {
	for j, c := range s.column {
		s.Point.X[j] = s.fixed[j] + c*at.v[j]
	}
	s.rowMultipliers(at)
	for i, r := range s.row {
		s.Point.Y[i] *= r / s.cost
	}
	for k, r := range s.row[len(s.program.RowLower):] {
		s.slack[k] = at.s[len(s.sides)+k] / r
	}
	v := s.judge.Optimal(s.Point, s.slack, &s.units, s.control.Tolerance, s.costs != 0)
	if original := s.control.Original; original != nil && !s.probing && (last || v.Error <= s.control.Tolerance) {
		units := &s.originalUnits
		*units = proof.Units{Objective: s.units.Objective, Faintest: 1}
		for _, c := range s.column {
			if c != 0 && units.Cost*c < units.Objective {
				units.Cost = units.Objective / c
			}
		}
		w := original.Optimal(s.Point, s.slack, units, s.control.Tolerance, !s.feasibility)
		w.Remote = v.Remote
		w.Error, w.Settled = max(w.Error, v.Error), v.Settled && w.Error <= s.control.Tolerance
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

// Without a solution the iterate runs off along a certificate. The rest of it fades,
// but never to zero, and a certificate must hold entry by entry. So entries below
// each of these shares of the largest are cleared in turn.
func cuts() [5]float64 { return [...]float64{0, 1e-15, 1e-12, 1e-9, 1e-6} }

// telling is by how much a certificate's value must exceed its residual to be worth a look.
const telling = 1e3

// cut sets dst to v times its scales, without the entries below a share of the largest.
// It reports whether any lay between that and the share before.
func cut(dst, v, scales []float64, share, before float64) (changed bool) {
	var most uint64
	for _, t := range v {
		most = max(most, magnitude(t))
	}
	largest := math.Float64frombits(most)
	for i, t := range v {
		if dst[i] = t * scales[i]; math.Abs(t) < share*largest {
			dst[i], changed = 0, changed || t != 0 && math.Abs(t) >= before*largest
		}
	}
	return changed || share == 0
}

func (s *Solver) provesInfeasible() bool {
	// The multipliers of a feasible program without an interior run off too, and rounding
	// may then tip their sum below 0. A true conflict shows in the residuals.
	if !(s.support < 0 && -s.support < 4*s.primalNorm*(s.ySum+s.zSum) && s.ySum > tune.Tell*s.costs) {
		return false
	}
	var most uint64
	for j, r := range s.dual {
		if r -= s.costs * s.q[j]; s.curved != 0 {
			r -= s.px[j]
		}
		most = max(most, magnitude(r))
	}
	if residual := math.Float64frombits(most); !(-s.support > telling*residual && s.ySum > tune.Tell*residual) {
		return false
	}
	before := 0.0
	for _, share := range cuts() {
		dbg.certs++
		if cut(s.Point.Y, s.multiplier[len(s.q):][:len(s.row)], s.row, share, before) && s.infeasible() {
			return true
		}
		before = share
	}
	return false
}

func (s *Solver) infeasible() bool {
	if !s.judge.Infeasible(s.Point) {
		return false
	}
	clear(s.Point.X)
	return s.control.Original == nil || s.control.Original.Infeasible(s.Point)
}

func (s *Solver) provesUnbounded() bool {
	if !(-s.linear > telling*max(1, s.primalNorm) && s.xSum > tune.Tell*max(1, s.primalNorm)) {
		return false
	}
	s.falling = s.objective() < s.constant
	before := 0.0
	for _, share := range cuts() {
		if cut(s.Ray, s.at.v[:len(s.q)], s.column, share, before) && s.judge.Unbounded(s.Ray) && (s.control.Original == nil || s.control.Original.Unbounded(s.Ray)) {
			return true
		}
		before = share
	}
	return false
}

// showConflict sets Point to the proof of a conflict that Load found. Bounds that
// cross have none, since each pair of bounds has only one multiplier.
func (s *Solver) showConflict() bool {
	clear(s.Point.X)
	clear(s.Point.Y)
	clear(s.Point.W)
	if s.conflict.sign == 0 {
		return s.control.Original == nil
	}
	s.Point.Y[s.conflict.row] = s.conflict.sign
	return s.infeasible()
}
