package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// Entropy is the term entropy.
var Entropy = register(Definition{
	TermKind: spec.TermKind{Name: "entropy", Formula: "the sum of z log(z), for z >= 0: minus the entropy", Prox: true, Summands: spec.Elements},
	Define: func(*Context) Function {
		return Function{
			Each: &Formulas{
				Value: ir.Select(ir.Less(Z, ir.F(0)), ir.Inf(1), ir.Mul(Z, ir.Log(ir.Max(Z, tiny)))),
				Prox:  proxPkg.Call("KL", Z, T, ir.F(1/math.E)).ForEach(), // that term is this one plus a constant
			},
			Floor: ir.F(-1 / math.E), Partial: true, Recession: Superlinear,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine { return relativeEntropy(m, z, m.Ones(z)) }),
		}
	},
})
