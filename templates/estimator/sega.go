package estimator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// SEGA remembers the last partial derivative h of each coordinate, and corrects h
// by the change in the drawn ones. Where a matrix acts on a matrix variable, a
// coordinate is a row of that. The intercept's derivative is always computed.
var _ = register(Definition{
	Name:   spec.SEGA,
	Fields: []string{"batch", "sampling"},
	Accepts: func(p *problem.Problem, m spec.Method) error {
		if m.Sampling == spec.Importance {
			return problem.Refuse("sampling", "it draws coordinates with equal chances, by uniform or shuffle")
		}
		if len(p.F) == 0 {
			return problem.Refuse("estimator", "there is no smooth term")
		}
		return p.RequireOneVariable("estimator")
	},
	Build: func(p *problem.Problem, m spec.Method) *Estimator {
		s := &sega{p: p, count: p.X[0].Size()}
		for _, t := range p.F {
			switch matrix := t.Operator.Matrix(); {
			case matrix != nil:
				s.count, s.width, s.cheap = matrix.Cols, matrix.Width, append(s.cheap, newColumns(p, t))
			case t.Hessian != nil && t.Direct():
				q := t.Hessian.Matrix
				s.count, s.width, s.cheap = q.Cols, q.Width, append(s.cheap, quadraticRows{t})
			default:
				s.rest = append(s.rest, t)
			}
		}
		s.draws, s.batch = newDraws(p, m, s.count)
		s.memory = p.State("h", "each partial derivative where it was last computed", p.X[0].Size())
		e := &Estimator{
			Gradient: s.estimate, Restart: s.restart, Stochastic: true, Passes: s.passes(),
			Rule: "1 / ((4 d/B - 3) nu)", Cost: s.cost(),
		}
		if nu := problem.Smoothness(p.F); nu != nil {
			e.Smoothness = p.Derive(p.Tune, "nu", "the smoothness of F", nu)
			e.InverseStep = ir.Mul(ir.Sub(ir.Mul(ir.F(4), ir.Div(s.count, s.batch)), ir.F(3)), e.Smoothness)
		}
		return e
	},
})

// differentiator gives single partial derivatives of one term, for less than its gradient costs.
type differentiator interface {
	// partials adds the intercept's derivative at x to g, and returns a way to get those of the coordinates.
	partials(b *ir.Builder, x, g scope.Vector) func(j ir.Expr) ir.Expr
	// passes returns the cost of so many partial derivatives at one point.
	passes(count ir.Expr) ir.Expr
	cost() string
}

type sega struct {
	p            *problem.Problem
	cheap        []differentiator
	rest         []*term.Term // the terms whose whole gradient is computed
	count, width ir.Expr      // of the coordinates; width is nil for single elements
	draws, batch ir.Expr
	memory       ir.Expr
}

func (s *sega) computesAll() bool {
	return len(s.cheap) == 0 || slices.ContainsFunc(s.rest, func(t *term.Term) bool { return t.Operator.HasMatrix() })
}

func (s *sega) passes() ir.Expr {
	if s.computesAll() {
		return ir.F(1)
	}
	passes := s.cheap[0].passes(s.batch)
	for _, c := range s.cheap[1:] {
		passes = ir.Max(passes, c.passes(s.batch))
	}
	return s.p.Derive(s.p.Tune, "estimateCost", "in passes", passes)
}

func (s *sega) cost() string {
	if s.computesAll() {
		return "one full gradient an iteration, as F has no cheaper partial derivatives"
	}
	return s.cheap[0].cost()
}

// restart leaves h at zero, unless x is a warm start, from which that would throw the method off.
func (s *sega) restart(b *ir.Builder, x scope.Vector) {
	p := s.p
	b.IfElse(p.Warm(), func() {
		x[0].Like(s.memory).Set(b, p.Gradient(b, p.F, x)[0].Array)
		p.Spend(b, ir.F(1))
	}, func() { b.Set(s.memory, ir.F(0)) })
}

func (s *sega) estimate(b *ir.Builder, x scope.Vector) scope.Vector {
	x = slices.Clone(x)
	x[0].Array = x[0].Like(x[0].Stored(b, "x"))
	g := s.p.Gradient(b, s.rest, x)
	rest := ir.F(0)
	if !g[0].IsZero() {
		rest = g[0].Stored(b, "rest")
	}
	g[0].Array = g[0].Like(s.memory)
	g = g.Copy(b, "g")
	var partials []func(j ir.Expr) ir.Expr
	for _, c := range s.cheap {
		partials = append(partials, c.partials(b, x, g))
	}
	b.For("draw", ir.I(0), s.batch, func(ir.Expr) {
		j := ir.NewLocal("j", ir.Int)
		b.Do(ir.Method(s.draws, "Index"), j)
		sum := entry(rest, j, s.width)
		for _, partial := range partials {
			sum = ir.Add(sum, partial(j))
		}
		fresh, h := b.Let("fresh", sum), entry(s.memory, j, s.width)
		b.Add(entry(g[0].View(), j, s.width), ir.Mul(ir.Div(s.count, s.batch), ir.Sub(fresh, h)))
		b.Set(h, fresh)
	})
	return g
}

// entry returns row i of a table that has width columns, or element i if width is nil.
func entry(table, i, width ir.Expr) ir.Expr {
	if width != nil {
		return ir.Slice(table, ir.Mul(i, width), width)
	}
	return ir.At(table, i)
}
