package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// SquaredHinge is the term squared_hinge.
var SquaredHinge = register(Definition{
	TermKind: spec.TermKind{
		Name: "squared_hinge", Formula: "max(0, 1 - b z)²",
		Smooth: true, Prox: true, Target: spec.TwoClasses, Summands: spec.Elements,
	},
	Define: func(c *Context) Function {
		b, one, two := c.Labels(), ir.F(1), ir.F(2)
		short := ir.Max(ir.Sub(one, ir.Mul(b, Z)), ir.F(0))
		return Function{
			Each: &Formulas{
				Value:     ir.Square(short),
				Slope:     ir.Mul(ir.F(-2), b, short),
				Curvature: ir.Select(ir.Less(ir.Mul(b, Z), one), two, ir.F(0)),
				Prox:      ir.Add(Z, ir.Mul(ir.Div(T, ir.Add(half, T)), b, short)),
				Pieces:    []Piece{{Kink: b, Softness: half, Sign: ir.Neg(b)}},
			},
			Smoothness: two, Floor: ir.F(0),
		}
	},
	Loss: &Loss{
		Metric: "squared hinge loss",
		Error:  func(z, b, _ float64) float64 { return max(0, 1-b*z) * max(0, 1-b*z) },
		Slope:  func(z, b, _ float64) float64 { return -2 * b * max(0, 1-b*z) },
	},
})
