package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// SecondOrderCone is the term second_order_cone.
var SecondOrderCone = register(Definition{
	TermKind: spec.TermKind{
		Name: "second_order_cone", Formula: "the l2 norm of z[1:] is at most z[0]", Prox: true, Constraint: true, Check: needsAxes(1, "a vector"),
	},
	Define: func(*Context) Function {
		return Function{
			Joint: runtimeSet("SecondOrderCone", nil, nil), Round: true, Geometry: Conic, Multipliers: inDualCone,
			ConeForm: func(program Cones, t *Term, form ir.Expr) Dual { return program.SecondOrder(form, ConeWhole, t.Scale) },
		}
	},
})
