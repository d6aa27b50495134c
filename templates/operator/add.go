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
		l, norms := Linear{Sparsity: Local, Join: joinedBy(coneform.Affine.Plus)}, ir.F(0)
		for _, factors := range c.Op.Args["of"].Operators {
			part := New(c.Scope, factors)
			l.Parts, l.Sparsity, norms = append(l.Parts, part), min(l.Sparsity, part.Sparsity()), ir.Add(norms, ir.Sqrt(part.SquaredNorm()))
		}
		l.Bound, l.Explicit = ir.Square(norms), explicitParts("Add", l.Parts, c.In)
		sum := func(shape []ir.Expr, apply func(Product, *ir.Builder, string, scope.Array) scope.Array) func(*ir.Builder, scope.Array, ir.Expr) {
			return func(b *ir.Builder, dst scope.Array, src ir.Expr) {
				total := dst.Like(ir.F(0))
				for _, part := range l.Parts {
					total = total.Plus(apply(part, b, "part", scope.NewArray(shape, src)))
				}
				dst.Set(b, total)
			}
		}
		l.Forward, l.Backward = sum(c.In, Product.Apply), sum(c.Out, Product.Adjoint)
		return l
	},
})
