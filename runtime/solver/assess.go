package solver

import (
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
	if proven := c.provenBound(); c.Drift == 0 {
		m.lower = max(m.lower, proven)
		m.proven = m.proven || !math.IsInf(proven, -1)
	}
	if !num.Finite(c.Objective) {
		r.Residual = math.Inf(1)
		return r
	}

	size, tolerance := m.yardstick(c), m.options.Tolerance
	if bound := c.errorBound(m.lower, m.epsilon); bound > 0 {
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
	m.feasible = m.feasible || num.Finite(c.Ceiling) || max(r.Violation, c.Unmet) <= tolerance || c.Unmet > 0 && c.Unmet <= 1e3*num.Epsilon[float64]()
	return r
}

// yardstick returns what the error is relative to. A relative test cannot pass at
// an optimum of zero, so an objective that is negligible beside the problem's
// scale is held to that size instead, unless the optimum is proven to be above 0.
func (m *Monitor) yardstick(c *Certificate) float64 {
	if m.stated.constant != 0 {
		return m.stated.size(c.Objective)
	}
	tolerance, size := m.options.Tolerance, math.Abs(c.Objective)
	zero, rounding := c.negligible(tolerance, m.epsilon)
	if m.scale == 0 && c.Ceiling == 0 && c.Floor == 0 { // the optimum is 0, and only the start has a scale
		m.scale = c.Magnitude
	}
	if m.scale == 0 && c.Ceiling == 0 && c.Pull > 0 { // it may be 0; either scale alone can be far too large
		m.scale = min(c.Magnitude, c.Pull)
	}
	zero = max(zero, 1e-6*min(tolerance, 1e-6)*m.scale)
	if size <= zero && m.lower <= rounding && num.Finite(zero) {
		return zero / tolerance
	}
	return size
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
// constraints allow. That ends the solve if a feasible point has been seen.
func (m *Monitor) FoundRay() {
	if m.feasible && m.ending != Infeasible {
		m.ending = Unbounded
	}
}
