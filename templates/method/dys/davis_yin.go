package dys

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// pair is a primal and a dual point.
type pair struct{ x, y scope.Vector }

// resolvent is the resolvent of one of the two monotone operators, in the preconditioner's metric.
type resolvent func(b *ir.Builder, v pair) pair

// davisYin is the one step that none, pddy and pd3o share, on the state v:
//
//	z = JB(v);  u = JA(2z - v - gamma C(z));  v += rho (u - z)
//
// The passes take out whatever a problem's missing parts make trivial.
func (s *splitting) davisYin(b *ir.Builder, v pair, jb, ja resolvent) (u pair) {
	two := ir.F(2)
	z := jb(b, v)
	z.x = z.x.Let(b, "x")
	g := s.estimator.Gradient(b, z.x)
	u = ja(b, pair{z.x.Times(two).Minus(v.x).Minus(g.Times(s.gamma)), z.y.Times(two).Minus(v.y)})
	s.relax(b, v.x, u.x.Minus(z.x))
	s.relax(b, v.y, u.y.Minus(z.y))
	return u
}

// proxR is the resolvent of (subdifferential of R, 0).
func (s *splitting) proxR(b *ir.Builder, v pair) pair {
	return pair{s.ProxR(b, v.x, s.gamma).Let(b, "u"), v.y}
}

// proxH is the resolvent of the subdifferential of H, where L is the identity.
func (s *splitting) proxH(b *ir.Builder, v pair) pair {
	return pair{problem.ProxOf(b, s.H, v.x, s.gamma), v.y}
}

// primalDual is the resolvent of (L'y, -Lx + subdifferential of H*) in the metric
// diag(I, gamma/tau I - gamma² L L'), which is what makes it explicit.
func (s *splitting) primalDual(b *ir.Builder, v pair) pair {
	behind := func(y scope.Vector) scope.Vector { return v.x.Minus(s.LAdjoint(b, y).Times(s.gamma)) }
	y := s.DualProx(b, v.y.Plus(s.L(b, behind(v.y)).Times(s.tau)), s.tau).Let(b, "d")
	return pair{behind(y), y}
}

// primalState returns the state p. Where p is the answer itself, it is X.
func (s *splitting) primalState(isAnswer bool) scope.Vector {
	if isAnswer {
		return s.X
	}
	return s.StateLike(s.X, "p", "the primal state of the splitting")
}

// withRLast is Davis-Yin with R's resolvent second, whose output is then the answer.
func (s *splitting) withRLast(jb resolvent, y scope.Vector) (it iteration, p scope.Vector) {
	isAnswer := len(s.H) == 0 && (!s.relaxed() || len(s.R) == 0)
	p = s.primalState(isAnswer)
	it.state = slices.Concat(p, y)
	it.step = func(b *ir.Builder) {
		if u := s.davisYin(b, pair{p, y}, jb, s.proxR); !isAnswer {
			s.X.Set(b, u.x)
		}
	}
	if !isAnswer {
		it.restart = func(b *ir.Builder) { p.Set(b, s.X.Plus(s.LAdjoint(b, s.Y).Times(s.gamma))) }
	}
	return it, p
}

var none = preconditioner{
	name:     spec.NoPreconditioner,
	formulas: []string{"x = prox of gamma H at p", "u = prox of gamma R at 2x - p - gamma g(x)", "p += rho (u - x)"},
	iterate: func(s *splitting) iteration {
		it, p := s.withRLast(s.proxH, nil)
		if len(s.H) > 0 {
			it.extract = func(b *ir.Builder) {
				own := p[s.H[0].Block].Array
				s.Y[0].Set(b, own.Minus(s.H[0].Prox(b, own, s.gamma)).Times(ir.Div(ir.F(1), s.gamma)))
			}
		}
		return it
	},
}

var pddy = preconditioner{
	name:     spec.PDDY,
	streamed: streamedPDDY,
	dualStep: true,
	formulas: []string{
		"d = prox of tau H* at y + tau L (p - gamma L'y)",
		"x = p - gamma L'd",
		"u = prox of gamma R at 2x - p - gamma g(x)",
		"p += rho (u - x); y += rho (d - y)",
	},
	iterate: func(s *splitting) iteration {
		it, _ := s.withRLast(s.primalDual, s.Y)
		return it
	},
}

var pd3o = preconditioner{
	name:     spec.PD3O,
	streamed: streamedPD3O,
	dualStep: true,
	formulas: []string{
		"x = prox of gamma R at p",
		"d = prox of tau H* at y + tau L (2x - p - gamma g(x) - gamma L'y)",
		"p += rho (x - gamma g(x) - gamma L'd - p); y += rho (d - y)",
	},
	iterate: func(s *splitting) iteration {
		p := s.primalState(len(s.R) == 0)
		it := iteration{
			state: slices.Concat(p, s.Y),
			step:  func(b *ir.Builder) { s.davisYin(b, pair{p, s.Y}, s.proxR, s.primalDual) },
		}
		if len(s.R) > 0 {
			it.restart = func(b *ir.Builder) { p.Set(b, s.X) }
			it.extract = func(b *ir.Builder) { s.X.Set(b, s.ProxR(b, p, s.gamma)) }
		}
		return it
	},
}
