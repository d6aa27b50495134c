package licosgd

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/method/dys"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

func acceptsGram(p *problem.Problem, m spec.Method) error {
	switch {
	case !m.Gram:
		return nil
	case len(p.H) > 1:
		return problem.Refuse("gram", "it takes one W and one c; add those of several constraints up")
	case len(p.H) == 1 && !slices.Equal(p.H[0].Shape, p.X[0].Shape):
		return p.Spec.Errorf(m.At("gram"), "W = L'L must be square, but the operator of %v takes the shape %v to %v",
			p.H[0], p.Blocks[0].Shape, p.H[0].Spec.Shape)
	}
	return p.RequireOneVariable("gram")
}

// fromGram is PriLiCoSGD where the spec's one constraint is Wx = c. The iteration
// never forms duals, so the stopping check first finds a y with Wy = a.
func fromGram(p *problem.Problem, m spec.Method, formulas []string) *method.Description {
	budget := p.State("products", "with W, since the last check", nil)
	d, a := dys.Constrained{
		Formulas: formulas, DropsY: true,
		Norm: func(p *problem.Problem) ir.Expr { return ir.Sqrt(p.LSquaredNorm()) },
		Ascend: func(b *ir.Builder, _ *problem.Problem, a, unmet scope.Vector) {
			a[0].Set(b, a[0].Plus(unmet[0].Array))
			b.Add(budget, ir.F(1))
		},
	}.Write(p, m)
	requireGram(p)
	p.Restart.Set(budget, ir.F(0))
	recoverDuals(p, a[0].Array, budget)
	d.Cost += "; one product with W, and up to as many again in the stopping checks"
	return d
}

// requireGram tries W on a vector, to catch an operator that is L and not L'L.
func requireGram(p *problem.Problem) {
	b, x, w := *p.Prepare, p.X[0].Array, p.H[0].Operator
	if w.Tuned() {
		b = *p.Tune
	}
	b.Elem = ir.Float
	turns := ir.Mul(ir.F(0.6180339887498949), ir.Square(ir.Add(ir.Position{Len: x.Size()}, ir.F(1))))
	v := x.Like(ir.Sub(ir.Sub(turns, ir.Floor(turns)), ir.F(0.5))).Let(&b, "probe")
	forward, backward := w.Apply(&b, "forward", v), w.Adjoint(&b, "backward", v)
	skew, size := forward.Minus(backward).SquaredNorm(&b, "skew"), forward.SquaredNorm(&b, "size")
	b.Require(ir.And(ir.LessEq(skew, ir.Mul(ir.F(1e-10), size)), ir.LessEq(ir.F(0), forward.Hadamard(v).Sum(&b, "form"))),
		"with gram, the operator of "+scope.Escape(p.H[0].String())+" must be symmetric and positive semidefinite")
}

// recoverDuals has the check bring W Y closer to a by conjugate residuals, which
// need far fewer products than the iteration took to move a. Any Y gives a valid bound.
func recoverDuals(p *problem.Problem, a scope.Array, budget ir.Expr) {
	b, w, y := p.Func("recoverDuals", "solves W y = a, as far as the stopping check needs it."), p.H[0].Operator, p.Y[0].Array
	b.Elem = ir.Float
	floor := ir.Mul(ir.F(64*p.StorageEpsilon()), ir.Sqrt(p.LSquaredNorm()))
	r := a.Minus(w.Apply(b, "wy", y)).Copy(b, "r")
	direction, image := r.Like(ir.F(0)).Copy(b, "direction"), r.Like(ir.F(0)).Copy(b, "image")
	enough := b.Let("enough", ir.Mul(ir.F(1e-8), r.SquaredNorm(b, "squares")))
	before := b.Let("before", ir.Inf(1))
	b.For("k", ir.I(0), ir.ToInt(budget), func(ir.Expr) {
		wr := w.Apply(b, "wr", r)
		left, energy := r.SquaredNorm(b, "left"), r.Hadamard(wr).Sum(b, "energy")
		b.Comment("What rounding has put outside the range of W cannot be removed.")
		b.If(ir.Not(ir.And(ir.Less(enough, left), ir.Less(ir.Mul(floor, left), energy))), b.Break)
		beta := b.Let("beta", ir.Div(energy, before))
		direction.Set(b, r.Plus(direction.Times(beta)))
		image.Set(b, wr.Plus(image.Times(beta)))
		alpha := b.Let("alpha", ir.Ratio(energy, image.SquaredNorm(b, "imageSquares"), ir.F(0)))
		y.Set(b, y.Plus(direction.Times(alpha)))
		r.Set(b, r.Minus(image.Times(alpha)))
		b.Set(before, energy)
		if w[0].Costly {
			p.Spend(b, ir.F(0.5))
		}
	})
	b.Set(budget, ir.F(0))
	p.Check.Invoke(b.Func)
}
