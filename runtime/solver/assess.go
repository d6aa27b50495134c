package solver

import (
	"cmp"
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// assess turns a certificate into a report, and keeps the best bound on the optimum.
func (m *Monitor) assess(c *Certificate) Report {
	r := Report{Objective: c.Objective, Violation: c.Violation, Gap: math.NaN()}
	if math.IsNaN(r.Violation) {
		r.Violation = math.Inf(1)
	}
	if c.Floor > m.lower {
		m.lower = c.Floor
	}
	m.proven = false
	if proven := c.provenBound(); c.Drift == 0 {
		m.lower = max(m.lower, proven)
		m.proven = !math.IsInf(proven, -1) && !c.isRemote() && !m.roundingHoldsGap()
	}
	if !num.Finite(c.Objective) {
		r.Residual = math.Inf(1)
		return r
	}

	size, tolerance := m.yardstick(c), m.options.Tolerance
	c.AtFloor = c.Objective-c.Floor <= tolerance*size
	faint := size * min(tolerance*c.unexplained(), 1)
	if bound := c.errorBound(m.lower, m.epsilon, faint, m.proven); bound > 0 {
		r.Residual = bound / size
	}
	if gap := max(c.Objective-m.lower, 0); m.proven || gap <= tolerance*size { // the floor alone is rarely worth telling
		r.Gap = gap
	}
	// On tiny data a small violation may still be all of it, unless a feasible point is known to be as good.
	unmet := 0.0
	if c.Ceiling > c.Objective {
		unmet = ClearLeast(c.Unmet, (c.Ceiling-c.Objective)/size)
	}
	r.Residual = max(r.Residual, unmet)
	// Far along a ray, a violation is rounding beside x whatever its cause, so it must still be small in itself.
	nearly := c.Unmet > 0 && c.Unmet <= 1e3*num.Epsilon[float64]() && r.Violation <= math.Sqrt(tolerance)
	m.feasible = m.feasible || num.Finite(c.Ceiling) || max(r.Violation, c.Unmet) <= tolerance || nearly
	if m.ray { // there is no optimum to be near
		r.Residual = max(r.Residual, 1)
		m.FoundRay()
	}
	return r
}

// roundingHoldsGap reports whether x is stored in float32, and the gap has ceased to fall. It is
// of first order in the rounding of x, and the error only of second, so it then says nothing.
func (m *Monitor) roundingHoldsGap() bool {
	const idle = 6 // checks
	return m.epsilon > num.Epsilon[float64]() && m.progress.idleChecks >= idle
}

// yardstick returns what the error is relative to. A relative test cannot pass at
// an optimum of zero, so an objective that is negligible beside the problem's
// scale is held to that size instead, unless the optimum is proven to be above 0.
func (m *Monitor) yardstick(c *Certificate) float64 {
	if m.stated.constant != 0 {
		return m.deviance(c, m.stated.size(c.Objective))
	}
	tolerance, size := m.options.Tolerance, math.Abs(c.Objective)
	zero, rounding := c.negligible(tolerance, m.epsilon)
	if m.scale == 0 && c.Ceiling == 0 && c.Floor == 0 { // the optimum is 0, and only the start has a scale
		m.scale = c.Magnitude
	}
	if m.scale == 0 && c.Ceiling == 0 && c.Pull > 0 { // it may be 0; either scale alone can be far too large
		m.scale = min(c.Magnitude, c.Pull)
	}
	zero = max(zero, 1e-6*min(tolerance, 1e-6)*c.ordinary(m.scale))
	if m.leeway = 0; size <= zero && m.lower <= rounding && num.Finite(zero) {
		m.leeway = max(zero/tolerance, min(cmp.Or(c.Unit, 1), c.AtZero+c.Squares))
		return zero / tolerance
	}
	return m.deviance(c, size)
}

// deviance returns how far the objective lies above the least that its terms can have, if that is less
// than size. A constant in a loss, such as that of large counts in poisson, would swamp all else.
func (m *Monitor) deviance(c *Certificate, size float64) float64 {
	const resolved = 256 // units in the last place of the objective
	if c.Floor == 0 || !num.Finite(c.Floor) {
		return size
	}
	return min(size, max(c.Objective-c.Floor, resolved*m.epsilon*c.Magnitude/m.options.Tolerance))
}

// revisedMargin is the multiple of the tolerance up to which rounding the best point may raise its error.
const revisedMargin = 4

// Revise gives the sum of the terms at the best point as it is returned, which rounding has
// moved from the one that was judged. If that has cost too much, the solve has not converged.
func (m *Monitor) Revise(objective float64) {
	rise := objective - m.best.Objective
	if !num.Finite(m.best.Objective) {
		return
	}
	if !(rise <= 0) {
		m.best.Residual += rise / max(m.stated.size(objective), m.leeway)
	}
	m.best.Objective, m.best.Gap = objective, max(m.best.Gap+rise, 0)
	if m.status == Converged && !(m.best.Residual <= revisedMargin*m.options.Tolerance) {
		m.status = Stalled
	}
}

// Doubts reports whether this check should look for signs that there is no
// solution. It says so ever more rarely, so that looking costs little.
func (m *Monitor) Doubts() bool {
	if m.iterations <= m.doubted+m.doubted/4 && m.ending != Stalled {
		return false
	}
	m.doubted = m.iterations
	return true
}

// FoundRay says that the objective falls without limit along a ray that the
// constraints allow. That ends the solve once a feasible point has been seen.
func (m *Monitor) FoundRay() {
	if m.ray = true; m.feasible && m.ending != Infeasible {
		m.ending = Unbounded
	}
}

// HasRay reports whether FoundRay was called in this solve, so that only a feasible point is still wanted.
func (m *Monitor) HasRay() bool { return m.ray && m.running }
