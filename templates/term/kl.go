package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// KL is the term kl.
var KL = register(Definition{
	TermKind: spec.TermKind{
		Name: "kl", Formula: "z log(z / b) - z + b, for z >= 0 and b > 0", Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
	},
	Define: func(c *Context) Function {
		b := c.Target(spec.Positive)
		inside := ir.Add(ir.Mul(Z, ir.Log(ir.Max(ir.Div(Z, b), tiny))), ir.Sub(b, Z))
		return Function{
			Each: &Formulas{
				Value: ir.Select(ir.Less(Z, ir.F(0)), ir.Inf(1), inside),
				Prox:  proxPkg.Call("KL", Z, T, b).ForEach(),
			},
			Floor: ir.F(0), Partial: true, Recession: Superlinear,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				return relativeEntropy(m, z, m.Constant(z.Len(), b)).Minus(z).Shift(b)

			}),
		}
	},
	Loss: SquaredError(), // a held-out score may be negative, where f is infinite
})
