package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
)

// TotalVariation is the term total_variation.
var TotalVariation = register(Definition{
	TermKind: spec.TermKind{
		Name: "total_variation", Formula: "group_l2 of gradient: the sum over the elements of the length of the gradient there",
		Prox: true, Summands: spec.EachGroup, Implies: operator.Gradient.Name, Fields: operator.Gradient.Fields,
	},
	Define: func(c *Context) Function { return groupNorms(c, spec.Groups{Form: spec.AxisGroups}) },
})

// TotalVariation1D returns the weighted sum of abs(z[i+1] - z[i]) over n elements, which has a direct prox.
func (c *Context) TotalVariation1D(n ir.Expr) Function {
	weights, scratch := c.WeightsArgument(), c.scratch(n)
	if c.Weights() != nil {
		weights = ir.Slice(weights, ir.I(0), ir.Sub(n, ir.I(1)))
	}
	return Function{
		Joint: runtimeNorm("TotalVariation", []ir.Expr{weights, scratch}, []ir.Expr{weights}).inMetric("TotalVariation", []ir.Expr{weights}, scratch),
		Floor: ir.F(0), Geometry: Conic | Ordinal,
	}
}
