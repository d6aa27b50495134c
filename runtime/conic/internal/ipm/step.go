package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/conic/internal/newton"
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
	r, ok := s.findStep()
	for !ok && s.level < mostLevel && !s.stop() {
		s.level++
		s.leastLevel, s.trusted = s.level, false
		r, ok = s.findStep()
	}
	if s.refinements > int(tune.Slow) && s.raised == 0 && s.level > s.leastLevel {
		s.level--
	}
	if s.stop() {
		return 0
	}
	primal, dual := s.stepLengths(r)
	dbg.primal, dbg.dual = primal, dual
	return s.advance(&s.step, primal, dual)
}

// Levels of regularisation. Too little shows in pivots of the wrong sign and in
// solutions that refinement cannot mend; too much in refinement that is slow.
const (
	leastLevel = -2
	mostLevel  = 3
)

// regularization is in the units of the iterate, whose multipliers may outgrow its x by far, or the reverse.
func (s *Solver) regularization() newton.Regularization {
	level, balance := s.level, (tune.A+s.ySum+s.zSum+s.outZ)/(tune.A+s.xSum+s.outS)
	grown := math.Pow10(2 * level)
	return newton.Regularization{Relative: max(2e-16, tune.Rel*math.Pow10(level)), Positive: tune.Pos * grown * balance, Negative: tune.Neg * grown / balance}
}

// findStep sets the step, and reports whether it is accurate enough to take.
func (s *Solver) findStep() (r reach, ok bool) {
	barrier := s.degree > 0 || s.embedded
	mu := s.mu
	if !barrier {
		mu = 1e-6
	}
	if !s.factorize(mu) {
		return reach{primal: math.NaN()}, false
	}
	// A check costs half a solve, and errors grow only so fast from one iteration to the next.
	check := !s.trusted || s.raised > 0 || s.embedded
	careful := s.embedded || !barrier || s.raised > 0 || s.refinements > int(tune.Rough)
	s.excess, s.refinements = 0, 0
	if check || careful {
		s.allowErrors()
	}
	if s.embedded {
		s.findRadial()
	}
	d, kappa := &s.step, s.at.kappa
	s.aimAt(s.aim, cones.Target{Drop: 1}, d)
	r = s.solve(d, s.aim, -kappa, 1, careful && !s.receding)
	if barrier {
		t, share := s.corrector(r)
		kappaAim := t.Mu - kappa - t.Weight*d.tau*d.kappa
		s.aimAt(s.aim, t, d)
		r = s.solve(d, s.aim, kappaAim, share, check)
		if s.excess <= tune.Bad {
			r = s.recentre(r, t.Mu, kappaAim, share)
		}
	}
	s.trusted = check && s.excess < tune.Trust && s.refinements == 0
	return r, s.excess <= tune.Bad || s.raised == 0 && s.excess <= tune.Worse
}

// corrector returns what the step should aim at, after a predictor of some reach, and
// the share that it should take off the residuals.
func (s *Solver) corrector(r reach) (t cones.Target, share float64) {
	primal, dual := r.lengths(1)
	ratio := min(1, s.muAfter(&s.step, primal, dual)/s.mu)
	sigma := max(ratio*ratio*ratio, 1e-10)
	if len(s.blocks) > 0 {
		sigma = math.Pow(ratio, max(1, 2*min(primal, dual)*min(primal, dual)))
	}
	if !s.receding {
		// A gap far below the tolerance would only make the system harder to solve.
		sigma = max(sigma, min(tune.Brake, tune.Below*s.enoughGap()/s.gap))
	}
	weight := min(1, min(primal, dual)/tune.Short)
	if len(s.placed) > 0 && s.length < tune.Stuck {
		// The cones have no centrality correctors, so after a short step they are centred anew.
		sigma, weight = max(sigma, tune.StuckSigma), 0
	}
	if share = 1; s.embedded {
		share = 1 - sigma
	}
	dbg.sigma = sigma
	// The second-order term of a step that cannot be taken misleads.
	return cones.Target{Drop: 1, Mu: sigma * s.mu, Weight: weight}, share
}

// stepLengths returns how far to go along the step.
func (s *Solver) stepLengths(r reach) (primal, dual float64) {
	d := &s.step
	primal, dual = r.lengths(1)
	if s.degree == 0 && !s.embedded {
		return primal, dual
	}
	left := s.muAfter(d, primal, dual)
	if len(s.placed) > 0 {
		low := tune.ConeLow
		if len(s.blocks) > 0 {
			low = 0.85
		}
		return r.lengths(low + (tune.ConeWay-low)*min(primal, dual))
	}
	if s.embedded || s.outS+s.outZ > 0 {
		if s.receding {
			return r.lengths(tune.D)
		}
		return r.lengths(min(max(1-tune.WayK*left/s.mu, tune.Way), tune.WayMax))
	}
	// The side that blocks keeps a share of the mean product (Mehrotra).
	way := func(side int, own, other, change []float64, length float64) float64 {
		if side < 0 {
			return 1
		}
		return min(tune.WayMax, max(tune.Way, 1-tune.Gamma*left/(own[side]*max(tiny, other[side]+length*change[side]))))
	}
	wayP, wayD := way(r.primalSide, s.at.s, s.at.z, d.z, dual), way(r.dualSide, s.at.z, s.at.s, d.s, primal)
	primal, _ = r.lengths(wayP)
	_, dual = r.lengths(wayD)
	return primal, dual
}

// enoughGap returns the gap that meets the tolerance.
func (s *Solver) enoughGap() float64 {
	return s.control.Tolerance * max(math.Abs(s.objective())*s.cost, 1e-6*min(1, s.cost))
}

// allowErrors says how exact the next solutions must be. An error adds to the next
// residuals, so it must be small beside them, or beside what they will have to be:
// within the tolerance, and too small to matter to the gap. A cone's rows take their
// errors in the slack instead, where they must be small beside mu.
func (s *Solver) allowErrors() {
	n, linear, allowed := len(s.q), len(s.program.RowLower), s.work
	gap := max(s.gap, s.enoughGap()/10)
	ahead := s.control.Tolerance * max(1, gap/s.enoughGap())
	if s.costs == 0 {
		ahead = max(s.control.Tolerance, s.mu)
	}
	share := tune.Acc
	if s.embedded && s.at.kappa > tune.Recede {
		share, ahead = tune.C*share, s.control.Tolerance // errors grow as tau falls
	}
	fill(allowed[:n], share*max(s.dualNorm, min(gap/(1+s.xSum), tune.Lag*ahead)))
	fill(allowed[n:], share*max(s.primalNorm, min(gap/(1+s.ySum), s.lag*ahead)))
	extra := allowed[n+len(s.row):]
	for _, c := range s.placed {
		if c.explicit != nil {
			row, positive, negative := c.explicit.Gains()
			fill(allowed[n+linear+c.first:n+linear+c.end], tune.ConeAcc*s.mu/row)
			if positive > 0 {
				extra[0], extra[1], extra = tune.ConeAcc*s.mu/positive, tune.ConeAcc*s.mu/negative, extra[2:]
			}
		}
	}
	s.system.Allow(allowed)
}

func fill(v []float64, value float64) {
	for i := range v {
		v[i] = value
	}
}

// tiny is below any residual that rounding leaves in a scaled program.
const tiny = 1e-30

// recentre adds Gondzio's correctors to the step. Each looks at a longer step, and
// aims the products that would be far from mu back towards it.
func (s *Solver) recentre(r reach, mu, kappaAim, share float64) reach {
	sides := len(s.sides)
	for range s.correctors {
		if s.receding {
			break
		}
		primal, dual := r.lengths(1)
		if min(primal, dual) > tune.Enough {
			break
		}
		s.provideTrial()
		farP, farD := min(1, tune.Mul*primal+tune.Add), min(1, tune.Mul*dual+tune.Add)
		low, high := tune.Low*mu, mu/tune.Low
		slacks, duals, ds, dz := s.at.s[:sides], s.at.z[:sides], s.step.s[:sides], s.step.z[:sides]
		copy(s.trialAim, s.aim)
		aim := s.trialAim[:sides]
		for k := range aim {
			if product := (slacks[k] + farP*ds[k]) * (duals[k] + farD*dz[k]); product < low {
				aim[k] += low - product
			} else if product > 2*high {
				aim[k] -= high
			} else if product > high {
				aim[k] += high - product
			}
		}
		next := s.solve(&s.trial, s.trialAim, kappaAim, share, s.excess > 0.1 || s.refinements > 0)
		nextP, nextD := next.lengths(1)
		if !(nextP+nextD > primal+dual) || min(nextP, nextD) < 0.9*min(primal, dual) {
			break
		}
		s.step, s.trial, s.aim, s.trialAim, r = s.trial, s.step, s.trialAim, s.aim, next
		if nextP+nextD < primal+dual+tune.Gain*(farP+farD-primal-dual) {
			break
		}
	}
	return r
}

// advance moves the iterate along d, less far if a cone objects, and returns the shorter length.
func (s *Solver) advance(d *point, primal, dual float64) float64 {
	const retreat, retreats = 0.8, 40
	n, at := len(s.q), &s.at
	if !(primal > 0 && dual > 0) {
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
