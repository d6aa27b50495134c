// Package fista writes the accelerated proximal gradient method (Beck and Teboulle, 2009). It drops its
// momentum whenever a step turns against it, which makes it adapt to strong convexity (O'Donoghue and Candès, 2015).
package fista

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/method/internal/backtracking"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Method is the algorithm fista.
var Method = method.Definition{
	Algorithm:         spec.FISTA,
	Fields:            []string{"estimator", "step"},
	TakesListedGroups: true,
	Accepts: func(p *problem.Problem, m spec.Method) error {
		if len(p.H) > 0 {
			return problem.Refuse("algorithm", "it takes one prox, and %v has none that merges into it", p.H[0])
		}
		if m.Estimator != "" && m.Estimator != spec.Full {
			return problem.Refuse("estimator", "its momentum needs the full gradient")
		}
		return nil
	},
	Build: func(p *problem.Problem, m spec.Method) *method.Description {
		p.Iterate.Func.Threads = p.SweepsDominate()
		if m.Step == nil && len(p.Variables(p.X)) == 1 && !slices.ContainsFunc(p.F, isAnisotropic) {
			return proximalStep(p)
		}
		if diagonal, ok := findMetric(p); ok && m.Step == nil {
			return diagonal.step(p)
		}
		f := newFISTA(p)
		if m.AdaptiveStep || m.Step == nil && problem.RequireSmoothness(p.F) != nil {
			return f.searching()
		}
		return f.fixed(m)
	},
}

// isAnisotropic reports whether the Hessian of t may be anything but a multiple of the identity.
func isAnisotropic(t *term.Term) bool {
	if t.Smoothness != nil && ir.Is(t.Smoothness, 0) {
		return false
	}
	distorts := slices.ContainsFunc(t.Operator, func(l *operator.Linear) bool { return !l.Orthogonal })
	return !t.SquaredDistance() || distorts || t.Added != nil || t.Spec.Weights != nil
}

// proximalStep is FISTA where F is a squared distance, so that its first step is the answer.
func proximalStep(p *problem.Problem) *method.Description {
	b, nu := p.Iterate, ir.F(0)
	for _, t := range p.F {
		nu = ir.Add(nu, t.Lipschitz())
	}
	gamma := p.Derive(p.Tune, "gamma", "the step", ir.Ratio(ir.F(1), nu, ir.F(1)))
	if ir.Is(nu, 0) { // nothing sets the scale, and longer steps only come closer
		gamma = p.State("gamma", "the step", nil)
		p.Restart.Set(gamma, ir.F(1))
	}
	b.For("k", ir.I(0), p.Count, func(ir.Expr) {
		p.X.Set(b, p.ProxR(b, p.X.Minus(p.Gradient(b, p.F, p.X).Times(gamma)), gamma).Let(b, "u"))
		if ir.Is(nu, 0) {
			b.Set(gamma, ir.Min(ir.Mul(ir.F(2), gamma), ir.F(1e8)))
		}
	})
	p.Spend(b, p.Count)
	d := &method.Description{
		Name: string(spec.FISTA), Iteration: []string{"x = prox of gamma R at x - gamma g(x)"},
		Steps: []string{"gamma = 1 / nu, which is exact, as F is a squared distance"}, Cost: "one prox",
	}
	if ir.Is(nu, 0) {
		d.Steps, d.Cost = []string{"gamma doubles from 1, as F has no curvature"}, "one prox an iteration"
	}
	return d
}

type fista struct {
	*problem.Problem
	t        ir.Expr
	previous scope.Vector
}

func newFISTA(p *problem.Problem) *fista {
	return &fista{p, p.State("t", "grows with the momentum", nil), p.StateLike(p.X, "previous", "the point before x")}
}

func (f *fista) restart() {
	f.Restart.Set(f.t, ir.F(0))
	f.previous.Set(f.Restart, f.X)
}

// momentum advances t, for a step that is growth times the last, and returns the weight of the last move.
func (f *fista) momentum(b *ir.Builder, growth ir.Expr) ir.Expr {
	one := ir.F(1)
	next := b.Let("next", ir.Mul(ir.F(0.5), ir.Add(one, ir.Sqrt(ir.Add(one, ir.Div(ir.Mul(ir.F(4), ir.Square(f.t)), growth))))))
	beta := b.Let("beta", ir.Div(ir.Max(ir.Sub(f.t, one), ir.F(0)), next))
	b.Set(f.t, next)
	return beta
}

func extrapolated(x, previous scope.Vector, beta ir.Expr) scope.Vector {
	return x.Plus(x.Minus(previous).Times(beta))
}

// advance moves to u, the step from y.
func (f *fista) advance(b *ir.Builder, y, u scope.Vector) {
	against := y.Minus(u).Dot(b, "against", u.Minus(f.X))
	f.previous.Set(b, f.X)
	f.X.Set(b, u)
	b.Set(f.t, ir.Select(ir.Less(ir.F(0), against), ir.F(0), f.t))
}

func (f *fista) fixed(m spec.Method) *method.Description {
	b, one := f.Iterate, ir.F(1)
	nu := problem.Smoothness(f.F)
	var gamma ir.Expr
	rule := "gamma = 1 / nu"
	if m.Step == nil {
		gamma = f.Derive(f.Tune, "gamma", "the step", ir.Ratio(one, nu, one))
	} else {
		gamma, rule = f.Number(*m.Step, spec.Positive, "gamma"), "gamma = "+scope.Describe(*m.Step)
	}
	if m.Step != nil && nu != nil { // momentum is stable up to 4/3, which leaves room for the margin in nu
		f.Require(f.Tune, m.At("step"), ir.Less(ir.Mul(gamma, nu), ir.F(4.0/3)),
			"the step is %g, but must be below %g, as the smooth part's gradient has the Lipschitz constant %g", gamma, ir.Div(ir.F(4.0/3), nu), nu)
	}
	f.restart()
	f.Tune.Do(ir.Method(f.Monitor, "Pace", one))
	b.For("k", ir.I(0), f.Count, func(ir.Expr) {
		y := extrapolated(f.X, f.previous, f.momentum(b, one)).Let(b, "y")
		f.advance(b, y, f.ProxR(b, y.Minus(f.Gradient(b, f.F, y).Times(gamma)), gamma).Let(b, "u"))
	})
	f.Spend(b, f.Count)
	return describeFISTA(rule, "one full gradient and one prox an iteration")
}

// searching extrapolates the arguments of F's terms along with x, so that a step that passes at once costs one pass.
func (f *fista) searching() *method.Description {
	b, s := f.Iterate, backtracking.New(f.Problem)
	earlier := f.StateLike(s.Images, "previousImage", "the same at the point before")
	s.Begin(f.Restart, f.X)
	earlier.Set(f.Restart, s.Images)
	f.restart()
	f.Tune.Do(ir.Method(f.Monitor, "Pace", ir.F(1.1)))
	b.For("k", ir.I(0), f.Count, func(ir.Expr) {
		beta := f.momentum(b, s.Growth)
		y := extrapolated(f.X, f.previous, beta).Let(b, "y")
		tangent := s.TangentAt(b, backtracking.Point{X: y, Images: extrapolated(s.Images, earlier, beta).Let(b, "yImage")})
		if s.MayLeaveDomain() {
			b.If(ir.And(ir.Not(backtracking.Finite(tangent.Value)), ir.Less(ir.F(0), beta)), func() {
				b.Comment("The momentum led out of the domain of F.")
				b.Set(f.t, ir.F(0))
				b.Continue()
			})
		}
		s.Run(b, tangent, func(step ir.Expr) scope.Vector {
			return f.ProxR(b, y.Minus(tangent.Gradient.Times(step)), step)
		}, func(to backtracking.Point, _ ir.Expr, taken func()) {
			earlier.Set(b, s.Images)
			s.Images.Set(b, to.Images)
			f.advance(b, y, to.X)
			taken()
		})
	})
	return describeFISTA(backtracking.Rule, "one full gradient and one prox an iteration; half a gradient and a prox for each further trial")
}

func describeFISTA(rule, cost string) *method.Description {
	return &method.Description{
		Name: string(spec.FISTA), Steps: []string{rule}, Cost: cost,
		Iteration: []string{
			"t+ = (1 + sqrt(1 + 4 t²)) / 2",
			"y = x + max(t - 1, 0) / t+ (x - previous)",
			"u = prox of gamma R at y - gamma g(y)",
			"t = t+, or 0 if (y - u)'(u - x) > 0; previous = x; x = u",
		},
	}
}
