package operator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Reshape is the operator reshape.
var Reshape = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "reshape", Meaning: "the same elements, in row-major order, in another shape",
		Fields: []spec.Field{{Name: "shape", Type: spec.ShapeField, Doc: "of the result", Required: true}},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			shape := op.Args["shape"]
			c.Require(shape.Pos, spec.Fit{Left: shape.Shape, Right: op.In, What: "the result of reshape"})
			return shape.Shape
		},
	},
	Define: func(*Context) Linear {
		same := func(b *ir.Builder, dst scope.Array, src ir.Expr) {
			b.Set(dst.View(), ir.Slice(src, ir.I(0), dst.Size()))
		}
		l := orthogonal(same, same)
		l.Relabels = true
		return l
	},
})
