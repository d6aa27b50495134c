package method

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Condat-Vũ is Davis-Yin in the metric diag(K, I), K = tau/gamma I - tau² L'L. Its
// steps hold K and its inverse, which cancel; these are the forms that remain.

var _ = registerPreconditioner(preconditioner{
	name: spec.CondatVu, dualStep: true, coupled: true,
	formulas: []string{
		"u = prox of gamma R at x - gamma g(x) - gamma L'y",
		"d = prox of tau H* at y + tau L (2u - x)",
		"x += rho (u - x); y += rho (d - y)",
	},
	iterate: func(s *splitting) iteration {
		return s.condatVu(func(b *ir.Builder, v pair) pair {
			u := s.descend(b, v.x, v.y)
			return pair{u, s.ascend(b, u.Times(ir.F(2)).Minus(v.x), v.y)}
		})
	},
})

var _ = registerPreconditioner(preconditioner{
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
})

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
