package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// Gamma is the term gamma.
var Gamma = register(Definition{
	TermKind: spec.TermKind{
		Name: "gamma", Formula: "z + b exp(-z), for b > 0; the mean is exp(z)",
		Smooth: true, Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
	},
	Define: func(c *Context) Function {
		b, one := c.Target(spec.Positive), ir.F(1)
		ratio, logB := ir.Mul(b, ir.Exp(ir.Neg(Z))), ir.Log(b)
		return Function{
			Each: &Formulas{
				Value:     ir.Add(Z, ratio),
				Slope:     ir.Sub(one, ratio),
				Curvature: ratio,
				Prox:      ir.Sub(logB, proxPkg.Call("Poisson", ir.Sub(logB, Z), T, one).ForEach()), // in log(b) - z, f is Poisson's
				Saturates: true,
			},
			Floor: ir.Add(one, logB), Recession: Apparent,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				ratio := m.Like("ratio", z)
				m.Exponential(z.Negated().Shift(logB), m.Ones(z), ratio)
				return z.Plus(ratio)
			}),
		}
	},
	Loss: &Loss{
		Metric: "gamma deviance",
		Error:  func(z, b, _ float64) float64 { return 2 * (z - math.Log(b) + b*math.Exp(-z) - 1) },
		Slope:  func(z, b, _ float64) float64 { return 1 - b*math.Exp(-z) },
		Mean:   each(math.Exp), LogLink: true,
	},
})
