package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// L1Ball is the term l1_ball.
var L1Ball = register(Definition{
	TermKind: spec.TermKind{
		Name: "l1_ball", Formula: "the sum of abs(z) is at most radius", Prox: true, Constraint: true, Fields: radiusField("the largest norm"),
	},
	Define: func(c *Context) Function {
		radius := c.Number("radius")
		return Function{
			Joint:  runtimeSet("L1Ball", []ir.Expr{radius, c.scratch(c.Size())}, []ir.Expr{radius}),
			Radius: bounded(radius), Zeros: true, Geometry: Unsigned | Symmetric,
		}
	},
})
