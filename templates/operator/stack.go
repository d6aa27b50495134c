package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Stack is the operator stack.
var Stack = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "stack", Meaning: "the results of several operators, joined along the first axis",
		Fields: []spec.Field{{Name: "of", Type: spec.OperatorsField, Doc: "[] is the identity", Required: true}},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			var out spec.Shape
			for _, part := range op.Args["of"].Operators {
				switch shape, pos := resultOf(part, op); {
				case shape == nil:
					return nil
				case out == nil:
					out = slices.Clone(shape)
				case out[1:].Equal(shape[1:]):
					out[0] = out[0].Plus(shape[0])
				default:
					c.Errorf(pos, "the parts of a stack may differ only along the first axis, but %s follows %s", shape, out)
					return nil
				}
			}
			return out
		},
	},
	Define: func(c *Context) Linear {
		l := Linear{Bound: ir.F(0)}
		var starts, lengths []ir.Expr
		end := ir.I(0)
		for _, factors := range c.Op.Args["of"].Operators {
			part, length := New(c.Scope, factors), scope.Product(c.In)
			if len(part) > 0 {
				length = scope.Product(part[len(part)-1].Out)
			}
			l.Parts, l.Bound = append(l.Parts, part), ir.Add(l.Bound, part.SquaredNorm())
			starts, lengths, end = append(starts, end), append(lengths, length), ir.Add(end, length)
		}
		l.Explicit = explicitParts("Stack", l.Parts, c.In)
		l.Forward = func(b *ir.Builder, dst scope.Array, x ir.Expr) {
			for k, part := range l.Parts {
				z := part.Apply(b, "part", scope.NewArray(c.In, x))
				z.Like(ir.Slice(dst.View(), starts[k], lengths[k])).Set(b, z)
			}
		}
		l.Backward = func(b *ir.Builder, dst scope.Array, y ir.Expr) {
			sum := dst.Like(ir.F(0))
			for k, part := range l.Parts {
				shape := c.In
				if len(part) > 0 {
					shape = part[len(part)-1].Out
				}
				sum = sum.Plus(part.Adjoint(b, "part", scope.NewArray(shape, ir.Slice(y, starts[k], lengths[k]))))
			}
			dst.Set(b, sum)
		}
		return l
	},
})

// resultOf returns the shape that one part of op gives, and where that is written.
func resultOf(part []*spec.Operator, op *spec.Operator) (spec.Shape, spec.Pos) {
	if len(part) == 0 {
		return op.In, op.Pos
	}
	return part[len(part)-1].Out, part[len(part)-1].Pos
}
