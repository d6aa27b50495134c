package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// QuadOverLin is the term quad_over_lin.
var QuadOverLin = register(Definition{
	TermKind: spec.TermKind{
		Name: "quad_over_lin", Formula: "the sum over the groups of (the sum of z[1:]²) / z[0], for z[0] > 0",
		Prox: true, Summands: spec.EachGroup, Fields: optionalGroups(), Check: disjointGroups,
	},
	Define: func(c *Context) Function {
		g := c.grouping()
		return Function{
			Joint: g.sum(groupwiseKind("QuadOverLin")), Floor: ir.F(0), Partial: true,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				groups := g.of(z)
				ratio := m.Auxiliary("ratio", groups.Groups())
				m.Rotated(ratio, groups.Member(0), groups.Rest())
				return ratio.Times(ir.F(2))
			}),
		}
	},
})
