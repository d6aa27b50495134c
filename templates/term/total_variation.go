package term

import (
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
