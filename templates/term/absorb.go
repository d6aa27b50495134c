package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// onX returns t as the function f of x itself, into which its operator and offset have gone.
func (t *Term) onX(f Function) *Term {
	if t.Constraint() {
		f.Floor = ir.F(0)
	}
	return &Term{
		Function: f, Context: t.Context, Spec: t.Spec, Shape: t.Operator[0].In, Absorbed: t,
		Scale: t.Scale, Weights: ir.F(1), Offset: ir.F(0),
	}
}

// Differenced reports whether the argument of t is the first differences of a vector x.
func (t *Term) Differenced() bool {
	if len(t.Operator) != 1 || len(t.Operator[0].In) != 1 || t.Shifted || !ir.Is(t.Offset, 0) {
		return false
	}
	l := t.Operator[0]
	return l.Is(operator.Gradient) || l.Is(operator.Diff) && l.Spec.Args["order"].Int == 1
}

// AsTotalVariation returns a Differenced sum of magnitudes as a function of x, with the direct prox.
func (t *Term) AsTotalVariation() *Term {
	c, n := t.Context, t.Operator[0].In[0]
	weights := c.WeightsArgument()
	if c.Weights() != nil {
		weights = ir.Slice(weights, ir.I(0), ir.Sub(n, ir.I(1)))
	}
	return t.onX(Function{
		Joint: runtimeNorm("TotalVariation", []ir.Expr{weights, c.scratch(n)}, []ir.Expr{weights}),
		Floor: ir.F(0), Geometry: Conic | Ordinal,
	})
}

// AsMonotone returns Differenced nonnegative as a constraint on x.
func (t *Term) AsMonotone() *Term { return t.onX(rising(t.Context, t.Operator[0].In[0])) }

// WithFactor returns a term with Formulas, whose operator has a Factor, as a function of x.
func (t *Term) WithFactor() *Term {
	d, zero := t.Operator.Factor(), ir.F(0)
	inner := func(formula ir.Expr) ir.Expr {
		return ir.Substitute(formula, map[ir.Expr]ir.Expr{Z: ir.Sub(ir.Mul(d, Z), t.Offset), T: ir.Mul(T, ir.Square(d))})
	}
	f := Function{
		Each: &Formulas{
			Value: inner(t.Each.Value), Violation: inner(t.Each.Violation),
			Prox: ir.Select(ir.Equal(d, zero), Z, ir.Div(ir.Add(inner(t.Each.Prox), t.Offset), d)),
		},
		Floor: t.Floor, Partial: t.Partial,
	}
	if ir.Is(t.Offset, 0) {
		f.Zeros, f.Geometry = t.Zeros, t.Geometry&(Conic|Unsigned)
	}
	scaled := t.onX(f)
	scaled.Weights = t.Weights
	return scaled
}

// WithTightOperator returns a term whose operator L has L L' = a I as a function of x.
// Its prox acts within the row space of L, and leaves the rest of x as it is.
func (t *Term) WithTightOperator() *Term {
	l, a := t.Operator, t.Operator.Tight()
	measure := func(of func(*ir.Builder, scope.Array) ir.Expr) func(*ir.Builder, scope.Array) ir.Expr {
		return func(b *ir.Builder, x scope.Array) ir.Expr { return of(b, l.Apply(b, "z", x)) }
	}
	f := Function{Joint: &Routines{Prox: func(b *ir.Builder, v scope.Array, step ir.Expr) scope.Array {
		v = v.Let(b, "v")
		z := l.Apply(b, "z", v)
		moved := l.Adjoint(b, "moved", t.Prox(b, z, ir.Mul(a, step)))
		if l.Orthogonal() {
			return moved
		}
		// Taking the old part out first leaves a selected element exactly as the prox set it.
		inverse := b.Let("inverse", ir.Ratio(ir.F(1), a, ir.F(0)))
		return v.Minus(l.Adjoint(b, "old", z).Times(inverse)).Let(b, "rest").Plus(moved.Times(inverse))
	}}}
	if t.Constraint() {
		f.Joint.Violation = measure(t.Violation)
	} else {
		f.Joint.Value = measure(t.Value)
	}
	if t.Floor != nil && ir.Is(t.Floor, 0) {
		f.Floor = t.Floor
	}
	if t.Has(Conic) {
		f.Geometry = Conic
	}
	whole := t.onX(f)
	whole.Scale = ir.F(1)
	return whole
}
