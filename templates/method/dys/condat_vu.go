package dys

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Condat-Vũ is Davis-Yin in the metric diag(K, I), K = tau/gamma I - tau² L'L. Its
// steps hold K and its inverse, which cancel; these are the forms that remain.

var condatVu = preconditioner{
	name: spec.CondatVu, dualStep: true, coupled: true,
	formulas: []string{
		"u = prox of gamma R at x - gamma g(x) - gamma L'y",
		"d = prox of tau H* at y + tau L (2u - x)",
		"x = u; y = d",
	},
	iterate: func(s *splitting) iteration {
		if s.relaxed() {
			return s.relaxedCondatVu()
		}
		return s.condatVu(func(b *ir.Builder, v pair) pair {
			u := s.descend(b, v.x, v.y)
			return pair{u, s.ascend(b, u.Times(ir.F(2)).Minus(v.x), v.y)}
		})
	},
}

var condatVu2 = preconditioner{
	name: spec.CondatVu2, dualStep: true, coupled: true,
	formulas: []string{
		"d = prox of tau H* at y + tau L x",
		"u = prox of gamma R at x - gamma g(x) - gamma L' (2d - y)",
		"x += rho (u - x); y += rho (d - y)",
	},
	iterate: func(s *splitting) iteration {
		return s.condatVu(func(b *ir.Builder, v pair) pair {
			d := s.ascend(b, v.x, v.y)
			return pair{s.descend(b, v.x, d.Times(ir.F(2)).Minus(v.y)), d}
		})
	},
}

func (s *splitting) descend(b *ir.Builder, x, y scope.Vector) scope.Vector {
	pull := s.LAdjoint(b, y)
	return s.ProxR(b, x.Minus(s.estimator.Gradient(b, x).Plus(pull).Times(s.gamma)), s.gamma).Let(b, "u")
}

func (s *splitting) ascend(b *ir.Builder, x, y scope.Vector) scope.Vector {
	return s.DualProx(b, y.Plus(s.L(b, x).Times(s.tau)), s.tau).Let(b, "d")
}

func (s *splitting) condatVu(next func(b *ir.Builder, v pair) pair) iteration {
	isAnswer := !s.relaxed() || len(s.R) == 0
	p := s.primalState(isAnswer)
	it := iteration{state: slices.Concat(p, s.Y), step: func(b *ir.Builder) {
		u := next(b, pair{p, s.Y})
		s.relax(b, p, u.x.Minus(p))
		s.relax(b, s.Y, u.y.Minus(s.Y))
		if !isAnswer {
			s.X.Set(b, u.x)
		}
	}}
	if !isAnswer {
		it.restart = func(b *ir.Builder) { p.Set(b, s.X) }
	}
	return it
}

// relaxedCondatVu is the first form in the variables that Davis-Yin relaxes: p,
// the argument of R's prox, and q = y - tau L x.
func (s *splitting) relaxedCondatVu() iteration {
	p, q := s.primalState(false), s.StateLike(s.Y, "q", "the dual state of the splitting")
	return iteration{
		state: slices.Concat(p, q),
		restart: func(b *ir.Builder) {
			p.Set(b, s.X)
			q.Set(b, s.Y.Minus(s.L(b, s.X).Times(s.tau)))
		},
		step: func(b *ir.Builder) {
			x := s.ProxR(b, p, s.gamma).Let(b, "x")
			g, pull := s.estimator.Gradient(b, x), s.L(b, x).Times(s.tau).Let(b, "pull")
			s.Y.Set(b, s.DualProx(b, q.Plus(pull.Times(ir.F(2))), s.tau).Let(b, "d"))
			s.relax(b, p, x.Minus(g.Plus(s.LAdjoint(b, s.Y)).Times(s.gamma)).Minus(p))
			s.relax(b, q, s.Y.Minus(pull).Minus(q))
		},
		extract: func(b *ir.Builder) { s.X.Set(b, s.ProxR(b, p, s.gamma)) },
	}
}
