package dys

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// patience is the number of epochs for which the step stays near its first value.
const patience = 8

// averaged is the iteration for an estimator whose noise stays. The splitting runs
// on a point and duals of its own, with a falling step; the answer is their average,
// in which iteration k has a weight of about k³.
func (s *splitting) averaged() iteration {
	one, first := ir.F(1), s.gamma
	own, estimator, inner := *s.Problem, *s.estimator, *s
	own.X, own.Y = s.StateLike(s.X, "iterate", "the point before averaging"), s.StateLike(s.Y, "dual", "the duals before averaging")
	inner.Problem, inner.estimator, inner.gamma = &own, &estimator, s.State("fallingStep", "the current primal step", nil)
	count, weight := s.State("averaged", "the iterations in the averages", nil), s.Derived("weight", "of the newest iterate", nil)
	// A late iterate changes an average by less than float32 can show.
	x, y := s.PreciseLike(ir.State, s.X, "xAverage", ""), s.PreciseLike(ir.State, s.Y, "yAverage", "")
	var g scope.Vector
	if len(s.R) > 0 {
		g = s.PreciseLike(ir.State, s.X, "gAverage", "")
	}
	include := func(b *ir.Builder, average, v scope.Vector) {
		average.Set(b, average.Plus(v[:len(average)].Minus(average).Times(weight)))
	}
	estimator.Gradient = func(b *ir.Builder, at scope.Vector) scope.Vector {
		estimate := s.estimator.Gradient(b, at)
		include(b, x, at)
		include(b, g, estimate)
		return estimate
	}
	it := s.preconditioner.iterate(&inner)
	pull := s.PreciseLike(ir.State, it.pull, "pullAverage", "")

	mu := s.Convexity(slices.Concat(s.F, s.R))
	if s.HasIntercept { // it does not hold for the intercept
		mu = ir.F(0)
	}
	s.rules = append(s.rules, "after k iterations and e epochs, gamma has fallen by max(sqrt(1 + e/8), 1 + gamma mu k / 2), with mu the strong convexity",
		"the answer is a weighted average of the iterates, after one prox step along the average gradient")
	return iteration{
		state: it.state, pull: pull,
		restart: func(b *ir.Builder) {
			b.Set(count, ir.F(0))
			b.Set(inner.gamma, first)
			own.X.Set(b, s.X)
			own.Y.Set(b, s.Y)
			for _, average := range []scope.Vector{x, y, g, pull} {
				average.Set(b, average.Zero())
			}
			if it.restart != nil {
				it.restart(b)
			}
		},
		step: func(b *ir.Builder) {
			b.Set(weight, ir.Div(ir.F(4), ir.Add(count, ir.F(4))))
			it.step(b)
			if !s.preconditioner.dualStep && it.extract != nil { // its duals are not part of its state
				it.extract(b)
			}
			include(b, y, own.Y)
			include(b, pull, it.pull)
			b.Add(count, one)
			slow, fast := ir.Sqrt(ir.Add(one, ir.Mul(ir.Div(estimator.Fade, ir.F(patience)), count))), ir.Add(one, ir.Mul(ir.F(0.5), first, mu, count))
			b.Set(inner.gamma, ir.Div(first, ir.Select(ir.Less(ir.F(0), estimator.Fade), ir.Max(slow, fast), one)))
		},
		extract: func(b *ir.Builder) {
			s.Y.Set(b, y)
			answer := x
			if g != nil { // an average has no exact zeros
				answer = s.ProxR(b, x.Minus(g.Plus(s.LAdjoint(b, s.Y)).Times(first)), first)
			}
			s.X.Set(b, answer)
		},
	}
}
