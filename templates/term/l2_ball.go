package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// L2Ball is the term l2_ball.
var L2Ball = register(Definition{
	TermKind: spec.TermKind{
		Name: "l2_ball", Formula: "the l2 norm of z is at most radius", Prox: true, Constraint: true,
		Fields: radiusFields("the largest norm"), Check: disjointGroups,
	},
	Define: func(c *Context) Function {
		g, args := c.grouping(), []ir.Expr{c.Number("radius")}
		routines, radii := g.sets(groupwiseKind("L2Ball"))
		cones := set(func(m *coneform.Model, z coneform.Affine) {
			groups := g.of(z)
			m.SecondOrder(m.Constant(groups.Groups(), radii), groups)
		})
		if !g.one() {
			return Function{Joint: routines, ConeForm: cones, Recession: Apparent, Multipliers: g.measures(groupwiseKind("Norm", ir.F(2)))}
		}
		return Function{
			Joint: runtimeSet("L2Ball", args, args), Radius: bounded(args[0]), Round: true, Geometry: Unsigned | Symmetric | Radial, ConeForm: cones,
			InteriorForm: func(program Cones, _ *Term, form ir.Expr) Dual { return program.SecondOrder(form, ConeBall, args[0]) },
			Multipliers:  func(b *ir.Builder, y scope.Array) scope.Array { return single(ir.Sqrt(y.SquaredNorm(b, "squares"))) },
		}
	},
})
