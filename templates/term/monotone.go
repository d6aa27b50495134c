package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Monotone is the term monotone.
var Monotone = register(Definition{
	TermKind: spec.TermKind{Name: "monotone", Formula: "z[i] <= z[i+1]", Prox: true, Constraint: true, Check: needsAxes(1, "a vector")},
	Define:   func(c *Context) Function { return rising(c, c.Size()) },
})

func rising(c *Context, n ir.Expr) Function {
	return Function{Joint: runtimeSet("Monotone", []ir.Expr{c.scratch(n)}, nil), Geometry: Conic | Ordinal}
}
