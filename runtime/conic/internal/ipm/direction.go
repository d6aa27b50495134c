package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// factorize sets the Newton system from the stiffness and the cones, and factorises it.
//
// A variable or a multiplier with nothing to hold it gets the curvature of a barrier
// that is far away beside its own size. That is a proximal term, which fades with
// mu and changes no solution.
func (s *Solver) factorize(mu float64) bool {
	n, linear, diagonal := len(s.q), len(s.program.RowLower), s.system.Diagonal
	x, stiffness, curve := s.at.v[:n], s.stiffness[:n], s.diagonal[:n]
	unit := 1 + s.at.kappa // it grows as the inverse of tau
	unitX, unitY := unit+s.outS, unit+s.outZ
	mu = min(mu, tune.RhoCap*(unit+s.outS+s.outZ))
	loose := tune.Rho * mu
	for j, d := range stiffness {
		d += s.costs * curve[j]
		if reach := unitX*unitX + x[j]*x[j]; d*reach < loose {
			d = loose / reach
		}
		diagonal[j] = d
	}
	give := s.stiffness[n : n+linear]
	for i, d := range give {
		give[i] = 1 / d
		diagonal[n+i] = -give[i]
	}
	loose = tune.Delta * mu
	for _, i := range s.equations {
		y := s.at.v[n+int(i)]
		give[i], diagonal[n+int(i)] = 0, -loose/(unitY*unitY+y*y)
		if s.safe[n+int(i)] { // it was an inequality when the pivots were planned
			diagonal[n+int(i)] -= 1e-9
		}
	}
	for _, c := range s.placed {
		if c.explicit != nil {
			c.explicit.Entries(diagonal[n+linear+c.first:n+linear+c.end], s.changes[c.entry:])
		}
	}
	for _, c := range s.blocks {
		c.block.Condense(diagonal, s.changes[c.entry:])
	}
	for i := n + len(s.row); i < len(diagonal); i += 2 {
		diagonal[i], diagonal[i+1] = 1, -1
	}
	s.system.Set(s.varying, s.changes)
	raised, ok := s.system.Factor(s.regularization())
	s.raised = raised
	return ok
}

// aimAt sets what a step should do to the products of slacks and multipliers.
func (s *Solver) aimAt(aim []float64, t cones.Target, earlier *point) {
	sides := len(s.sides)
	slacks, duals := s.at.s[:sides], s.at.z[:sides]
	if dst := aim[:sides]; t.Weight == 0 {
		for k := range dst {
			dst[k] = t.Mu - t.Drop*slacks[k]*duals[k]
		}
	} else {
		ds, dz := earlier.s[:sides], earlier.z[:sides]
		for k := range dst {
			dst[k] = t.Mu - t.Drop*slacks[k]*duals[k] - t.Weight*ds[k]*dz[k]
		}
	}
	if t.Mu > 0 && s.xSum > tune.Damper && !s.embedded && s.outS == 0 {
		// Where the multipliers have no interior, the path leads x off to infinity. So a
		// barrier pushes the less, the further x has gone from it.
		for k, b := range s.sides {
			if out := b.sign * s.value[b.node]; out > tune.Damper {
				aim[k] -= t.Mu * (1 - tune.Damper/out)
			}
		}
	}
	for k, c := range s.placed {
		first, end := sides+c.first, sides+c.end
		s.cones[k].Aim(aim[first:end], t, earlier.s[first:end], earlier.z[first:end])
	}
}

// reach is the inverses of the longest steps that keep the slacks, and the multipliers, in their cones.
type reach struct {
	primal, dual         float64
	primalSide, dualSide int // that block the steps, or -1
}

// direct sets d to the Newton step that meets an aim and takes a share off the
// residuals, with tau fixed. It returns the reach on the sides.
func (s *Solver) direct(d *point, aim []float64, of *residuals, share float64, refine bool) reach {
	n, linear, sides := len(s.q), len(s.program.RowLower), s.sides
	v, duals, perS, perZ := d.v, s.at.z[:len(sides)], s.perS[:len(sides)], s.perZ[:len(sides)]
	residual, wish, ds, dz := of.residual[:len(sides)], aim[:len(sides)], d.s[:len(sides)], d.z[:len(sides)]
	kernel.Scale(v, -share, of.dual)
	clear(v[n:])
	for k, b := range sides {
		v[b.node] += b.sign * (wish[k] - share*duals[k]*residual[k]) * perS[k]
	}
	rows, give, change := v[n:n+linear], s.stiffness[n:n+linear], s.work[n:n+linear]
	for i := range rows {
		rows[i] *= give[i]
		change[i] = rows[i]
	}
	for _, i := range s.equations {
		rows[i] = -share * of.missed[i]
	}
	s.coneSide(v, aim[len(sides):], of.residual[len(sides):], share)

	if refine {
		excess, steps := s.system.Solve(v)
		s.excess = max(s.excess, excess)
		s.refinements += steps
		dbg.steps += steps
		dbg.solves += steps
	} else {
		s.system.Estimate(v)
	}
	dbg.solves++

	// The change of a row follows from that of its multiplier, so an error in the
	// solution shows in the row's residual and nowhere else.
	for i, dy := range rows {
		change[i] += dy * give[i]
	}
	changes := s.work
	copy(changes, v[:n])
	var primal, dual float64
	primalSide, dualSide := -1, -1
	for k, b := range sides {
		slack := b.sign*changes[b.node] + share*residual[k]
		multiplier := (wish[k] - duals[k]*slack) * perS[k]
		ds[k], dz[k] = slack, multiplier
		if t := slack * perS[k]; t < primal {
			primal, primalSide = t, k
		}
		if t := multiplier * perZ[k]; t < dual {
			dual, dualSide = t, k
		}
	}
	s.coneSteps(d, aim[len(sides):], of.residual[len(sides):], share)
	d.tau, d.kappa = 0, 0
	return reach{-primal, -dual, primalSide, dualSide}
}

// coneSide adds the cones' share to the right-hand side v.
func (s *Solver) coneSide(v, aim, residual []float64, share float64) {
	n, linear := len(s.q), len(s.program.RowLower)
	for _, c := range s.placed {
		if c.explicit != nil {
			for k := c.first; k < c.end; k++ {
				v[n+linear+k] = aim[k] - share*residual[k]
			}
		}
	}
	for _, c := range s.blocks {
		c.block.AddSide(v, aim[c.first:c.end], residual[c.first:c.end], share)
	}
}

// coneSteps completes d on the cones' rows.
func (s *Solver) coneSteps(d *point, aim, residual []float64, share float64) {
	if len(s.placed) == 0 {
		return
	}
	n, linear, sides := len(s.q), len(s.program.RowLower), len(s.sides)
	ds, dz := d.s[sides:], d.z[sides:]
	for _, c := range s.blocks { // first, since they may complete d.v
		c.block.Step(ds[c.first:c.end], dz[c.first:c.end], d.v, aim[c.first:c.end], residual[c.first:c.end], share)
	}
	for _, c := range s.placed {
		if c.explicit != nil {
			for k := c.first; k < c.end; k++ {
				col, val := s.a.Row(linear + k)
				ds[k], dz[k] = kernel.SparseDot(col, val, d.v)+share*residual[k], -d.v[n+linear+k]
			}
		}
	}
}

// solve sets d to a whole Newton step, and returns its reach. In the embedding it
// adds as much of the radial direction as meets kappaAim and the equation of the gap.
func (s *Solver) solve(d *point, aim []float64, kappaAim, share float64, refine bool) reach {
	r := s.direct(d, aim, &s.residuals, share, refine && !s.receding)
	if s.embedded {
		kappa := s.at.kappa
		tau := -(share*(kappa+s.linear+s.curved+s.support) + kappaAim + s.gapSlope(d)) / (s.radialSlope - kappa)
		if s.receding && refine {
			s.direct(d, aim, s.mix(share, tau), 1, true)
		} else {
			kernel.Axpy(d.v, tau, s.radial.v)
			kernel.Axpy(d.s, tau, s.radial.s)
			kernel.Axpy(d.z, tau, s.radial.z)
		}
		d.tau, d.kappa = tau, kappaAim-kappa*tau
		r = reach{max(-tau, -d.kappa/kappa), 0, -1, -1}
		sides := len(s.sides)
		ds, dz, perS, perZ := d.s[:sides], d.z[:sides], s.perS[:sides], s.perZ[:sides]
		for k := range ds {
			if t := -ds[k] * perS[k]; t > r.primal {
				r.primal = t
			}
			if t := -dz[k] * perZ[k]; t > r.dual {
				r.dual = t
			}
		}
	}
	for k, c := range s.placed {
		first, end := len(s.sides)+c.first, len(s.sides)+c.end
		if c.block != nil {
			r.primal, r.dual = c.block.ReachBeyond(d.s[first:end], d.z[first:end], r.primal, r.dual)
			continue
		}
		primal, dual := s.cones[k].Reach(d.s[first:end], d.z[first:end])
		r.primal, r.dual = max(r.primal, primal), max(r.dual, dual)
	}
	if s.embedded || s.outS+s.outZ > 0 {
		r.primal = max(r.primal, r.dual)
		r.dual = r.primal
	}
	return r
}

// findRadial sets the direction in which tau grows by 1 while the residuals and the
// products stay.
//
// Near a solution it is the iterate plus a small correction, and only that is solved
// for, since the data as a right-hand side would lose the active slacks in rounding.
// Near a certificate the iterate is huge and the system all but singular. Then the
// data is the right-hand side, and only the sum of this solve and another is refined,
// since their errors cancel.
func (s *Solver) findRadial() {
	d := &s.radial
	s.provide(d)
	s.provideTrial()
	if s.receding = s.at.kappa > tune.Recede; s.receding {
		clear(s.aim)
		s.direct(d, s.aim, s.mix(0, 1), 1, false)
		s.radialSlope = -math.Abs(s.gapSlope(d) - s.curved)
		return
	}
	s.aimAt(s.aim, cones.Target{Drop: 2}, d)
	s.direct(d, s.aim, &s.residuals, 1, true)
	s.radialSlope = -math.Abs(s.gapSlope(d) + s.linear + s.curved + s.support)
	kernel.Axpy(d.v, 1, s.at.v)
	kernel.Axpy(d.s, 1, s.at.s)
	kernel.Axpy(d.z, 1, s.at.z)
}

// mix returns a share of the residuals plus tau times the data, in the room of the trial step.
func (s *Solver) mix(share, tau float64) *residuals {
	n, m := len(s.q), &s.mixed
	*m = residuals{residual: s.trialAim, dual: s.trial.v[:n], missed: s.trial.v[n:][:len(s.row)]}
	kernel.Scale(m.residual, share, s.residual)
	kernel.Axpy(m.residual, -tau, s.bounds)
	kernel.Axpy(m.residual[len(s.sides):], tau, s.offset[len(s.program.RowLower):])
	kernel.Scale(m.dual, share, s.dual)
	kernel.Axpy(m.dual, tau*s.costs, s.q)
	for _, i := range s.equations {
		m.missed[i] = share*s.missed[i] + tau*s.offset[i]
	}
	return m
}

// gapSlope returns the change of the duality gap along d, with tau fixed.
func (s *Solver) gapSlope(d *point) float64 {
	n := len(s.q)
	slope := s.costs * kernel.Dot(s.q, d.v)
	if s.curved != 0 {
		slope += 2 * kernel.Dot(s.px, d.v)
	}
	slope -= kernel.Dot(s.bounds, d.z)
	for _, i := range s.equations {
		slope -= s.offset[i] * d.v[n+int(i)]
	}
	return slope + kernel.Dot(s.offset[len(s.program.RowLower):], d.z[len(s.sides):])
}
