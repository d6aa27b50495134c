package operator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Asymmetry gives x[i, j] - x[j, i] for each i < j, by rows. That is 0 for a symmetric variable of a formula.
var Asymmetry = register(Definition{
	OperatorKind: spec.OperatorKind{Name: "asymmetry"}, Unlisted: true,
	Define: func(c *Context) Linear {
		n := c.In[0]
		eachPair := func(b *ir.Builder, body func(pair, above, below ir.Expr)) {
			pair := b.Let("pair", ir.I(0))
			b.For("i", ir.I(0), n, func(i ir.Expr) {
				b.For("j", ir.Add(i, ir.I(1)), n, func(j ir.Expr) {
					body(pair, ir.Add(ir.Mul(i, n), j), ir.Add(ir.Mul(j, n), i))
					b.Add(pair, ir.I(1))
				})
			})
		}
		return Linear{
			Bound: ir.F(2), Tight: ir.F(2), Skew: true, Sparsity: Local, Explicit: func() ir.Expr { return Form("Asymmetry", n) },
			Forward: func(b *ir.Builder, dst scope.Array, x ir.Expr) {
				eachPair(b, func(pair, above, below ir.Expr) {
					b.Set(ir.At(dst.View(), pair), ir.Sub(ir.At(x, above), ir.At(x, below)))
				})
			},
			Backward: func(b *ir.Builder, dst scope.Array, y ir.Expr) {
				dst.Set(b, dst.Like(ir.F(0)))
				eachPair(b, func(pair, above, below ir.Expr) {
					b.Set(ir.At(dst.View(), above), ir.At(y, pair))
					b.Set(ir.At(dst.View(), below), ir.Neg(ir.At(y, pair)))
				})
			},
		}
	},
})
