package dys

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/method/internal/backtracking"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// Adaptive three-operator splitting (Pedregosa and Gidel, 2018) writes Davis-Yin's
// state p as z + gamma L'y, since z and y keep their meaning when the step changes.
// PDDY has the same form, with a dual step that keeps gamma tau fixed.
var adaptiveVariant = variant{
	field:    "step",
	selected: func(m spec.Method) bool { return m.AdaptiveStep },
	accepts: func(p *problem.Problem, m spec.Method) error {
		form := preconditionerOf(m)
		switch {
		case form != &pddy && form != &none:
			return problem.Refuse("step", "only the preconditioners none and pddy have an adaptive step")
		case cmp.Or(m.Estimator, spec.Full) != spec.Full:
			return problem.Refuse("step", "an adaptive step needs the full gradient")
		}
		for _, field := range []string{"batch", "sampling", "dual_step", "relaxation", "memory"} {
			if pos, written := m.Written[field]; written {
				return p.Spec.Errorf(pos, "an adaptive step takes no %s", field)
			}
		}
		return form.takes(p.H)
	},
	build: func(p *problem.Problem, m spec.Method) *method.Description {
		return adaptiveSplitting(p, preconditionerOf(m).dualStep)
	},
}

func adaptiveSplitting(p *problem.Problem, dualStep bool) *method.Description {
	b, s, z := p.Iterate, backtracking.New(p), p.X
	d := &method.Description{
		Name:      "dys with an adaptive step",
		Iteration: []string{"u = prox of gamma R at x - gamma g(x) - gamma L'y", "d = prox of tau H* at y + tau L u", "x = u - gamma L'(d - y); y = d"},
		Steps:     []string{backtracking.Rule},
		Cost:      "one full gradient an iteration, and half of one for each further trial",
	}
	product, passes := ir.F(1), 1.1 // gamma tau
	var pull scope.Vector
	if len(p.H) > 0 {
		z, pull = p.StateLike(p.X, "base", "where the gradient is taken"), p.StateLike(p.X, "pull", "L'y")
		z.Set(p.Restart, p.X)
		pull.Set(p.Restart, p.LAdjoint(p.Restart, p.Y))
		passes, d.Cost = 1.6, "one and a half full gradients an iteration, and half of one for each further trial"
		rule := "tau = 1 / gamma"
		if dualStep {
			product = p.Derive(p.Tune, "gammaTau", "the product of the two steps", ir.Ratio(ir.F(0.99), p.LSquaredNorm(), ir.F(1)))
			d.Name, rule = "pddy with an adaptive step", "tau = 0.99 / (gamma |L|²)"
		}
		d.Steps = append(d.Steps, rule)
	}
	s.Begin(p.Restart, z)
	p.Tune.Do(ir.Method(p.Monitor, "Pace", ir.F(passes)))
	b.Func.Threads = p.SweepsDominate()

	b.For("k", ir.I(0), p.Count, func(ir.Expr) {
		tangent := s.TangentAt(b, backtracking.Point{X: z, Images: s.Images})
		direction := tangent.Gradient
		if pull != nil {
			direction = direction.Plus(pull)
		}
		s.Run(b, tangent, func(step ir.Expr) scope.Vector {
			return p.ProxR(b, z.Minus(direction.Times(step)), step)
		}, func(u backtracking.Point, step ir.Expr, taken func()) {
			if pull == nil {
				s.Images.Set(b, u.Images)
				p.X.Set(b, u.X)
				taken()
				return
			}
			tau := b.Let("tau", ir.Div(product, step))
			dual := p.DualProx(b, p.Y.Plus(p.L(b, u.X).Times(tau)), tau).Let(b, "d")
			newPull := p.LAdjoint(b, dual).Let(b, "newPull")
			next, inside := s.Locate(b, u.X.Minus(newPull.Minus(pull).Times(step)).Let(b, "next")), ir.B(true)
			if s.MayLeaveDomain() {
				value, _ := s.ValueAt(b, next)
				inside = backtracking.Finite(value)
			}
			b.If(inside, func() {
				s.Images.Set(b, next.Images)
				z.Set(b, next.X)
				p.X.Set(b, u.X)
				pull.Set(b, newPull)
				p.Y.Set(b, dual)
				taken()
			})
		})
	})
	return d
}
