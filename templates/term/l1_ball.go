package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// L1Ball is the term l1_ball.
var L1Ball = register(Definition{
	TermKind: spec.TermKind{
		Name: "l1_ball", Formula: "the sum of abs(z) is at most radius", Prox: true, Constraint: true,
		Fields: radiusFields("the largest norm"), Check: disjointGroups,
	},
	Define: func(c *Context) Function {
		g, radius := c.grouping(), c.Number("radius")
		routines, radii := g.sets(groupwiseKind("L1Ball"))
		cones := set(func(m *coneform.Model, z coneform.Affine) { m.Between(norms(m, g.of(z), ir.F(1)), ir.Inf(-1), radii) })
		if !g.one() {
			return Function{Joint: routines, ConeForm: cones, Zeros: true, Recession: Apparent, Multipliers: g.measures(groupwiseKind("Norm", ir.Inf(1)))}
		}
		scratch := c.scratch(c.Size())
		return Function{
			Joint:  runtimeSet("L1Ball", []ir.Expr{radius, scratch}, []ir.Expr{radius}).inMetric("L1Ball", []ir.Expr{radius}, scratch),
			Radius: bounded(radius), RadiusInL1: true, Zeros: true, Geometry: Unsigned | Symmetric, ConeForm: cones,
			InteriorForm: func(program Cones, t *Term, form ir.Expr) Dual {
				magnitudes, dual := boundMagnitudes(program, t, form, c.Size())
				program.Bound(operator.Form("Total", magnitudes, c.Size()), ir.I(1), ir.Inf(-1), radius, ir.F(0))
				return dual
			},
			Multipliers: func(b *ir.Builder, y scope.Array) scope.Array { return single(y.Each(ir.Abs).Max(b, "greatest")) },
		}
	},
})
