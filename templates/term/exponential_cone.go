package term

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// ExponentialCone is the term exponential_cone.
var ExponentialCone = register(Definition{
	TermKind: spec.TermKind{
		Name: "exponential_cone", Formula: "z[1] exp(z[0] / z[1]) <= z[2] and z[1] > 0, or a limit of such, in each triple",
		Prox: true, Constraint: true, Fields: []spec.Field{groupsField("the triples lie along the last axis")}, Check: groupsOf(3, lastAxis),
	},
	Define: func(c *Context) Function {
		g := c.tuples(3, lastAxis)
		return Function{
			Joint: g.cones(groupwiseKind("ExponentialCone")), Geometry: Conic, Multipliers: inDualCone,
			ConeForm: set(func(m *coneform.Model, z coneform.Affine) {
				triples := g.of(z)
				m.Exponential(triples.Member(0), triples.Member(1), triples.Member(2))
			}),
		}
	},
})
