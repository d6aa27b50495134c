package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// SecondOrderCone is the term second_order_cone.
var SecondOrderCone = register(Definition{
	TermKind: spec.TermKind{
		Name: "second_order_cone", Formula: "the l2 norm of z[1:] is at most z[0], in each group", Prox: true, Constraint: true,
		Fields: optionalGroups(),
		Check: func(t *spec.Term, c spec.Checker) {
			if disjointGroups(t, c); t.Args["groups"] == nil {
				needsAxes(1, "a vector")(t, c)
			}
		},
	},
	Define: func(c *Context) Function {
		g := c.grouping()
		cones := set(func(m *coneform.Model, z coneform.Affine) {
			groups := g.of(z)
			m.SecondOrder(groups.Member(0), groups.Rest())
		})
		if !g.whole {
			return Function{Joint: g.cones(groupwiseKind("SecondOrderCone")), Geometry: Conic, Multipliers: inDualCone, ConeForm: cones}
		}
		return Function{
			Joint: runtimeSet("SecondOrderCone", nil, nil), Round: true, Geometry: Conic, Multipliers: inDualCone, ConeForm: cones,
			InteriorForm: func(program Cones, t *Term, form ir.Expr) Dual { return program.SecondOrder(form, ConeWhole, t.Scale) },
		}
	},
})
