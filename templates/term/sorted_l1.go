package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// SortedL1 is the term sorted_l1.
var SortedL1 = register(Definition{
	TermKind: spec.TermKind{
		Name: "sorted_l1", Formula: "the sum of weights[i] times the i-th largest abs(z); the weights must not rise",
		Prox: true, Summands: spec.Elements,
	},
	Define: func(c *Context) Function {
		if w := c.Weights(); w != nil {
			c.Bind.Try(inputPkg.Call("Named", ir.Text(c.Term.Weights.Data.Name), proxPkg.Call("CheckSortedL1", w).Returning(ir.Object)))
		}
		args := []ir.Expr{c.WeightsArgument(), c.scratch(c.Size())}
		return Function{
			Joint: runtimeNorm("SortedL1", args, args), Floor: ir.F(0), Radius: norm, Zeros: true, Geometry: Conic | Unsigned | Symmetric,
			// Sorting is the best assignment of weights to magnitudes, whose dual has a price for each of both.
			ConeForm: func(m *coneform.Model, z coneform.Affine) coneform.Value {
				if c.Weights() == nil {
					return coneform.Value{Linear: norms(m, z.Whole().Named("members"), ir.F(1))}
				}
				magnitude, ofElement, ofWeight := m.Like("magnitude", z), m.Like("ofElement", z), m.Like("ofWeight", z)
				m.Magnitudes(z, magnitude)
				m.Nonnegative(ofElement)
				m.AtMost(magnitude.Repeat(c.Size()).Times(c.Weights()), ofElement.Repeat(c.Size()).Plus(ofWeight))
				m.Nonnegative(ofWeight)
				return coneform.Value{Linear: ofElement.Plus(ofWeight).Total(), Weighted: true}
			},
		}
	},
	Origin: Origin{Shape: Norm},
})
