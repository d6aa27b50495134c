package term

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// RelativeEntropy is the term relative_entropy.
var RelativeEntropy = register(Definition{
	TermKind: spec.TermKind{
		Name: "relative_entropy", Formula: "the sum over the pairs of z[0] log(z[0] / z[1]), for z >= 0", Prox: true, Summands: spec.EachGroup,
		Fields: []spec.Field{groupsField("the pairs lie along the first axis")}, Check: groupsOf(2, firstAxis),
	},
	Define: func(c *Context) Function {
		g := c.tuples(2, firstAxis)
		return Function{
			Joint: g.sum(groupwiseKind("RelativeEntropy")), Partial: true,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				pairs := g.of(z)
				return relativeEntropy(m, pairs.Member(0).Named("first"), pairs.Member(1))
			}),
		}
	},
})

// relativeEntropy returns unknowns that are at least x log(x / y).
func relativeEntropy(m *coneform.Model, x, y coneform.Affine) coneform.Affine {
	entropy := m.Like("entropy", x)
	m.Exponential(entropy.Negated(), x, y)
	return entropy
}
