package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// L1 is the term l1.
var L1 = register(Definition{
	TermKind: spec.TermKind{Name: "l1", Formula: "the sum of abs(z)", Prox: true, Summands: spec.Elements},
	Define: func(*Context) Function {
		clamped := ir.Clamp(Z, ir.Neg(T), T)
		return Function{
			Each:  &Formulas{Value: ir.Abs(Z), Prox: ir.Sub(Z, clamped), DualProx: clamped, Pieces: []Piece{kink(ir.F(0), ir.F(-1), ir.F(1))}},
			Floor: ir.F(0), Radius: norm, RadiusInL1: true, Zeros: true, Geometry: Conic | Unsigned,
		}
	},
	Origin: Origin{Shape: Norm, DualNorm: func(g []float64, use Use) (float64, bool) {
		return use.greatestBlock(g, len(g), func(i int) int { return i })
	}},
})
