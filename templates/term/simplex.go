package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// Simplex is the term simplex.
var Simplex = register(Definition{
	TermKind: spec.TermKind{
		Name: "simplex", Formula: "z >= 0, and z sums to radius", Prox: true, Constraint: true,
		Fields: radiusFields("the sum"), Check: disjointGroups,
	},
	Define: func(c *Context) Function {
		g, radius := c.grouping(), c.Number("radius")
		routines, radii := g.sets(groupwiseKind("Simplex"))
		cones := set(func(m *coneform.Model, z coneform.Affine) {
			groups := g.of(z)
			m.Nonnegative(groups)
			m.Between(groups.Sums(), radii, radii)
		})
		if !g.one() {
			return Function{
				Joint: routines, ConeForm: cones, Zeros: true, Recession: Apparent, Multipliers: g.measures(groupwiseKind("Max")),
				LowerMultipliers: func(b *ir.Builder, y scope.Array) scope.Array {
					return Routine(b, groupwisePkg, "Shortfalls", y, g.layout(), g.work())
				},
			}
		}
		scratch := c.scratch(c.Size())
		return Function{
			Joint:  runtimeSet("Simplex", []ir.Expr{radius, scratch}, []ir.Expr{radius}).inMetric("Simplex", []ir.Expr{radius}, scratch),
			Radius: bounded(radius), RadiusInL1: true, Zeros: true, Geometry: Symmetric, ConeForm: cones,
			InteriorForm: func(program Cones, t *Term, form ir.Expr) Dual {
				n, zero := c.Size(), ir.F(0)
				total := c.Derive(c.Tune, "total", "what the argument of simplex sums to", ir.Add(radius, scope.NewArray(c.Shape, t.Offset).Sum(c.Tune, "offsets")))
				signs := program.Bound(form, n, zero, ir.Inf(1), t.Offset)
				sum := program.Bound(operator.Form("Product", operator.Form("Total", ir.I(0), n), form), ir.I(1), total, total, zero)
				return func(*ir.Builder) ir.Expr { return ir.Add(signs, ir.At(sum, ir.I(0))) }
			},
			// A normal is the multiplier of the sum, less those of the signs, which are 0 where z is not.
			Multipliers:      func(b *ir.Builder, y scope.Array) scope.Array { return single(y.Max(b, "level")) },
			LowerMultipliers: func(b *ir.Builder, y scope.Array) scope.Array { return y.Like(y.Max(b, "level")).Minus(y) },
		}
	},
})

// Within returns a simplex whose prox also keeps to a box. Both act on x itself, and the simplex has no offset.
func (t *Term) Within(box *Term) *Term {
	c := t.Context
	side := func(name string, limit ir.Expr) func(*ir.Builder) ir.Expr {
		limit = box.Whole().Bound(limit)
		return func(b *ir.Builder) ir.Expr {
			if ir.LenOf(limit) == nil {
				return proxPkg.Call("BoundAll", limit).Returning(ir.Object)
			}
			return proxPkg.Call("BoundEach", scope.NewArray(t.Shape, limit).Stored(b, name)).Returning(ir.Object)
		}
	}
	lower, upper, scratch := side("lower", box.Lower), side("upper", box.Upper), c.scratch(c.Size())
	both := *t
	both.Geometry = 0
	both.Joint = &Routines{
		Violation: t.Joint.Violation,
		Prox: func(b *ir.Builder, v scope.Array, _ ir.Expr) scope.Array {
			return Routine(b, proxPkg, "SimplexBox", v, c.Number("radius"), lower(b), upper(b), scratch)
		},
	}
	return &both
}
