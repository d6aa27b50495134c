package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Simplex is the term simplex.
var Simplex = register(Definition{
	TermKind: spec.TermKind{
		Name: "simplex", Formula: "z >= 0, and z sums to radius", Prox: true, Constraint: true, Fields: radiusField("the sum"),
	},
	Define: func(c *Context) Function {
		radius := c.Number("radius")
		return Function{
			Joint:  runtimeSet("Simplex", []ir.Expr{radius, c.scratch(c.Size())}, []ir.Expr{radius}),
			Radius: bounded(radius), Zeros: true, Geometry: Symmetric,
		}
	},
})

// Within returns a simplex whose prox also keeps to a box. Both act on x itself, and the simplex has no offset.
func (t *Term) Within(box *Term) *Term {
	c := t.Context
	side := func(name string, limit ir.Expr) func(*ir.Builder) ir.Expr {
		limit = Element{box, func(e ir.Expr) ir.Expr { return e }}.bound(limit)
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
