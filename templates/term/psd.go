package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// PSD is the term psd.
var PSD = register(Definition{
	TermKind: spec.TermKind{
		Name: "psd", Formula: "the matrix z is symmetric and positive semidefinite", Prox: true, Constraint: true,
		Check: func(t *spec.Term, c spec.Checker) {
			if needsAxes(2, "a square matrix")(t, c); len(t.Shape) == 2 {
				c.Require(t.Pos, spec.Fit{Left: t.Shape[1:], Right: t.Shape[:1], What: "each row of the argument of psd"})
			}
		},
	},
	Define: func(c *Context) Function {
		args := []ir.Expr{c.spectralScratch()}
		return Function{Joint: runtimeSet("PSD", args, args), Geometry: Conic, Multipliers: inDualCone}
	},
})
