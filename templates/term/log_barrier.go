package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// LogBarrier is the term log_barrier.
var LogBarrier = register(Definition{
	TermKind: spec.TermKind{Name: "log_barrier", Formula: "the sum of -log(z), for z > 0", Prox: true, Summands: spec.Elements},
	Define: func(*Context) Function {
		// root is the positive solution of u² - z u = t, in the form that does not cancel.
		root := func(z, t ir.Expr) ir.Expr {
			far := ir.Mul(half, ir.Add(ir.Abs(z), ir.Sqrt(ir.Add(ir.Square(z), ir.Mul(ir.F(4), t)))))
			return ir.Select(ir.LessEq(ir.F(0), z), far, ir.Div(t, ir.Max(far, tiny)))
		}
		return Function{
			Each: &Formulas{
				Value:    ir.Select(ir.LessEq(Z, ir.F(0)), ir.Inf(1), ir.Neg(ir.Log(ir.Max(Z, tiny)))),
				Prox:     root(Z, T),
				DualProx: ir.Neg(root(ir.Neg(Z), ir.Mul(T, Tau))),
			},
			Partial: true, Recession: Logarithmic,
		}
	},
})
