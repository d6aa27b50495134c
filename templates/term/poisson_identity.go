package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// PoissonIdentity is the term poisson_identity.
var PoissonIdentity = register(Definition{
	TermKind: spec.TermKind{
		Name: "poisson_identity", Formula: "b log(b / z) - b + z, for z >= 0: the Poisson loss of counts b >= 0 whose mean is z",
		Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
	},
	Define: func(c *Context) Function {
		b, zero := c.Target(spec.NonNegative), ir.F(0)
		counted := ir.Less(zero, b)
		inside := ir.Add(ir.Mul(b, ir.Sub(ir.Log(ir.Max(b, tiny)), ir.Log(ir.Max(Z, tiny)))), ir.Sub(Z, b))
		return Function{
			Each: &Formulas{
				Value: ir.Select(ir.Or(ir.Less(Z, zero), ir.And(ir.Equal(Z, zero), counted)), ir.Inf(1), inside),
				Prox:  barrierProx(ir.Sub(Z, T), ir.Mul(T, b)),
			},
			Floor: zero, Partial: true,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				// A count of 0 would leave its cone no interior, so that one bounds log 1 instead.
				logarithm := m.Like("logarithm", z)
				m.Exponential(logarithm, m.Ones(z), z.Times(ir.Ratio(ir.F(1), b, zero)).Shift(ir.Select(counted, zero, ir.F(1))))
				m.Domain(z, ir.Select(counted, ir.Inf(-1), zero))
				return z.Shift(ir.Neg(b)).Minus(logarithm.Times(ir.Select(counted, b, ir.F(1))))
			}),
		}
	},
	Loss: &Loss{Metric: "Poisson deviance", Error: func(z, b, _ float64) float64 {
		switch {
		case z < 0:
			return math.Inf(1)
		case b == 0:
			return 2 * z
		}
		return 2 * (b*math.Log(b/z) - b + z)
	}},
})
