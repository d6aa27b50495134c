package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Huber is the term huber.
var Huber = register(Definition{
	TermKind: spec.TermKind{
		Name: "huber", Formula: "r² / 2 up to abs(r) = delta, then delta (abs(r) - delta / 2); r = z - b",
		Smooth: true, Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
		Fields: []spec.Field{{Name: "delta", Type: spec.ElementField, Doc: "where the loss turns linear", Default: new(1.0), Range: spec.Positive}},
	},
	Define: func(c *Context) Function {
		b, delta := c.Target(spec.Real), c.Number("delta")
		r := ir.Sub(Z, b)
		slope := within(r, delta)
		return Function{
			Each: &Formulas{
				Value:     ir.Mul(slope, ir.Sub(r, ir.Mul(half, slope))),
				Slope:     slope,
				Curvature: ir.Select(ir.LessEq(ir.Abs(r), delta), ir.F(1), ir.F(0)),
				Prox:      ir.Sub(Z, ir.Mul(T, within(ir.Div(r, ir.Add(ir.F(1), T)), delta))),
				DualProx:  ir.Mul(T, within(ir.Div(ir.Sub(Z, ir.Mul(Tau, b)), ir.Add(T, Tau)), delta)),
				Pieces:    []Piece{{Kink: b, Softness: ir.F(1), Lower: ir.Neg(delta), Upper: delta}},
			},
			Smoothness: ir.F(1), Floor: ir.F(0),
		}
	},
	Loss: &Loss{
		Metric: "Huber loss", Field: "delta",
		Error: func(z, b, delta float64) float64 {
			r := math.Abs(z - b)
			return min(r, delta) * (r - min(r, delta)/2)
		},
		Slope: func(z, b, delta float64) float64 { return max(-delta, min(z-b, delta)) },
	},
})
