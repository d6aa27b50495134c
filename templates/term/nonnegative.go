package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Nonnegative is the term nonnegative.
var Nonnegative = register(Definition{
	TermKind: spec.TermKind{Name: "nonnegative", Formula: "z >= 0", Prox: true, Constraint: true},
	Define: func(c *Context) Function {
		f := c.Box(ir.F(0), ir.Inf(1))
		f.Each.DualProx, f.Multipliers = ir.Min(Z, ir.F(0)), inDualCone
		return f
	},
	Origin: Origin{Shape: Orthant},
})
