package term

import (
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
				Value: ir.Sub(ir.Log1p(small), ir.Min(margin, ir.F(0))),
				Slope: ir.Div(ir.Neg(b), ir.Add(one, ir.Exp(margin))),
				Bend:  ir.Div(small, ir.Square(ir.Add(one, small))),
				Prox:  ir.Runtime("prox").Call("Logistic", Z, T, b).ForEach(),
			},
			Smoothness: ir.F(0.25), Floor: ir.F(0),
		}
	},
})
