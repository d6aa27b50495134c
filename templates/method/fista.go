package method

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// FISTA is the accelerated proximal gradient method. It drops its momentum
// whenever a step turns against it, which makes it adapt to strong convexity.
var _ = register(Definition{
	Algorithm: spec.FISTA,
	Fields:    []string{"estimator", "step"},
	Build: func(p *problem.Problem, m spec.Method) (*Description, error) {
		if len(p.H) > 0 {
			return nil, problem.Refuse("algorithm", "it takes one prox, and %v has none that merges into it", p.H[0])
		}
		if m.Estimator != "" && m.Estimator != spec.Full {
			return nil, problem.Refuse("estimator", "its momentum needs the full gradient")
		}
		p.Iterate.Func.Threads = p.SweepsDominate()
		if m.Step == nil && !slices.ContainsFunc(p.F, isAnisotropic) {
			return proximalStep(p), nil
		}
		f := newFISTA(p)
		if m.AdaptiveStep || m.Step == nil && slices.ContainsFunc(p.F, func(t *term.Term) bool { return t.Smoothness == nil }) {
			return f.searching(), nil
		}
		return f.fixed(m), nil
	},
})

// isAnisotropic reports whether the Hessian of t may be anything but a multiple of the identity.
func isAnisotropic(t *term.Term) bool {
	if t.Smoothness != nil && ir.Is(t.Smoothness, 0) {
		return false
	}
	distorts := slices.ContainsFunc(t.Operator, func(l *operator.Linear) bool { return !l.Orthogonal })
	return !t.Is(term.LeastSquares) && !t.Is(term.SquaredL2) || distorts || t.Shifted || t.Spec.Weights != nil
}

// proximalStep is FISTA where F is a squared distance, so that its first step is the answer.
func proximalStep(p *problem.Problem) *Description {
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
	d := &Description{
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

func (f *fista) fixed(m spec.Method) *Description {
	b, one := f.Iterate, ir.F(1)
	nu, err := f.Smoothness(f.F)
	var gamma ir.Expr
	rule := "gamma = 1 / nu"
	if m.Step == nil {
		gamma = f.Derive(f.Tune, "gamma", "the step", ir.Ratio(one, nu, one))
	} else {
		gamma, rule = f.Number(*m.Step, spec.Positive, "gamma"), "gamma = "+scope.Describe(*m.Step)
	}
	if m.Step != nil && err == nil { // momentum is stable up to 4/3, which leaves room for the margin in nu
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
func (f *fista) searching() *Description {
	b, s := f.Iterate, newBacktracking(f.Problem)
	earlier := f.StateLike(s.images, "previousImage", "the same at the point before")
	s.restart(f.Restart, f.X)
	earlier.Set(f.Restart, s.images)
	f.restart()
	f.Tune.Do(ir.Method(f.Monitor, "Pace", ir.F(1.1)))
	b.For("k", ir.I(0), f.Count, func(ir.Expr) {
		beta := f.momentum(b, s.growth)
		y := extrapolated(f.X, f.previous, beta).Let(b, "y")
		tangent := s.tangent(b, smoothPoint{y, extrapolated(s.images, earlier, beta).Let(b, "yImage")})
		if s.mayLeaveDomain() {
			b.If(ir.And(ir.Not(isFinite(tangent.value)), ir.Less(ir.F(0), beta)), func() {
				b.Comment("The momentum led out of the domain of F.")
				b.Set(f.t, ir.F(0))
				b.Continue()
			})
		}
		s.search(b, tangent, func(step ir.Expr) scope.Vector {
			return f.ProxR(b, y.Minus(tangent.gradient.Times(step)), step)
		}, func(to smoothPoint, _ ir.Expr, taken func()) {
			earlier.Set(b, s.images)
			s.images.Set(b, to.images)
			f.advance(b, y, to.x)
			taken()
		})
	})
	return describeFISTA(backtrackingRule, "one full gradient and one prox an iteration; half a gradient and a prox for each further trial")
}

func describeFISTA(rule, cost string) *Description {
	return &Description{
		Name: string(spec.FISTA), Steps: []string{rule}, Cost: cost,
		Iteration: []string{
			"t+ = (1 + sqrt(1 + 4 t²)) / 2",
			"y = x + max(t - 1, 0) / t+ (x - previous)",
			"u = prox of gamma R at y - gamma g(y)",
			"t = t+, or 0 if (y - u)'(u - x) > 0; previous = x; x = u",
		},
	}
}
