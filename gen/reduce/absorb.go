package reduce

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Absorption returns the rewrite that makes t a function of its block itself, or nil.
func Absorption(t *term.Term) *Rewrite {
	if t.Added != nil {
		return nil
	}
	for _, r := range []*Rewrite{&totalVariation, &monotone, &factor, &orthogonal, &tight} {
		if r.Accepts(t) {
			return r
		}
	}
	return nil
}

// onBlock returns t as the function f of its block, into which its operator and offset have gone.
func onBlock(t *term.Term, f term.Function) *term.Term {
	if t.Constraint() {
		f.Floor = ir.F(0)
	}
	return &term.Term{
		Function: f, Context: t.Context, Spec: t.Spec, Block: t.Block, Shape: t.Operator[0].In, Absorbed: t,
		Scale: t.Scale, Weights: ir.F(1), Offset: ir.F(0),
	}
}

// differenced reports whether the argument of t is the first differences of a vector.
func differenced(t *term.Term) bool {
	if len(t.Operator) != 1 || len(t.Operator[0].In) != 1 || !ir.Is(t.Offset, 0) {
		return false
	}
	l := t.Operator[0]
	return l.Is(operator.Gradient) || l.Is(operator.Diff) && l.Spec.Args["order"].Int == 1
}

var totalVariation = Rewrite{
	Rule: "is total variation in one dimension, which has a direct prox",
	Accepts: func(t *term.Term) bool {
		if !differenced(t) {
			return false
		}
		if t.Is(term.GroupL2) {
			groups := t.Spec.Args["groups"].Groups
			return len(t.Shape) == 2 && groups.Form == spec.AxisGroups && groups.Axis == 0
		}
		return t.SumsMagnitudes() || t.Is(term.TotalVariation)
	},
	Apply: func(t *term.Term) *term.Term { return onBlock(t, t.Context.TotalVariation1D(t.Operator[0].In[0])) },
}

var monotone = Rewrite{
	Rule:    "says that x is monotone, which has a direct projection",
	Accepts: func(t *term.Term) bool { return differenced(t) && ir.Is(t.Lower, 0) && t.Upper == ir.Inf(1) },
	Apply:   func(t *term.Term) *term.Term { return onBlock(t, t.Context.Rising(t.Operator[0].In[0])) },
	Invert: func(b *ir.Builder, t *term.Term, y scope.Array) scope.Array {
		pairs := term.PairMultipliers(b, y)
		normal := b.Temp("normal", scope.Product(t.Shape))
		b.Set(normal, ir.F(0)) // a gradient has one more element, which is always 0
		b.Set(ir.Slice(normal, ir.I(0), pairs.Size()), ir.Neg(pairs.View()))
		return scope.NewArray(t.Shape, normal)
	},
}

var factor = Rewrite{
	Rule:    "still acts by element, so its prox takes in the scaling",
	Accepts: func(t *term.Term) bool { return t.Each != nil && t.Operator.Factor() != nil },
	Apply: func(t *term.Term) *term.Term {
		d, zero := t.Operator.Factor(), ir.F(0)
		inner := func(formula ir.Expr) ir.Expr {
			return ir.Substitute(formula, map[ir.Expr]ir.Expr{term.Z: ir.Sub(ir.Mul(d, term.Z), t.Offset), term.T: ir.Mul(term.T, ir.Square(d))})
		}
		f := term.Function{
			Each: &term.Formulas{
				Value: inner(t.Each.Value), Violation: inner(t.Each.Violation),
				Prox: ir.Select(ir.Equal(d, zero), term.Z, ir.Div(ir.Add(inner(t.Each.Prox), t.Offset), d)),
			},
			Floor: t.Floor, Partial: t.Partial,
		}
		if ir.Is(t.Offset, 0) {
			f.Zeros, f.Geometry = t.Zeros, t.Geometry&(term.Conic|term.Unsigned)
		}
		scaled := onBlock(t, f)
		scaled.Weights = t.Weights
		return scaled
	},
	Invert: func(_ *ir.Builder, t *term.Term, y scope.Array) scope.Array {
		return y.With(y.Like(t.Operator.Factor()), func(y, d ir.Expr) ir.Expr { return ir.Select(ir.Equal(d, ir.F(0)), ir.F(0), ir.Div(y, d)) })
	},
}

// The next two refuse a function with a domain, since the way there and back may round a point out of it.

var orthogonal = Rewrite{
	Rule:    "has an orthogonal operator, so its prox is taken in that basis",
	Accepts: func(t *term.Term) bool { return !t.Partial && t.Operator.Orthogonal() },
	Apply:   inRowSpace, Invert: outOfRowSpace,
}

var tight = Rewrite{
	Rule:    "has an operator with orthogonal rows of one length, so its prox is taken in their span",
	Accepts: func(t *term.Term) bool { return !t.Partial && t.Operator.Tight() != nil },
	Apply:   inRowSpace, Invert: outOfRowSpace,
}

// inRowSpace absorbs an operator L with L L' = a I. The prox acts within the row space
// of L, and leaves the rest as it is (Beck, First-Order Methods in Optimization, theorem 6.15).
func inRowSpace(t *term.Term) *term.Term {
	l, a := t.Operator, t.Operator.Tight()
	measure := func(of func(*ir.Builder, scope.Array) ir.Expr) func(*ir.Builder, scope.Array) ir.Expr {
		return func(b *ir.Builder, x scope.Array) ir.Expr { return of(b, l.Apply(b, "z", x)) }
	}
	f := term.Function{Joint: &term.Routines{Prox: func(b *ir.Builder, v scope.Array, step ir.Expr) scope.Array {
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
	if t.Has(term.Conic) {
		f.Geometry = term.Conic
	}
	whole := onBlock(t, f)
	whole.Scale = ir.F(1)
	return whole
}

func outOfRowSpace(b *ir.Builder, t *term.Term, y scope.Array) scope.Array {
	return t.Operator.Apply(b, "normal", y).Times(ir.Ratio(ir.F(1), t.Operator.Tight(), ir.F(0)))
}
