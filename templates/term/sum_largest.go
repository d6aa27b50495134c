package term

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// SumLargest is the term sum_largest.
var SumLargest = register(Definition{
	TermKind: spec.TermKind{
		Name: "sum_largest", Formula: "the sum of each group's count largest elements, or of all if it has fewer",
		Prox: true, Summands: spec.EachGroup, Check: disjointGroups,
		Fields: optionalGroups(spec.Field{
			Name: "count", Type: spec.ScalarField, Doc: "a fraction takes that share of the next element", Required: true, Range: spec.NonNegative,
		}),
	},
	Define: func(c *Context) Function {
		g, count := c.grouping(), c.Number("count")
		return Function{
			Joint: g.sum(groupwiseKind("SumLargest", count)), Geometry: Conic | g.symmetry(),
			// It is the least, over a level, of count times that and all that lies above it.
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				groups := g.of(z)
				level := m.Auxiliary("level", groups.Groups())
				above := positivePart(m, groups.Minus(level.Spread(groups)).Named("excess"))
				return above.Sums().Plus(level.Capped(count, groups))
			}),
		}
	},
})
