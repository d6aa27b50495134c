package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// SquaredL2 is the term squared_l2.
var SquaredL2 = register(Definition{
	TermKind: spec.TermKind{Name: "squared_l2", Formula: "the sum of z² / 2", Smooth: true, Prox: true, Summands: spec.Elements},
	Define: func(*Context) Function {
		f := squaredDistance(ir.F(0))
		f.Geometry = Unsigned | Radial
		return f
	},
	Origin: Origin{Shape: Flat},
})
