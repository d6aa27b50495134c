package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// LogSumExp is the term log_sum_exp.
var LogSumExp = register(Definition{
	TermKind: spec.TermKind{
		Name: "log_sum_exp", Formula: "the sum over the groups of log(the sum of exp(z))",
		Smooth: true, Prox: true, Summands: spec.EachGroup, Fields: optionalGroups(), Check: disjointGroups,
	},
	Define: func(c *Context) Function {
		g := c.grouping()
		return Function{
			Joint: g.smoothSum(groupwiseKind("LogSumExp")), Smoothness: half, Recession: Apparent,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine { return logSumExp(m, g.of(z)) }),
		}
	},
})

// logSumExp returns unknowns that are at least that function of each group: less them, its exponentials sum to at most 1.
func logSumExp(m *coneform.Model, groups coneform.Affine) coneform.Affine {
	level, share := m.Auxiliary("level", groups.Groups()), m.Like("share", groups)
	m.Exponential(groups.Minus(level.Spread(groups)), m.Ones(groups), share)
	m.Between(share.Sums(), ir.Inf(-1), ir.F(1))
	return level
}
