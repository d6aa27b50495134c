package term

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// Max is the term max.
var Max = register(Definition{
	TermKind: spec.TermKind{
		Name: "max", Formula: "the sum of each group's largest element", Prox: true, Summands: spec.EachGroup,
		Fields: optionalGroups(), Check: disjointGroups,
	},
	Define: func(c *Context) Function {
		g := c.grouping()
		return Function{
			Joint: g.sum(groupwiseKind("Max")), Geometry: Conic | g.symmetry(),
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				groups := g.of(z)
				largest := m.Auxiliary("largest", groups.Groups())
				m.AtMost(groups, largest.Spread(groups))
				return largest
			}),
		}
	},
})
