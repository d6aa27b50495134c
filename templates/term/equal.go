package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Equal is the term equal.
var Equal = register(Definition{
	TermKind: spec.TermKind{
		Name: "equal", Formula: "z = value", Prox: true, Constraint: true,
		Fields: []spec.Field{{Name: "value", Type: spec.ElementField, Doc: "what z must equal", Default: new(0.0)}},
	},
	Define: func(c *Context) Function {
		value := c.Number("value")
		f := c.Box(value, value)
		f.Each.DualProx = ir.Sub(Z, ir.Mul(Tau, value))
		return f
	},
})
