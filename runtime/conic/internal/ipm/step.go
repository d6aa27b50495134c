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
	s.allowErrors()
	mu := s.mu
	if s.degree == 0 && !s.embedded {
		mu = 1e-6
	}
	s.excess = 0
	if !s.factorize(mu) {
		return 0
	}
	if s.embedded {
		s.findRadial()
	}
	d, kappa := &s.step, s.at.kappa
	s.aimAt(s.aim, cones.Target{Drop: 1}, d)
	careful := s.embedded || s.degree == 0 || s.rough
	r := s.solve(d, s.aim, -kappa, 1, careful)
	if s.degree == 0 && !s.embedded {
		return s.advance(d, 1, 1)
	}
	primal, dual := r.lengths(1)
	ratio := min(1, s.muAfter(d, primal, dual)/s.mu)
	sigma := max(math.Pow(ratio, tune.Power), 1e-10)
	if !s.receding {
		// A gap far below the tolerance would only make the system harder to solve.
		sigma = max(sigma, min(tune.Brake, tune.Below*s.enoughGap()/s.gap))
	}
	share := 1.0
	if s.embedded || tune.Share > 0 {
		share = 1 - sigma
	}
	t := cones.Target{Drop: 1, Mu: sigma * s.mu, Weight: 1}
	if short := min(primal, dual); short < tune.Short {
		t.Weight = short / tune.Short // the second-order term of a step that cannot be taken misleads
	}
	kappaAim := t.Mu - kappa - t.Weight*d.tau*d.kappa
	s.aimAt(s.aim, t, d)
	before := dbg.steps
	r = s.solve(d, s.aim, kappaAim, share, true)
	s.rough = dbg.steps > before && tune.Rough > 0
	r = s.recentre(r, t.Mu, kappaAim, share)

	primal, dual = r.lengths(1)
	left := s.muAfter(d, primal, dual) / s.mu
	way := min(max(1-tune.WayK*left, tune.Way), tune.WayMax)
	if len(s.placed) > 0 {
		way = min(way, tune.ConeLow+(tune.ConeWay-tune.ConeLow)*min(primal, dual))
	}
	primal, dual = r.lengths(way)
	if tune.Gamma > 0 && r.primalSide >= 0 && r.dualSide >= 0 && !s.together {
		// The side that blocks keeps a share of the mean product (Mehrotra).
		fullP, fullD := r.lengths(1)
		keep := tune.Gamma * left * s.mu
		k, l := r.primalSide, r.dualSide
		primal, _ = r.lengths(min(tune.WayMax, max(tune.Way, 1-keep/(s.at.s[k]*max(tiny, s.at.z[k]+fullD*d.z[k])))))
		_, dual = r.lengths(min(tune.WayMax, max(tune.Way, 1-keep/(s.at.z[l]*max(tiny, s.at.s[l]+fullP*d.s[l])))))
	}
	if s.quadratic && tune.Spread > 0 && s.costs != 0 {
		// Unequal steps leave their difference times P dx in the dual residual.
		s.multiplyP(d.v[:len(s.q)])
		var most uint64
		for _, v := range s.px {
			most = max(most, magnitude(v))
		}
		room := tune.Spread * max(s.dualNorm, tune.Room*left*s.gap/(1+s.xSum)) / math.Float64frombits(most)
		primal, dual = min(primal, dual+room), min(dual, primal+room)
	}
	dbg.sigma, dbg.primal, dbg.dual = sigma, primal, dual
	return s.advance(d, primal, dual)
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
	fill(allowed[:n], tune.Acc*max(s.dualNorm, min(gap/(1+s.xSum), tune.Lag*ahead)))
	fill(allowed[n:], tune.Acc*max(s.primalNorm, min(gap/(1+s.ySum), s.lag*ahead)))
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
		primal, dual := r.lengths(1)
		if min(primal, dual) > tune.Enough {
			break
		}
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
		next := s.solve(&s.trial, s.trialAim, kappaAim, share, true)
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
	from := at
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
