package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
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
		return Function{Joint: runtimeNorm("SortedL1", args, args), Floor: ir.F(0), Radius: norm, Zeros: true, Geometry: Conic | Unsigned | Symmetric}
	},
	Origin: Origin{Shape: Norm},
})
