package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// PowerCone is the term power_cone.
var PowerCone = register(Definition{
	TermKind: spec.TermKind{
		Name: "power_cone", Formula: "z[0]^a z[1]^(1 - a) >= abs(z[2]) and z[0], z[1] >= 0, in each triple", Prox: true, Constraint: true,
		Fields: []spec.Field{
			{Name: "exponent", Type: spec.ScalarField, Doc: "a, which is neither 0 nor 1", Required: true, Range: spec.Fraction},
			groupsField("the triples lie along the last axis"),
		},
		Check: groupsOf(3, lastAxis),
	},
	Define: func(c *Context) Function {
		g, a := c.tuples(3, lastAxis), c.Number("exponent")
		c.requireField("exponent", ir.And(ir.Less(ir.F(0), a), ir.Less(a, ir.F(1))), "strictly between 0 and 1")
		return Function{
			Joint: g.cones(groupwiseKind("PowerCone", a)), Geometry: Conic, Multipliers: inDualCone,
			ConeForm: set(func(m *coneform.Model, z coneform.Affine) {
				triples := g.of(z)
				powerCone(m, a, triples.Member(0), triples.Member(1), triples.Member(2))
			}),
		}
	},
})
