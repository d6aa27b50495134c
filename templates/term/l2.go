package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// L2 is the term l2.
var L2 = register(Definition{
	TermKind: spec.TermKind{Name: "l2", Formula: "the root of the sum of z²", Prox: true},
	Define: func(*Context) Function {
		routines := runtimeNorm("L2", nil, nil).inMetric("L2", nil)
		routines.DualProx = func(b *ir.Builder, v scope.Array, t, _ ir.Expr) scope.Array {
			return Routine(b, proxPkg, "L2Ball", v, t)
		}
		return Function{
			Joint: routines, InteriorForm: sumOfNorms,
			Floor: ir.F(0), Radius: norm, Zeros: true, Round: true, Geometry: Conic | Unsigned | Symmetric | Radial,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				return norms(m, z.Whole().Named("members"), ir.F(2))
			}),
		}
	},
	Origin: Origin{Shape: Norm, DualNorm: func(g []float64, use Use) (float64, bool) {
		return use.greatestBlock(g, 1, func(int) int { return 0 })
	}},
})
