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
		l := c.margins()
		b, one, two := l.b, ir.F(1), ir.F(2)
		short := ir.Max(ir.Sub(one, ir.Mul(b, Z)), ir.F(0))
		piece := Piece{Kink: b, Softness: half, Sign: ir.Neg(b)}
		if HasLiteralLabels(c.Term) {
			const flat = 1e12 // stands for the infinite softness of a label of 0
			softness := ir.Select(ir.Equal(b, ir.F(0)), ir.F(flat), ir.Mul(half, l.inverseSquared))
			piece = Piece{Kink: l.inverse, Softness: softness, Sign: ir.Select(ir.Less(b, ir.F(0)), one, ir.F(-1))}
		}
		return l.withZeros(Function{
			Each: &Formulas{
				Value:     ir.Square(short),
				Slope:     ir.Mul(ir.F(-2), b, short),
				Curvature: ir.Select(ir.Less(ir.Mul(b, Z), one), ir.Mul(two, l.squared), ir.F(0)),
				Prox:      ir.Add(Z, ir.Mul(ir.Div(T, ir.Add(half, ir.Mul(l.squared, T))), b, short)),
				Pieces:    []Piece{piece},
			},
			Smoothness: ir.Mul(two, l.largestSquared), Floor: ir.F(0),
		})
	},
	Loss: &Loss{
		Metric: "squared hinge loss",
		Error:  func(z, b, _ float64) float64 { return max(0, 1-b*z) * max(0, 1-b*z) },
		Slope:  func(z, b, _ float64) float64 { return -2 * b * max(0, 1-b*z) },
	},
})
