package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Hinge is the term hinge.
var Hinge = register(Definition{
	TermKind: spec.TermKind{Name: "hinge", Formula: "max(0, 1 - b z)", Prox: true, Target: spec.TwoClasses, Summands: spec.Elements},
	Define: func(c *Context) Function {
		l := c.margins()
		b, zero := l.b, ir.F(0)
		short := ir.Sub(ir.F(1), ir.Mul(b, Z))
		return l.withZeros(Function{
			Each: &Formulas{
				Value:    ir.Max(short, zero),
				Prox:     ir.Add(Z, ir.Mul(b, ir.Clamp(ir.Mul(l.inverseSquared, short), zero, T))),
				DualProx: ir.Mul(b, ir.Clamp(ir.Mul(l.inverseSquared, ir.Sub(ir.Mul(b, Z), Tau)), ir.Neg(T), zero)),
				Pieces:   []Piece{kink(l.inverse, ir.Min(ir.Neg(b), zero), ir.Max(ir.Neg(b), zero))},
			},
			Floor: zero,
		})
	},
	Loss: &Loss{Metric: "hinge loss", Error: func(z, b, _ float64) float64 { return max(0, 1-b*z) }},
})
