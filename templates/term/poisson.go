package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// Poisson is the term poisson.
var Poisson = register(Definition{
	TermKind: spec.TermKind{
		Name: "poisson", Formula: "exp(z) - b z",
		Smooth: true, Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
	},
	Define: func(c *Context) Function {
		b, mean := c.Target(spec.NonNegative), ir.Exp(Z)
		return Function{
			Each: &Formulas{
				Value:     ir.Sub(mean, ir.Mul(b, Z)),
				Slope:     ir.Sub(mean, b),
				Curvature: mean,
				Prox:      proxPkg.Call("Poisson", Z, T, b).ForEach(),
			},
			Floor: ir.Sub(b, ir.Mul(b, ir.Log(ir.Max(b, tiny)))), Recession: Apparent,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				mean := m.Like("mean", z)
				m.Exponential(z, m.Ones(z), mean)
				if ir.Is(b, 0) {
					return mean
				}
				return mean.Minus(z.Times(b))
			}),
		}
	},
	Loss: &Loss{
		Metric: "Poisson deviance",
		Error: func(z, b, _ float64) float64 {
			if b == 0 {
				return 2 * math.Exp(z)
			}
			return 2 * (math.Exp(z) - b + b*(math.Log(b)-z))
		},
		Slope: func(z, b, _ float64) float64 { return math.Exp(z) - b },
		Mean:  each(math.Exp), LogLink: true,
	},
})
