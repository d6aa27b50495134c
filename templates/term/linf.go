package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// Linf is the term linf.
var Linf = register(Definition{
	TermKind: spec.TermKind{Name: "linf", Formula: "the largest abs(z)", Prox: true},
	Define: func(c *Context) Function {
		scratch := c.scratch(c.Size())
		routines := runtimeNorm("Linf", []ir.Expr{scratch}, nil)
		routines.DualProx = func(b *ir.Builder, v scope.Array, t, _ ir.Expr) scope.Array {
			return Routine(b, proxPkg, "L1Ball", v, t, scratch)
		}
		return Function{
			Joint: routines, Floor: ir.F(0), Geometry: Conic | Unsigned | Symmetric,
			Radius: func(_ *ir.Builder, level ir.Expr) ir.Expr { return ir.Mul(ir.Sqrt(c.Size()), level) },
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				return norms(m, z.Whole().Named("members"), ir.Inf(1))
			}),
			InteriorForm: func(program Cones, t *Term, form ir.Expr) Dual {
				largest, dual := boundMagnitudes(program, t, form, ir.I(1))
				program.Cost(largest, t.Scale)
				return dual
			},
		}
	},
	Origin: Origin{Shape: Norm},
})
