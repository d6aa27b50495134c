package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// LessEqual is the term less_equal.
var LessEqual = register(Definition{
	TermKind: spec.TermKind{
		Name: "less_equal", Formula: "z <= value", Prox: true, Constraint: true,
		Fields: []spec.Field{{Name: "value", Type: spec.ElementField, Doc: "what z may not exceed", Default: new(0.0)}},
	},
	Define: func(c *Context) Function {
		value := c.Number("value")
		f := c.Box(ir.Inf(-1), value)
		f.Each.DualProx = ir.Max(ir.Sub(Z, ir.Mul(Tau, value)), ir.F(0))
		return f
	},
})
