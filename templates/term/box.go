package term

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Box is the term box.
var Box = register(Definition{
	TermKind: spec.TermKind{
		Name: "box", Formula: "lower <= z <= upper", Prox: true, Constraint: true,
		Fields: []spec.Field{
			{Name: "lower", Type: spec.ElementField, Doc: "none if left out", Range: spec.Extended},
			{Name: "upper", Type: spec.ElementField, Doc: "none if left out", Range: spec.Extended},
		},
		Check: func(t *spec.Term, c spec.Checker) {
			if t.Args["lower"] == nil && t.Args["upper"] == nil {
				c.Errorf(t.Pos, "box needs lower, upper or both")
			}
		},
	},
	Define: func(c *Context) Function {
		lower, upper := cmp.Or(c.Number("lower"), ir.Inf(-1)), cmp.Or(c.Number("upper"), ir.Inf(1))
		fits := ir.And(ir.LessEq(lower, upper), ir.Less(lower, ir.Inf(1)), ir.Less(ir.Inf(-1), upper))
		const empty = "the box from %g to %g is empty"
		if b := c.Tune; ir.LenOf(fits) == nil {
			c.Require(b, c.Term.Pos, fits, empty, lower, upper)
		} else {
			b.For("i", ir.I(0), c.Size(), func(i ir.Expr) {
				b.Require(ir.At(fits, i), empty+" at element %d", ir.At(lower, i), ir.At(upper, i), i)
			})
		}
		return c.Box(lower, upper)
	},
})

// Box returns the constraint that z lies from lower to upper.
func (c *Context) Box(lower, upper ir.Expr) Function {
	outside := ir.Inf(-1)
	if lower != ir.Inf(-1) {
		outside = ir.Sub(lower, Z)
	}
	if upper != ir.Inf(1) {
		outside = ir.Max(outside, ir.Sub(Z, upper))
	}
	if lower != upper {
		lower, upper = c.inward("Ceil32", lower), c.inward("Floor32", upper)
	}
	f := Function{Each: &Formulas{Prox: ir.Clamp(Z, lower, upper), Violation: outside}, Lower: lower, Upper: upper}
	if (lower == ir.Inf(-1) || ir.Is(lower, 0)) && (upper == ir.Inf(1) || ir.Is(upper, 0)) {
		f.Geometry = Conic
	}
	if lower != ir.Inf(-1) && upper != ir.Inf(1) {
		f.Radius = func(b *ir.Builder, _ ir.Expr) ir.Expr {
			corner := scope.NewArray(c.Shape, ir.Max(ir.Abs(lower), ir.Abs(upper)))
			return ir.Sqrt(corner.SquaredNorm(b, "cornerSquares"))
		}
	}
	return f
}

// inward rounds a scalar bound so that it is still met once x is stored in float32.
func (c *Context) inward(round string, bound ir.Expr) ir.Expr {
	if v, literal := ir.Constant(bound); c.Elem != ir.Float32 || ir.LenOf(bound) != nil || literal && float64(float32(v)) == v {
		return bound
	}
	return c.Derive(c.Tune, "bound", "rounded inwards", ir.Runtime("num").Call(round, bound))
}
