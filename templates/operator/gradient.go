package operator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Gradient is the operator gradient.
var Gradient = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name:    "gradient",
		Meaning: "forward differences along each axis, 0 at the far edge; [h, w] gives [2, h, w]",
		Fields:  []spec.Field{{Name: "axes", Type: spec.IndicesField, Doc: "take differences along these only, as [0, 1] for a colour image of shape [h, w, 3]"}},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			if axes := op.Args["axes"]; axes != nil && !checkAxes(op, c, axes, axes.Ints...) {
				return nil
			}
			return append(spec.Shape{spec.Fixed(len(gradientAxes(op)))}, op.In...)
		},
	},
	Define: func(c *Context) Linear {
		axes, n := gradientAxes(c.Op), scope.Product(c.In)
		stride := func(axis int) ir.Expr { return scope.Product(c.In[axis+1:]) }
		// An element's place within the span of an axis says whether it has neighbours
		// along it. Computing that from the position keeps each sweep flat.
		place := func(axis int) ir.Expr {
			i, span := ir.Position{Len: n}, stride(axis-1)
			if axis == 0 {
				return i
			}
			return ir.Sub(i, ir.Mul(span, ir.Floor(ir.Mul(ir.Div(ir.F(1), span), ir.Add(i, ir.F(0.5))))))
		}
		hasNext := func(axis int) ir.Expr { return ir.Less(place(axis), ir.Sub(stride(axis-1), stride(axis))) }
		hasPrevious := func(axis int) ir.Expr { return ir.LessEq(stride(axis), place(axis)) }
		return Linear{
			Stencil: true, Sparsity: Grid,
			Explicit: func() ir.Expr { return Form("Gradient", ints(c.In...), literalInts(axes)) },
			Taps: &Taps{Values: differences(1), Layout: func() *ir.Call {
				return ir.Runtime("groups").Call("NeighboursAlong", ints(c.In...), literalInts(axes))
			}},
			Planes: len(axes),
			Bound:  ir.F(4 * float64(len(axes))),
			Forward: func(b *ir.Builder, dst scope.Array, x ir.Expr) {
				for k, plane := range dst.Parts {
					axis := axes[k]
					b.Set(plane, ir.Select(hasNext(axis), ir.Sub(ir.Shift(x, stride(axis), n, stride(0)), x), ir.F(0)))
				}
			},
			Backward: func(b *ir.Builder, dst scope.Array, y ir.Expr) {
				sum := ir.F(0)
				for k, plane := range scope.NewArray(c.Out, y).InPlanes(len(axes)).Parts {
					axis := axes[k]
					sum = ir.Add(sum, ir.Select(hasPrevious(axis), ir.Shift(plane, ir.Neg(stride(axis)), n, stride(0)), ir.F(0)))
					sum = ir.Sub(sum, ir.Select(hasNext(axis), plane, ir.F(0)))
				}
				dst.Set(b, dst.Like(sum))
			},
		}
	},
})

// gradientAxes returns the axis of each plane of a gradient.
func gradientAxes(op *spec.Operator) (axes []int) {
	if listed := op.Args["axes"]; listed != nil {
		return listed.Ints
	}
	for axis := range op.In {
		axes = append(axes, axis)
	}
	return axes
}
