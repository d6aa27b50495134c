package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// Tweedie is the term tweedie: the compound Poisson loss, for amounts that may be exactly 0.
var Tweedie = register(Definition{
	TermKind: spec.TermKind{
		Name: "tweedie", Formula: "exp((2 - p) z) / (2 - p) + b exp((1 - p) z) / (p - 1), for b >= 0; the mean is exp(z)",
		Smooth: true, Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
		Fields: []spec.Field{{Name: "power", Type: spec.ScalarField, Doc: "p, above 1 and below 2; the variance goes with the mean to this power", Default: new(1.5)}},
		Check: func(t *spec.Term, c spec.Checker) {
			if p := t.Args["power"]; !(1 < stated(p.Number) && stated(p.Number) < 2) {
				c.Errorf(p.Pos, "the power of tweedie must be above 1 and below 2; for 1 use poisson, for 2 gamma, and for 0 least_squares")
			}
		},
	},
	Define: func(c *Context) Function {
		b, p := c.Target(spec.NonNegative), c.Number("power")
		c.requireField("power", ir.And(ir.Less(ir.F(1), p), ir.Less(p, ir.F(2))), "above 1 and below 2")
		up, down := ir.Sub(ir.F(2), p), ir.Sub(p, ir.F(1))
		rising := ir.Exp(ir.Mul(up, Z))
		falling := ir.Mul(b, ir.Exp(ir.Select(ir.Equal(b, ir.F(0)), ir.F(0), ir.Mul(ir.Neg(down), Z)))) // never 0 times infinity
		return Function{
			Each: &Formulas{
				Value:     ir.Add(ir.Mul(ir.Div(ir.F(1), up), rising), ir.Mul(ir.Div(ir.F(1), down), falling)),
				Slope:     ir.Sub(rising, falling),
				Curvature: ir.Add(ir.Mul(up, rising), ir.Mul(down, falling)),
				Prox:      proxPkg.Call("Tweedie", Z, T, b, p).ForEach(),
			},
			Floor: ir.Div(raise(b, up), ir.Mul(up, down)), Recession: Apparent,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				rising, falling := m.Like("rising", z), m.Like("falling", z)
				m.Exponential(z.Times(up), m.Ones(z), rising)
				m.Exponential(z.Times(ir.Neg(down)), m.Ones(z), falling)
				return rising.Times(ir.Div(ir.F(1), up)).Plus(falling.Times(ir.Div(b, down)))
			}),
		}
	},
	Loss: &Loss{
		Metric: "Tweedie deviance", Field: "power",
		Error: func(z, b, p float64) float64 {
			return 2 * (math.Exp((2-p)*z)/(2-p) + b*math.Exp((1-p)*z)/(p-1) - math.Pow(b, 2-p)/((2-p)*(p-1)))
		},
		Slope: func(z, b, p float64) float64 { return math.Exp((2-p)*z) - b*math.Exp((1-p)*z) },
		Mean:  each(math.Exp), LogLink: true,
	},
})
