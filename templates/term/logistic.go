package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Logistic is the term logistic.
var Logistic = register(Definition{
	TermKind: spec.TermKind{
		Name: "logistic", Formula: "log(1 + exp(-b z))",
		Smooth: true, Prox: true, Target: spec.TwoClasses, Summands: spec.Elements,
	},
	Define: func(c *Context) Function {
		b, one := c.Labels(), ir.F(1)
		margin := ir.Mul(b, Z)
		small := ir.Exp(ir.Neg(ir.Abs(margin))) // cannot overflow
		return Function{
			Each: &Formulas{
				Value:     ir.Sub(ir.Log1p(small), ir.Min(margin, ir.F(0))),
				Slope:     ir.Div(ir.Neg(b), ir.Add(one, ir.Exp(margin))),
				Curvature: ir.Div(small, ir.Square(ir.Add(one, small))),
				Prox:      ir.Runtime("prox").Call("Logistic", Z, T, b).ForEach(),
				Saturates: true,
			},
			Smoothness: ir.F(0.25), Floor: ir.F(0), Recession: Apparent,
		}
	},
	Loss: &Loss{
		Metric: "log loss",
		Error:  func(z, b, _ float64) float64 { return max(-b*z, 0) + math.Log1p(math.Exp(-math.Abs(z))) },
		Slope:  func(z, b, _ float64) float64 { return -b * sigmoid(-b*z) },
		Mean:   each(sigmoid), Probabilities: true,
	},
})

func sigmoid(z float64) float64 { return 1 / (1 + math.Exp(-z)) }
