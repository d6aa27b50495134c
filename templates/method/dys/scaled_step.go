package dys

import (
	"slices"
	"strconv"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// mostTrials ends backtracking where no step can pass, as at a point that is not finite.
const mostTrials = 100

func (s *scaled) epochField(name string) ir.Expr {
	return ir.Member{Of: s.epochs, Name: name, Type: ir.Int}
}

// stiffness returns one over the primal steps.
func (s *scaled) stiffness(alpha, boost ir.Expr) scope.Vector {
	sum := s.simpleBound.Plus(s.smoothBound.Times(ir.Mul(alpha, s.nu)))
	for _, d := range s.duals {
		sum = sum.Plus(d.columns.Times(ir.Mul(boost, d.tau)))
	}
	return sum
}

// steps returns the primal steps. Where nothing limits one, it grows with the epochs.
func (s *scaled) steps(b *ir.Builder, alpha, boost ir.Expr) scope.Vector {
	count := ir.ToFloat(s.epochField("Count"))
	free := ir.Exp(ir.Min(ir.Mul(ir.F(2), count), ir.F(60)))
	return s.stiffness(alpha, boost).Each(func(i int, a scope.Array) scope.Array {
		return a.Like(b.Let("gamma"+s.X[i].Suffix, ir.Ratio(ir.F(1), a.Parts[0], free)))
	})
}

// dualAscent returns the next dual point.
func (s *scaled) dualAscent(b *ir.Builder, x, y scope.Vector, boost ir.Expr) scope.Vector {
	if len(y) == 0 {
		return y
	}
	if s.frame.Term != nil && !slices.Contains(s.F, s.frame.Term) {
		x = s.frame.Uncentred(b, x)
	}
	return s.L(b, x).Each(func(i int, z scope.Array) scope.Array {
		tau := ir.Mul(boost, s.duals[i].tau, s.duals[i].rows)
		return s.H[i].DualProx(b, y[i].Plus(z.Times(tau)), tau)
	}).Let(b, "d")
}

// force returns all that moves x, given the gradient of the smooth terms.
func (s *scaled) force(b *ir.Builder, x, y, gradient scope.Vector) scope.Vector {
	return s.frame.CentredGradient(b, gradient.Plus(s.LAdjoint(b, y))).Plus(s.Gradient(b, s.simple, x))
}

func (s *scaled) primalDescent(b *ir.Builder, x, force, steps scope.Vector) scope.Vector {
	return s.proxR(b, x.Minus(force.Hadamard(steps)), steps).Let(b, "u")
}

func between(mean, point scope.Vector, alpha ir.Expr) scope.Vector {
	return mean.Plus(point.Minus(mean).Times(alpha))
}

// alpha returns the weight of the next iterate in the mean.
func (s *scaled) alpha(age ir.Expr) ir.Expr {
	if !s.averages {
		return ir.F(1)
	}
	return ir.Div(ir.F(2), ir.Add(age, ir.F(2)))
}

func (s *scaled) iterate(b *ir.Builder) {
	x, y, alpha, theta := s.point.x, s.point.y, s.alpha(ir.ToFloat(s.epochField("Age"))), ir.F(1)
	if s.averages {
		alpha = b.Let("alpha", alpha)
	}
	d := s.dualAscent(b, s.ahead, y, s.boost)
	if s.relaxes() {
		s.mean.y.Set(b, between(s.mean.y, d, alpha))
		y.Set(b, y.Plus(d.Minus(y).Let(b, "rise").Times(ir.F(overRelaxation))))
	} else if y.Set(b, d); s.averages {
		s.mean.y.Set(b, between(s.mean.y, inPlanesOf(y, d), alpha))
	}
	var u scope.Vector
	switch {
	case s.backtracks:
		u = s.backtrack(b, alpha)
	case s.estimator != nil:
		g := s.estimator.Gradient(b, s.frame.Uncentred(b, x))
		u = s.primalDescent(b, x, s.force(b, x, y, g), s.steps(b, alpha, s.boost))
	default:
		steps := s.steps(b, alpha, s.boost)
		if s.convexity != nil {
			theta = s.accelerate(b)
		}
		g := s.Gradient(b, s.smooth, between(s.mean.x, x, alpha))
		u = s.primalDescent(b, x, s.force(b, x, y, g), steps)
	}
	move := u.Minus(x)
	if s.relaxes() {
		move = move.Let(b, "move")
	}
	if s.ahead != nil {
		s.ahead.Set(b, u.Plus(move.Times(theta)))
	}
	if s.relaxes() {
		s.mean.x.Set(b, between(s.mean.x, u, alpha))
		x.Set(b, x.Plus(move.Times(ir.F(overRelaxation))))
	} else if x.Set(b, u); s.averages {
		s.mean.x.Set(b, between(s.mean.x, inPlanesOf(x, u), alpha))
	}
}

// overRelaxation is how many steps' worth the iterate moves. Below 2 the method still converges (Condat, 2013).
const overRelaxation = 1.9

// relaxes reports whether the iteration is plain PDHG, which takes fewer steps if each goes beyond its end.
func (s *scaled) relaxes() bool { return s.averages && len(s.smooth) == 0 && s.convexity == nil }

// inPlanesOf cuts v as w is cut, so that what reads v joins the sweep that made w.
func inPlanesOf(v, w scope.Vector) scope.Vector {
	return v.Each(func(i int, a scope.Array) scope.Array { return a.InPlanes(len(w[i].Parts)) })
}

// accelerate lengthens the dual steps as in Chambolle and Pock's second algorithm, and returns its theta.
func (s *scaled) accelerate(b *ir.Builder) ir.Expr {
	coupling := ir.F(0)
	for _, d := range s.duals {
		coupling = ir.Add(coupling, ir.Mul(d.tau, d.columns[0].Parts[0]))
	}
	growth := b.Let("growth", ir.Sqrt(ir.Add(ir.F(1), ir.Ratio(s.convexity, ir.Mul(s.boost, coupling), ir.F(0)))))
	b.Set(s.boost, ir.Mul(growth, s.boost))
	return ir.Div(ir.F(1), growth)
}

func (s *scaled) declareBacktracking() {
	s.nu = s.State("nu", "the bound on the curvature of F, in units of its diagonal", nil)
	s.met = s.State("met", "the most curvature that this epoch has met", nil)
	var space scope.Vector
	for i, t := range s.smooth {
		space = append(space, scope.Block{Array: scope.Array{Shape: t.Shape}})
		if len(s.smooth) > 1 {
			space[i].Suffix = strconv.Itoa(i + 1)
		}
	}
	s.z = s.StateLike(space, "z", "the arguments of F at the iterate")
	s.zMean = s.StateLike(space, "zMean", "and at the mean")
}

func (s *scaled) arguments(b *ir.Builder, x scope.Vector) scope.Vector {
	x = s.frame.Uncentred(b, x)
	return s.z.Each(func(i int, _ scope.Array) scope.Array { return s.Argument(b, s.smooth[i], x) })
}

func (s *scaled) slopes(b *ir.Builder, z scope.Vector) scope.Vector {
	return z.Each(func(i int, z scope.Array) scope.Array { return s.smooth[i].Gradient(b, z) })
}

// backtrack returns the next iterate, for the least nu that it finds above the
// curvature on the way. That comes from slopes, which do not cancel as values do.
func (s *scaled) backtrack(b *ir.Builder, alpha ir.Expr) scope.Vector {
	x, care := s.point.x, ir.F(1)
	if slices.ContainsFunc(s.smooth, func(t *term.Term) bool { return t.Smoothness == nil }) {
		s.guard(b, alpha)
		care = ir.F(2) // all of the change in slope may come at the start of the way
	}
	s.zMean.Set(b, between(s.zMean, s.z, alpha))
	slopes, gradient := s.slopes(b, s.zMean).Let(b, "slope"), s.X.Zero()
	for i, t := range s.smooth {
		gradient = gradient.Plus(s.Pullback(b, "grad", t, slopes[i].Array))
	}
	force := s.force(b, x, s.point.y, gradient).Let(b, "force")
	u := x.Each(func(i int, a scope.Array) scope.Array { return a.Temp(b, "next"+x[i].Suffix) })
	b.For("trial", ir.I(0), ir.I(mostTrials), func(trial ir.Expr) {
		u.Set(b, s.primalDescent(b, x, force, s.steps(b, alpha, ir.F(1))))
		move := u.Minus(x).Let(b, "move")
		length := move.Dot(b, "length", move.Hadamard(s.smoothBound))
		change := s.arguments(b, move).Let(b, "change")
		next := s.zMean.Plus(change.Times(alpha))
		bend := s.slopes(b, next).Minus(slopes).Dot(b, "bend", change)
		met := b.Let("met", ir.Ratio(ir.Mul(care, bend), ir.Mul(alpha, length), ir.F(0)))
		b.If(ir.Or(ir.LessEq(met, s.nu), ir.Equal(trial, ir.I(mostTrials-1))), func() {
			b.Set(s.met, ir.Max(s.met, met))
			s.zMean.Set(b, next)
			s.z.Set(b, s.z.Plus(change))
			b.Break()
		})
		b.Set(s.nu, scalingPkg.Call("Raise", s.nu, met))
		s.Spend(b, ir.F(0.5))
	})
	return u
}

// guard serves a loss whose curvature has no bound. That may fall by orders of
// magnitude, so nu keeps falling too. And momentum may carry the point of the
// gradient up a wall that no trial has seen; the iterate then goes back to the mean.
func (s *scaled) guard(b *ir.Builder, alpha ir.Expr) {
	b.Set(s.nu, ir.Max(ir.Mul(ir.F(0.95), s.nu), ir.F(1e-100)))
	ahead, rise, size := between(s.zMean, s.z, alpha), ir.F(0), ir.F(0)
	for i, t := range s.smooth {
		value := b.Let("value", t.Value(b, s.zMean[i].Array))
		rise, size = ir.Add(rise, ir.Sub(t.Value(b, ahead[i].Array), value)), ir.Add(size, ir.Abs(value))
	}
	b.If(ir.Not(ir.LessEq(rise, size)), func() {
		s.point.x.Set(b, s.mean.x)
		s.z.Set(b, s.zMean)
	})
}
