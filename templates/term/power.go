package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// Power is the term power.
var Power = register(Definition{
	TermKind: spec.TermKind{
		Name: "power", Formula: "the sum of abs(z)^p for p >= 1; of -z^p, for z >= 0, if 0 < p < 1; of z^p, for z > 0, if p < 0",
		Prox: true, Summands: spec.Elements,
		Fields: []spec.Field{{Name: "exponent", Type: spec.ScalarField, Doc: "p; a param must stay in the range of its default", Required: true}},
		Check: func(t *spec.Term, c spec.Checker) {
			if p := t.Args["exponent"]; stated(p.Number) == 0 {
				c.Errorf(p.Pos, "the exponent of power must not be 0")
			}
		},
	},
	Define: func(c *Context) Function {
		p, zero, one := c.Number("exponent"), ir.F(0), ir.F(1)
		f := Function{Each: &Formulas{Prox: proxPkg.Call("Power", Z, T, p).ForEach()}}
		switch class := stated(c.Term.Args["exponent"].Number); {
		case class >= 1:
			c.requireField("exponent", ir.LessEq(one, p), "at least 1")
			f.Each.Value, f.Floor, f.Geometry = raise(ir.Abs(Z), p), zero, Unsigned
			f.ConeForm = bounding("power", func(m *coneform.Model, z, t coneform.Affine) { powerCone(m, ir.Div(one, p), t, m.Ones(z), z) })
		case class > 0:
			c.requireField("exponent", ir.And(ir.Less(zero, p), ir.Less(p, one)), "between 0 and 1")
			f.Each.Value, f.Partial = ir.Select(ir.Less(Z, zero), ir.Inf(1), ir.Neg(raise(ir.Max(Z, zero), p))), true
			f.ConeForm = bounding("root", func(m *coneform.Model, z, t coneform.Affine) { powerCone(m, p, z, m.Ones(z), t) })
		default:
			c.requireField("exponent", ir.Less(p, zero), "below 0")
			f.Each.Value, f.Floor, f.Partial = ir.Select(ir.LessEq(Z, zero), ir.Inf(1), raise(ir.Max(Z, tiny), p)), zero, true
			f.ConeForm = bounding("inverse", func(m *coneform.Model, z, t coneform.Affine) {
				powerCone(m, ir.Div(one, ir.Sub(one, p)), t, z, m.Ones(z))
			})
		}
		return f
	},
})

// raise returns z^p for z >= 0.
func raise(z, p ir.Expr) ir.Expr {
	switch {
	case ir.Is(p, 0.5):
		return ir.Sqrt(z)
	case ir.Is(p, -1):
		return ir.Div(ir.F(1), z)
	}
	return ir.Select(ir.Equal(z, ir.F(0)), ir.F(0), ir.Exp(ir.Mul(p, ir.Log(ir.Max(z, tiny)))))
}

// powerCone keeps x^a y^(1-a) >= abs(z). At a = 1/2 it is a second-order cone, on which steps are longer.
func powerCone(m *coneform.Model, a ir.Expr, x, y, z coneform.Affine) {
	if ir.Is(a, 0.5) {
		m.Rotated(x, y, z.Times(ir.F(math.Sqrt2)))
	} else {
		m.Power(a, x, y, z)
	}
}
