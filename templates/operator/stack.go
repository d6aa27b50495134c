package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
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
		var parts []Product
		for _, factors := range c.Op.Args["of"].Operators {
			parts = append(parts, New(c.Scope, factors))
		}
		return stacked(c.In, parts)
	},
})

// stacked returns the map whose result is those of some parts, end to end.
func stacked(in []ir.Expr, parts []Product) Linear {
	l, shapes := Linear{Bound: ir.F(0), Parts: parts, Join: joinedBy(coneform.Affine.Append)}, make([][]ir.Expr, len(parts))
	var starts []ir.Expr
	end := ir.I(0)
	for k, part := range parts {
		if shapes[k] = in; len(part) > 0 {
			shapes[k] = part[len(part)-1].Out
		}
		l.Bound, starts, end = ir.Add(l.Bound, part.SquaredNorm()), append(starts, end), ir.Add(end, scope.Product(shapes[k]))
	}
	within := func(k int, all ir.Expr) scope.Array {
		return scope.NewArray(shapes[k], ir.Slice(all, starts[k], scope.Product(shapes[k])))
	}
	l.Explicit = explicitParts("Stack", parts, in)
	l.Forward = func(b *ir.Builder, dst scope.Array, x ir.Expr) {
		for k, part := range parts {
			within(k, dst.View()).Set(b, part.Apply(b, "part", scope.NewArray(in, x)))
		}
	}
	l.Backward = func(b *ir.Builder, dst scope.Array, y ir.Expr) {
		sum := dst.Like(ir.F(0))
		for k, part := range parts {
			sum = sum.Plus(part.Adjoint(b, "part", within(k, y)))
		}
		dst.Set(b, sum)
	}
	return l
}

// resultOf returns the shape that one part of op gives, and where that is written.
func resultOf(part []*spec.Operator, op *spec.Operator) (spec.Shape, spec.Pos) {
	if len(part) == 0 {
		return op.In, op.Pos
	}
	return part[len(part)-1].Out, part[len(part)-1].Pos
}
