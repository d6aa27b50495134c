package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// lengths returns the steps that go a share of the way to the boundary, and at most 1.
func (r reach) lengths(share float64) (primal, dual float64) {
	return share / max(share, r.primal), share / max(share, r.dual)
}

// muAfter returns mu after steps along d.
func (s *Solver) muAfter(d *point, primal, dual float64) float64 {
	gap := s.gap + primal*kernel.Dot(d.s, s.at.z) + dual*kernel.Dot(d.z, s.at.s) + primal*dual*kernel.Dot(d.s, d.z)
	return s.mean(max(0, gap+(s.at.kappa+dual*d.kappa)*(1+primal*d.tau)))
}

// iterate takes one step, and returns its length, or 0 if none could be taken.
func (s *Solver) iterate() float64 {
	s.receding = s.embedded && s.at.kappa > 1
	r, ok := s.findStep()
	for !ok && s.level < highestLevel && !s.stop() {
		s.level++
		s.leastLevel, s.trusted = s.level, false
		r, ok = s.findStep()
	}
	if s.refinements > slowRefinement && s.raised == 0 && s.level > s.leastLevel {
		s.level--
	}
	return s.advance(s.stepLengths(r))
}

// barrier reports whether there is a path to follow, and not just one system to solve.
func (s *Solver) barrier() bool { return s.degree > 0 || s.embedded }

// oneStep stands in for mu and for the errors allowed where one step should reach the solution.
const oneStep = 1e-11

// findStep sets the step, and reports whether it is accurate enough to take.
func (s *Solver) findStep() (r reach, ok bool) {
	mu := s.mu
	if !s.barrier() {
		mu = oneStep
	}
	if !s.factorize(mu) {
		return reach{primal: math.NaN(), primalSide: -1, dualSide: -1}, false
	}
	// A check costs half a solve. The predictor only guides, so it gets one only after trouble.
	check := !s.trusted || s.raised > 0 || s.embedded || !s.barrier()
	careful := s.embedded || !s.barrier() || s.raised > 0 || s.refinements > 1
	if s.excess, s.refinements = 0, 0; check {
		s.allowErrors()
	}
	if s.embedded {
		s.findRadial()
	}
	d, kappa := &s.step, s.at.kappa
	s.aimAt(s.aim, cones.Target{Drop: 1}, d)
	r = s.solve(d, s.aim, -kappa, 1, careful && !s.receding)
	if s.barrier() {
		t, share := s.corrector(r)
		kappaAim := t.Mu - kappa - t.Weight*d.tau*d.kappa
		s.aimAt(s.aim, t, d)
		if r = s.solve(d, s.aim, kappaAim, share, check); s.excess <= bad && !s.receding {
			r = s.recentre(r, t.Mu, kappaAim, share)
		}
	}
	s.trusted = check && s.excess < trustworthy && s.refinements == 0
	return r, s.excess <= bad || !s.barrier() && s.raised == 0 || s.raised == 0 && s.excess <= useless
}

// corrector returns what the step should aim at, after a predictor of some reach, and
// the share that it should take off the residuals.
func (s *Solver) corrector(r reach) (t cones.Target, share float64) {
	const (
		leastSigma   = 1e-10
		below, brake = 0.01, 0.1 // beyond that share of the gap that is needed, mu falls only this fast
		believable   = 0.2       // the second-order term of a shorter predictor misleads
		stuck        = 0.1
	)
	primal, dual := r.lengths(1)
	length, ratio := min(primal, dual), min(1, s.muAfter(&s.step, primal, dual)/s.mu)
	sigma, weight := max(ratio*ratio*ratio, leastSigma), min(1, length/believable)
	if len(s.blocks) > 0 { // these need more centring, the more the shorter their steps
		sigma = math.Pow(ratio, max(1, 2*length*length))
	}
	if !s.receding { // a gap far below the tolerance only makes the system harder to solve
		sigma = max(sigma, min(brake, below*s.enoughGap()/s.gap))
	}
	if len(s.placed) > 0 && s.length < stuck { // cones have no centrality correctors
		sigma, weight = max(sigma, 0.5), 0
	}
	if share = 1; s.embedded {
		share = 1 - sigma
	}
	return cones.Target{Drop: 1, Mu: sigma * s.mu, Weight: weight}, share
}

// Shares of the way to the boundary. Near a curved one the path is harder to regain.
const (
	leastWay, mostWay                        = 0.95, 0.99999
	leastConeWay, leastBlockWay, mostConeWay = 0.9, 0.85, 0.99
)

// stepLengths returns how far to go along the step.
func (s *Solver) stepLengths(r reach) (primal, dual float64) {
	switch primal, dual = r.lengths(1); {
	case !s.barrier():
		return primal, dual
	case len(s.blocks) > 0:
		return r.lengths(leastBlockWay + (mostConeWay-leastBlockWay)*min(primal, dual))
	case len(s.placed) > 0:
		return r.lengths(leastConeWay + (mostConeWay-leastConeWay)*min(primal, dual))
	case s.receding:
		return r.lengths(mostConeWay)
	}
	d := &s.step
	left := s.muAfter(d, primal, dual)
	if s.embedded || s.far() {
		return r.lengths(min(mostWay, max(leastWay, 1-left/(10*s.mu))))
	}
	// The side that blocks keeps a share of the mean product (Mehrotra).
	const kept = 0.01
	way := func(side int, own, other, change []float64, length float64) float64 {
		if side < 0 {
			return 1
		}
		return min(mostWay, max(leastWay, 1-kept*left/(own[side]*max(tiny, other[side]+length*change[side]))))
	}
	wayP, wayD := way(r.primalSide, s.at.s, s.at.z, d.z, dual), way(r.dualSide, s.at.z, s.at.s, d.s, primal)
	primal, _ = r.lengths(wayP)
	_, dual = r.lengths(wayD)
	// Unequal steps leave their difference times P dx in the dual residual, which the last ones cannot afford.
	const late = 0.01
	if s.curved != 0 && s.gap < late*math.Abs(s.objective())*s.Cost {
		return min(primal, dual), min(primal, dual)
	}
	return primal, dual
}

// tiny stands in for zero as a divisor.
const tiny = 1e-30

// advance moves the iterate along the step, less far if a cone objects, and returns the shorter length.
func (s *Solver) advance(primal, dual float64) float64 {
	const retreat, retreats = 0.8, 40
	n, at, d := len(s.q), &s.at, &s.step
	if !(primal > 0 && dual > 0) || len(s.blocks) > 0 && s.stop() { // then the step may be unfinished
		return 0
	}
	from, tau := at, s.tau
	if len(s.placed) > 0 {
		from = &s.spare
		from.set(at)
	}
	for range retreats {
		kernel.Axpy(at.v, primal, d.v[:n])
		kernel.Axpy(at.v[n:], dual, d.v[n:])
		kernel.Axpy(at.s, primal, d.s)
		kernel.Axpy(at.z, dual, d.z)
		if s.embedded {
			per := 1 / (1 + primal*d.tau)
			s.tau = tau / per
			at.kappa = (at.kappa + dual*d.kappa) * per
			kernel.Scale(at.v, per, at.v)
			kernel.Scale(at.s, per, at.s)
			kernel.Scale(at.z, per, at.z)
		}
		if s.scaleCones() {
			return min(primal, dual)
		}
		at.set(from)
		if primal, dual = retreat*primal, retreat*dual; s.stop() {
			break
		}
	}
	return 0
}

// scaleCones linearises every cone at the iterate, if that is inside them all.
func (s *Solver) scaleCones() bool {
	if len(s.placed) == 0 {
		return true
	}
	mu := s.mean(kernel.Dot(s.at.s, s.at.z) + s.at.kappa)
	for k, c := range s.placed {
		first, end := len(s.sides)+c.first, len(s.sides)+c.end
		if !s.cones[k].Scale(s.at.s[first:end], s.at.z[first:end], mu) {
			return false
		}
	}
	return true
}
