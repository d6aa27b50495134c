package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Transpose is the operator transpose.
var Transpose = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "transpose", Meaning: "x with two axes swapped",
		Fields: []spec.Field{{Name: "axes", Type: spec.IndicesField, Doc: "which two; [0, 1] if left out"}},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			axes := op.Args["axes"]
			switch {
			case len(op.In) < 2, axes != nil && !checkAxes(op, c, axes, axes.Ints...):
				return nil
			case axes != nil && len(axes.Ints) != 2:
				c.Errorf(axes.Pos, "transpose swaps two axes, but %d are listed", len(axes.Ints))
				return nil
			}
			out, a, b := slices.Clone(op.In), swapped(op)[0], swapped(op)[1]
			out[a], out[b] = out[b], out[a]
			return out
		},
	},
	Define: func(c *Context) Linear {
		constructor := transformPkg.Call("NewTransposition", ints(c.In...), ir.I(swapped(c.Op)[0]), ir.I(swapped(c.Op)[1]))
		swap := c.Workspace(transformPkg.Pointer("Transposition"), "transposition", constructor)
		l := orthogonal(transformed("Transpose", swap), transformed("TransposeAdjoint", swap))
		l.Gathers = true
		return l
	},
})

func swapped(op *spec.Operator) []int {
	if axes := op.Args["axes"]; axes != nil {
		return axes.Ints
	}
	return []int{0, 1}
}

func orthogonal(forward, backward func(*ir.Builder, scope.Array, ir.Expr)) Linear {
	return Linear{Forward: forward, Backward: backward, Orthogonal: true, Bound: ir.F(1), Tight: ir.F(1)}
}
