package operator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Diagonal is the operator diagonal.
var Diagonal = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "diagonal", Meaning: "z[i] = values[i] x[i]", Shape: sameShape,
		Fields: []spec.Field{{Name: "values", Type: spec.ElementField, Doc: "a factor for each element", Required: true}},
	},
	Define: func(c *Context) Linear { return c.multiplication(c.Number("values")) },
})

// Scale is the operator scale.
var Scale = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "scale", Meaning: "z = factor x", Shape: sameShape,
		Fields: []spec.Field{{Name: "factor", Type: spec.ScalarField, Required: true}},
	},
	Define: func(c *Context) Linear { return c.multiplication(c.Number("factor")) },
})

func (c *Context) multiplication(factor ir.Expr) Linear {
	times := func(b *ir.Builder, dst scope.Array, src ir.Expr) { dst.Set(b, dst.Like(ir.Mul(factor, src))) }
	l := Linear{Forward: times, Backward: times, Factor: factor, Bound: ir.Square(factor)}
	if ir.LenOf(factor) == nil {
		if l.Tight = l.Bound; c.Spec.Formulas != nil { // there it is mostly the sign of a summand, which needs no sweep
			l.Inline = func(_ *ir.Builder, _ string, x scope.Array) scope.Array { return x.Times(factor) }
			l.InlineAdjoint = l.Inline
		}
	} else {
		l.Bound = c.Derive(c.Prepare, "diagonalNorm", "the largest squared factor", c.Prepare.Max("largest", l.Bound))
	}
	return l
}
