package activeset

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

const (
	// mostRounds is where a solve counts as stalled. One with curvature takes one or two, and one without a few more.
	mostRounds = 25
	// nearZero is the share of the objective's parts below which its error counts as absolute.
	nearZero = 1e-6
	// gradientRounding is the share of a gradient's largest terms that rounding may leave in any element.
	gradientRounding = 1e-12
)

// finish ends a round. It puts the unknowns that have bounds of their own exactly on or within them.
func (s *Solver) finish() {
	sys := s.system
	s.recall()
	for k := 0; k < len(sys.equalities) && s.verdict != solver.Infeasible; k++ {
		if e := sys.equalities[k]; !e.dependent {
			s.y[e.row] = s.point[e.place]
		}
	}
	moved := s.single
	for _, i := range sys.simple {
		z, at := s.z[i], s.side[i]
		if at == free && z <= s.upper[i] && z >= s.lower[i] {
			continue
		}
		target := max(min(z, s.upper[i]), s.lower[i])
		if at != free && math.Abs(z-s.bound(i, at)) <= noiseShare*s.reach/sys.inverseNorm[i] {
			target = s.bound(i, at)
		}
		if e := sys.rows.RowStart[i]; target != z && sys.rows.Val[e] != 0 && num.Finite(target) {
			s.point[sys.rows.Col[e]], moved = target/sys.rows.Val[e], true
		}
	}
	for j := 0; s.single && j < len(s.point); j++ {
		s.point[j] = float64(float32(s.point[j]))
	}
	sys.gather(s.x, s.point)
	if moved {
		sys.evaluate(s.z, s.point)
	}
	s.violation = s.greatestViolation() + s.overlap
}

// Observe takes the objective at Point, once the caller has set Gradient.
func (s *Solver) Observe(objective float64) {
	if s.objective = objective; s.rounds == 0 {
		for j, at := range s.system.place {
			s.startScale += s.system.curvature[at] * s.x[j] * s.x[j]
		}
	}
}

// Judge tells the monitor how well the point meets the conditions of optimality. As the
// dual objective only rises, the latest point counts as the best.
func (s *Solver) Judge(monitor *solver.Monitor) {
	r := solver.Report{Objective: s.objective, Violation: s.violation, Residual: math.Inf(1), Gap: math.NaN()}
	if math.IsNaN(r.Violation) {
		r.Violation = math.Inf(1)
	}
	switch {
	case s.verdict == solver.Infeasible, s.verdict == solver.Unbounded:
		monitor.Conclude(s.verdict)
	case s.rescued:
		r.Residual = s.rescuedResidual
		monitor.Conclude(s.verdict)
	default:
		if residual, gap := s.certificate(monitor); !math.IsNaN(residual) && num.Finite(s.objective) {
			r.Residual, r.Gap = residual, gap
		}
		if s.rounds >= mostRounds && max(r.Residual, r.Violation) > monitor.Tolerance() {
			s.verdict = solver.Stalled
		}
	}
	monitor.Supersede(r)
}

// certificate returns the relative error, and a bound on the objective less the optimum, or NaN.
// With r the gradient of the Lagrangian, that bound is r' inverse r / 2 plus each multiplier times its slack.
func (s *Solver) certificate(monitor *solver.Monitor) (residual, gap float64) {
	sys, r := s.system, s.pull
	sys.scatter(r, 1, s.gradient)
	parts := s.startScale
	price := func(i int32, bound float64) {
		sys.spread(r, s.y[i], int(i))
		gap += math.Abs(s.y[i] * (s.z[i] - bound))
		parts += math.Abs(s.y[i] * bound)
	}
	for _, i := range s.set.rows {
		price(i, s.bound(i, s.side[i]))
	}
	for _, e := range sys.equalities {
		if r[e.place] = 0; !e.dependent {
			price(e.row, s.upper[e.row])
		}
	}
	gap += sys.energy(r, s.response) / 2
	size := monitor.Magnitude(s.objective)
	if sys.flat || !(gap < slackShare*size) { // else no greater size is needed
		for j, x := range s.x {
			parts += math.Abs(s.linear[j] * x)
		}
		size = max(size, nearZero*parts, math.SmallestNonzeroFloat64)
	}
	if !sys.flat {
		return gap / size, gap
	}

	// Without curvature no gradient is small enough for a proof, so each element must vanish beside its own terms.
	largest, steepest, imbalance := 0.0, 0.0, 0.0
	for j, x := range s.x {
		largest, steepest = max(largest, math.Abs(x)), max(steepest, math.Abs(s.linear[j]), math.Abs(s.gradient[j]))
	}
	rounding := num.Select(s.single, num.Epsilon[float32](), gradientRounding)
	for j, at := range sys.place {
		gap += math.Abs(r[at] * s.x[j])
		if excess := math.Abs(r[at]) - rounding*(steepest+sys.curvature[at]*largest); excess > 0 {
			imbalance = max(imbalance, excess/(math.Abs(s.linear[j])+math.Abs(s.gradient[j])))
		}
	}
	return max(gap/size, imbalance), math.NaN()
}

// energy returns a bound on r' inverse r, where r is 0 but at the unknowns. It may overwrite spare.
func (s *System) energy(r, spare []float64) (sum float64) {
	if s.full { // the unknowns' block of the inverse is semidefinite, so its diagonal bounds it
		compliance := s.compliance[:len(r)]
		for j, v := range r {
			sum += v * v * compliance[j]
		}
		return float64(s.unknowns) * sum
	}
	s.forward(spare, r)
	for j, v := range spare {
		if inverse := s.inversePivots[j]; inverse > 0 {
			sum += v * v * inverse
		}
	}
	return sum
}
