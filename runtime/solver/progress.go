package solver

import "math"

// progress remembers when a solve last got anywhere.
type progress struct {
	merit, objective, violation float64 // the least at such a time
	iterations                  int     // at that time
	idleChecks                  int

	trace        float64 // changes whenever the point or its duals do
	frozenChecks int
}

func newProgress() progress {
	return progress{merit: math.Inf(1), objective: math.Inf(1), violation: math.Inf(1)}
}

// stalled reports whether more iterations are of no use. Near the limit of the
// precision, or once nothing moves at all, it says so soon. Elsewhere it is
// patient, since splitting methods may circle for a long time and still arrive.
func (p *progress) stalled(r *Report, c *Certificate, iterations int, tolerance, epsilon float64) bool {
	const few, many = 12, 200
	if trace := c.Objective + c.Model + c.Size + c.Excess + c.Guess; trace == p.trace {
		p.frozenChecks++
	} else {
		p.trace, p.frozenChecks = trace, 0
	}
	falling := r.Objective < p.objective-max(1e-13, epsilon/4)*c.Magnitude
	nearing := r.Violation > tolerance && r.Violation < 0.9*p.violation
	if m := merit(r); m < 0.9*p.merit || falling || nearing {
		p.merit, p.objective = min(p.merit, m), min(p.objective, r.Objective)
		if nearing { // the way to feasibility may lead uphill
			p.violation, p.objective = r.Violation, r.Objective
		}
		p.iterations, p.idleChecks = iterations, 0
		return false
	}
	p.idleChecks++
	switch {
	case p.merit <= min(10*math.Sqrt(epsilon), 100*epsilon+2e-7):
		return p.idleChecks >= few && iterations >= 2*p.iterations
	case p.frozenChecks >= few, p.merit <= 10*math.Sqrt(epsilon):
		return p.idleChecks >= 3*few && iterations >= 5*p.iterations
	}
	return p.idleChecks >= many && iterations >= 30*p.iterations
}
