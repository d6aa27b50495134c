package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// HuberL2 is the term huber_l2.
var HuberL2 = register(Definition{
	TermKind: spec.TermKind{
		Name: "huber_l2", Formula: "the sum over the groups of r² / 2 up to r = delta, then delta (r - delta / 2); r is the group's l2 norm",
		Smooth: true, Prox: true, Summands: spec.EachGroup, Check: disjointGroups,
		Fields: optionalGroups(spec.Field{Name: "delta", Type: spec.ScalarField, Doc: "where it turns linear", Default: new(1.0), Range: spec.Positive}),
	},
	Define: func(c *Context) Function {
		g, delta := c.grouping(), c.Number("delta")
		return Function{
			Joint: g.smoothSum(groupwiseKind("Huber", delta)), Smoothness: ir.F(1), Floor: ir.F(0), Recession: Apparent,
			ConeForm: func(m *coneform.Model, z coneform.Affine) coneform.Value {
				groups := g.of(z)
				soft, rest := m.Auxiliary("soft", groups.Groups()), m.Auxiliary("rest", groups.Groups())
				m.Nonnegative(rest)
				m.SecondOrder(soft.Plus(rest), groups)
				return coneform.Value{Linear: rest.Times(delta), Squares: soft}
			},
		}
	},
	Origin: Origin{Shape: Flat},
})
