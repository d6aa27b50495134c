package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// The embedding is that of Andersen and Ye for monotone problems. It multiplies the
// data by tau, and lets the duality gap be -kappa. After each step the iterate is
// divided by tau, so all else can treat it as a point of the program itself.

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
	if s.receding {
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

// addRadial adds to d as much of the radial direction as meets kappaAim and the
// equation of the gap, and returns the reach on the sides.
func (s *Solver) addRadial(d *point, aim []float64, kappaAim, share float64, refine bool) reach {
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
	r := reach{max(-tau, -d.kappa/kappa), 0, -1, -1}
	sides := len(s.sides)
	ds, dz := d.s[:sides], d.z[:sides]
	for k, b := range s.sides {
		if t := -ds[k] * b.perS; t > r.primal {
			r.primal = t
		}
		if t := -dz[k] * b.perZ; t > r.dual {
			r.dual = t
		}
	}
	return r
}

// mix returns a share of the residuals plus tau times the data, in the room of the trial step.
func (s *Solver) mix(share, tau float64) *residuals {
	n, m := len(s.q), &s.mixed
	*m = residuals{residual: s.trialAim, dual: s.trial.v[:n], missed: s.trial.v[n:][:len(s.Row)]}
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
