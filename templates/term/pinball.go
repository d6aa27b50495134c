package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Pinball is the term pinball.
var Pinball = register(Definition{
	TermKind: spec.TermKind{
		Name: "pinball", Formula: "max(q (b - z), (q - 1) (b - z))", Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
		Fields: []spec.Field{{Name: "quantile", Type: spec.ElementField, Doc: "q", Default: new(0.5), Range: spec.Fraction}},
	},
	Define: func(c *Context) Function {
		b, q := c.Target(spec.Real), c.Number("quantile")
		r, below, above := ir.Sub(Z, b), ir.Neg(q), ir.Sub(ir.F(1), q)
		slope := func(v ir.Expr) ir.Expr { return ir.Clamp(v, ir.Mul(T, below), ir.Mul(T, above)) }
		return Function{
			Each: &Formulas{
				Value:    ir.Max(ir.Mul(below, r), ir.Mul(above, r)),
				Prox:     ir.Add(b, ir.Sub(r, slope(r))),
				DualProx: slope(ir.Sub(Z, ir.Mul(Tau, b))),
				Pieces:   []Piece{kink(b, below, above)},
			},
			Floor: ir.F(0),
		}
	},
	Loss: &Loss{Metric: "pinball loss", Field: "quantile", Error: func(z, b, q float64) float64 { return max(q*(b-z), (q-1)*(b-z)) }},
})
