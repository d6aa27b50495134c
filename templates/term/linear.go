package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Linear is the term linear.
var Linear = register(Definition{
	TermKind: spec.TermKind{
		Name: "linear", Formula: "c' z", Smooth: true, Prox: true, Summands: spec.Elements,
		Fields: []spec.Field{{Name: "coefficients", Type: spec.ElementField, Doc: "c", Required: true}},
	},
	Define: func(c *Context) Function {
		slope := c.Number("coefficients")
		return Function{
			Each: &Formulas{
				Value: ir.Mul(slope, Z), Slope: slope, Curvature: ir.F(0),
				Prox: ir.Sub(Z, ir.Mul(T, slope)), DualProx: ir.Mul(T, slope),
			},
			Smoothness: ir.F(0), Recession: Apparent,
		}
	},
})
