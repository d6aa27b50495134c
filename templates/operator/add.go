package operator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// Add is the operator add.
var Add = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "add", Meaning: "the sum of the results of several operators",
		Fields: []spec.Field{{Name: "of", Type: spec.OperatorsField, Doc: "[] is the identity", Required: true}},
		Shape: func(op *spec.Operator, c spec.Checker) (out spec.Shape) {
			for _, part := range op.Args["of"].Operators {
				switch shape, pos := resultOf(part, op); {
				case shape == nil:
					return nil
				case out == nil:
					out = shape
				case !out.Equal(shape):
					c.Errorf(pos, "the parts of add must have one shape, but %s follows %s", shape, out)
					return nil
				}
			}
			return out
		},
	},
	Define: func(c *Context) Linear {
		l := Linear{Sparsity: Local, Join: joinedBy(coneform.Affine.Plus)}
		for _, factors := range c.Op.Args["of"].Operators {
			part := New(c.Scope, factors)
			l.Parts, l.Sparsity = append(l.Parts, part), min(l.Sparsity, part.Sparsity())
		}
		l.Bound, l.Explicit = boundOfSum(l.Parts), explicitParts("Add", l.Parts, c.In)
		sum := func(in, out []ir.Expr, apply func(Product, *ir.Builder, string, scope.Array) scope.Array) func(*ir.Builder, string, scope.Array) scope.Array {
			return func(b *ir.Builder, name string, x scope.Array) scope.Array {
				x, total := scope.NewArray(in, x.Stored(b, "arg")), scope.NewArray(out, ir.F(0))
				for _, part := range l.Parts {
					// A scalar goes last either way, so that a stencil reads what is already stored.
					factor, rest := part.withoutScalars()
					total = total.Plus(apply(rest, b, "part", x).Times(factor))
				}
				return total.Let(b, name)
			}
		}
		l.Inline, l.InlineAdjoint = sum(c.In, c.Out, Product.Apply), sum(c.Out, c.In, Product.Adjoint)
		return l
	},
})

// withoutScalars returns the product of the factors of p that are scalars, and the others.
func (p Product) withoutScalars() (factor ir.Expr, rest Product) {
	factor = ir.F(1)
	for _, l := range p {
		if l.Factor != nil && ir.LenOf(l.Factor) == nil {
			factor = ir.Mul(factor, l.Factor)
		} else {
			rest = append(rest, l)
		}
	}
	return factor, rest
}
