package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// Logistic is the term logistic.
var Logistic = register(Definition{
	TermKind: spec.TermKind{
		Name: "logistic", Formula: "log(1 + exp(-b z))",
		Smooth: true, Prox: true, Target: spec.TwoClasses, Summands: spec.Elements,
	},
	Define: func(c *Context) Function { return logisticLoss(c.margins()) },
	Loss: &Loss{
		Metric: "log loss",
		Error:  func(z, b, _ float64) float64 { return max(-b*z, 0) + math.Log1p(math.Exp(-math.Abs(z))) },
		Slope:  func(z, b, _ float64) float64 { return -b * sigmoid(-b*z) },
		Mean:   each(sigmoid), Probabilities: true,
	},
})

func sigmoid(z float64) float64 { return 1 / (1 + math.Exp(-z)) }

// logisticLoss is log(1 + exp(-b z)).
func logisticLoss(l labels) Function {
	b, one := l.b, ir.F(1)
	margin := ir.Mul(b, Z)
	small := ir.Exp(ir.Neg(ir.Abs(margin))) // cannot overflow
	return Function{
		Each: &Formulas{
			Value:     ir.Sub(ir.Log1p(small), ir.Min(margin, ir.F(0))),
			Slope:     ir.Div(ir.Neg(b), ir.Add(one, ir.Exp(margin))),
			Curvature: ir.Div(ir.Mul(l.squared, small), ir.Square(ir.Add(one, small))),
			Prox:      ir.Runtime("prox").Call("Logistic", Z, T, b).ForEach(),
			Saturates: true,
		},
		Smoothness: ir.Mul(ir.F(0.25), l.largestSquared), Floor: ir.F(0), Recession: Apparent,
		ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
			loss, own, rest := m.Like("loss", z), m.Like("own", z), m.Like("rest", z)
			m.Exponential(loss.Negated(), m.Ones(z), own)
			m.Exponential(z.Times(ir.Neg(b)).Minus(loss), m.Ones(z), rest)
			m.Between(own.Plus(rest), ir.Inf(-1), one)
			return loss
		}),
	}
}
