package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Total is the operator sum.
var Total = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "sum", Meaning: "the sum of all elements, with shape [1]",
		Fields: []spec.Field{axisField("sum along this axis only, and drop it")},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			axis := op.Args["axis"]
			if axis != nil && !checkAxes(op, c, axis, axis.Int) {
				return nil
			}
			if axis == nil || len(op.In) == 1 {
				return spec.Shape{spec.Fixed(1)}
			}
			return slices.Delete(slices.Clone(op.In), axis.Int, axis.Int+1)
		},
	},
	Define: func(c *Context) Linear {
		outer, length, inner := c.around()
		routine := func(name string) func(*ir.Builder, scope.Array, ir.Expr) {
			return func(b *ir.Builder, dst scope.Array, src ir.Expr) {
				b.Do(transformPkg.Call(name, ir.Out(dst.View()), src, outer, length, inner))
			}
		}
		return Linear{
			Forward: routine("Sum"), Backward: routine("SumAdjoint"), Bound: ir.ToFloat(length), Tight: ir.ToFloat(length),
			Explicit: func() ir.Expr { return Form("Sum", outer, length, inner) },
		}
	},
})
