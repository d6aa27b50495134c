package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// LogBarrier is the term log_barrier.
var LogBarrier = register(Definition{
	TermKind: spec.TermKind{Name: "log_barrier", Formula: "the sum of -log(z), for z > 0", Prox: true, Summands: spec.Elements},
	Define: func(*Context) Function {
		return Function{
			Each: &Formulas{
				Value:    ir.Select(ir.LessEq(Z, ir.F(0)), ir.Inf(1), ir.Neg(ir.Log(ir.Max(Z, tiny)))),
				Prox:     barrierProx(Z, T),
				DualProx: ir.Neg(barrierProx(ir.Neg(Z), ir.Mul(T, Tau))),
			},
			Partial: true, Recession: Logarithmic, ConeForm: linear(minusLog),
		}
	},
})

// barrierProx is the prox of -t log: the positive solution of u² - z u = t, in the form that does not cancel.
func barrierProx(z, t ir.Expr) ir.Expr {
	far := ir.Mul(half, ir.Add(ir.Abs(z), ir.Sqrt(ir.Add(ir.Square(z), ir.Mul(ir.F(4), t)))))
	return ir.Select(ir.LessEq(ir.F(0), z), far, ir.Div(t, ir.Max(far, tiny)))
}

// minusLog returns unknowns that are at least -log(z).
func minusLog(m *coneform.Model, z coneform.Affine) coneform.Affine {
	barrier := m.Like("barrier", z)
	m.Exponential(barrier.Negated(), m.Ones(z), z)
	return barrier
}
