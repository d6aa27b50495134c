package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// Monotone is the term monotone.
var Monotone = register(Definition{
	TermKind: spec.TermKind{Name: "monotone", Formula: "z[i] <= z[i+1]", Prox: true, Constraint: true, Check: needsAxes(1, "a vector")},
	Define:   func(c *Context) Function { return c.Rising(c.Size()) },
})

// Rising returns the constraint that n elements never fall.
func (c *Context) Rising(n ir.Expr) Function {
	steps, zero, scratch := ir.Sub(n, ir.I(1)), ir.F(0), c.scratch(n)
	c.Build.Do(ir.Method(scratch, "Share", c.Pool))
	head := func(v ir.Expr) ir.Expr { return ir.Slice(v, ir.I(0), steps) }
	tail := func(v ir.Expr) ir.Expr { return ir.Slice(v, ir.I(1), steps) }
	return Function{
		Joint: runtimeSet("Monotone", []ir.Expr{scratch}, nil).inMetric("Monotone", nil, scratch), Geometry: Conic | Ordinal,
		InteriorForm: func(program Cones, t *Term, form ir.Expr) Dual {
			rises := operator.Form("Product", operator.Form("Diff", n, ir.I(1), ir.I(1)), form)
			y := program.Bound(rises, steps, zero, ir.Inf(1), ir.Sub(tail(t.Offset), head(t.Offset)))
			return func(b *ir.Builder) ir.Expr {
				dual := b.Temp("dual", n)
				b.Set(dual, zero)
				b.Add(tail(dual), y)
				b.Add(head(dual), ir.Neg(y))
				return dual
			}
		},
		Multipliers: PairMultipliers,
		ConeForm:    set(func(m *coneform.Model, z coneform.Affine) { m.AtMost(z.Slice(ir.I(0), steps), z.Slice(ir.I(1), steps)) }),
	}
}

// PairMultipliers returns the multiplier of each z[i] <= z[i+1]. Each element of
// the normal y is the multiplier of the next pair less that of the pair before.
func PairMultipliers(b *ir.Builder, y scope.Array) scope.Array {
	pairs := ir.Sub(y.Size(), ir.I(1))
	normal, multipliers, sum := y.Stored(b, "normal"), b.Temp("multipliers", pairs), b.Let("sum", ir.F(0))
	b.For("i", ir.I(0), pairs, func(i ir.Expr) {
		b.Add(sum, ir.At(normal, i))
		b.Set(ir.At(multipliers, i), ir.Max(sum, ir.F(0)))
	})
	return scope.NewArray([]ir.Expr{pairs}, multipliers)
}
