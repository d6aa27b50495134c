package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// L2Ball is the term l2_ball.
var L2Ball = register(Definition{
	TermKind: spec.TermKind{
		Name: "l2_ball", Formula: "the l2 norm of z is at most radius", Prox: true, Constraint: true, Fields: radiusField("the largest norm"),
	},
	Define: func(c *Context) Function {
		args := []ir.Expr{c.Number("radius")}
		return Function{Joint: runtimeSet("L2Ball", args, args), Radius: bounded(args[0]), Geometry: Unsigned | Symmetric | Radial}
	},
})
