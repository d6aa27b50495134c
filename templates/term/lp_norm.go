package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// LpNorm is the term lp_norm.
var LpNorm = register(Definition{
	TermKind: spec.TermKind{
		Name: "lp_norm", Formula: "the sum of the groups' p-norms", Prox: true, Summands: spec.EachGroup, Check: disjointGroups,
		Fields: optionalGroups(spec.Field{Name: "p", Type: spec.ScalarField, Doc: "at least 1; may be .inf", Required: true, Range: spec.Extended}),
	},
	Define: func(c *Context) Function {
		g, p := c.grouping(), c.Number("p")
		c.requireField("p", ir.LessEq(ir.F(1), p), "at least 1")
		return Function{
			Joint: g.sum(groupwiseKind("Norm", p)), Floor: ir.F(0), Zeros: true, Geometry: Conic | Unsigned | g.symmetry(),
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine { return norms(m, g.of(z), p) }),
		}
	},
	Origin: Origin{Shape: Norm},
})

// norms returns functions that are at least the p-norm of each group.
func norms(m *coneform.Model, groups coneform.Affine, p ir.Expr) coneform.Affine {
	if ir.Is(p, 1) {
		return positivePart(m, groups).Times(ir.F(2)).Minus(groups).Sums()
	}
	norm := m.Auxiliary("norm", groups.Groups())
	switch {
	case ir.Is(p, 2):
		m.SecondOrder(norm, groups)
	case p == ir.Inf(1):
		m.Magnitudes(groups, norm.Spread(groups))
	default: // each share is at least abs(z)^p / norm^(p-1)
		share := m.Like("share", groups)
		m.Power(ir.Div(ir.F(1), p), share, norm.Spread(groups), groups)
		m.AtMost(share.Sums(), norm)
	}
	return norm
}
