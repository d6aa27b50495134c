package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// GeoMean is the term geo_mean.
var GeoMean = register(Definition{
	TermKind: spec.TermKind{
		Name: "geo_mean", Formula: "minus the sum of the groups' geometric means, for z >= 0", Prox: true, Summands: spec.EachGroup,
		Fields: optionalGroups(), Check: disjointGroups,
	},
	Define: func(c *Context) Function {
		g := c.grouping()
		return Function{
			Joint: g.sum(groupwiseKind("GeoMean")), Partial: true,
			// A number is at most the mean if its relative entropies to the elements sum to at most 0.
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				groups := g.of(z)
				mean := m.Auxiliary("mean", groups.Groups())
				m.Between(relativeEntropy(m, mean.Spread(groups).Named("means"), groups).Sums(), ir.Inf(-1), ir.F(0))
				return mean.Negated()
			}),
		}
	},
})
