package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Nuclear is the term nuclear.
var Nuclear = register(Definition{
	TermKind: spec.TermKind{Name: "nuclear", Formula: "the sum of the singular values of the matrix z", Prox: true, Check: needsAxes(2, "a matrix")},
	Define: func(c *Context) Function {
		args := []ir.Expr{c.spectralScratch()}
		return Function{Joint: runtimeNorm("Nuclear", args, args), Floor: ir.F(0), Radius: norm, Geometry: Conic}
	},
	Origin: Origin{Shape: Norm},
})
