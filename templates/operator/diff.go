package operator

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// maxOrder keeps the code short; differences of higher order lose all accuracy anyway.
const maxOrder = 8

// Diff is the operator diff.
var Diff = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name:    "diff",
		Meaning: "z[i] = x[i+1] - x[i] along the first axis, repeated; one element shorter each time",
		Fields:  []spec.Field{{Name: "order", Type: spec.IntField, Doc: "how often", Default: new(1.0), Range: spec.Positive}},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			order := op.Args["order"]
			if order.Int > maxOrder {
				c.Errorf(order.Pos, "the order of diff is at most %d", maxOrder)
				return nil
			}
			c.Require(op.Pos, spec.Fit{Left: op.In[:1], Right: spec.Shape{spec.Fixed(order.Int + 1)}, AtLeast: true, What: "the argument of diff"})
			if op.In[0].IsFixed() && op.In[0].Const <= order.Int {
				return nil
			}
			return append(spec.Shape{op.In[0].Plus(spec.Fixed(-order.Int))}, op.In[1:]...)
		},
	},
	Define: func(c *Context) Linear {
		order, stride := c.Op.Args["order"].Int, scope.Product(c.In[1:])
		n, m := scope.Product(c.In), scope.Product(c.Out)
		// Differences of differences, not binomial weights: on smooth data they round far less.
		repeat := func(taps []ir.Expr) ir.Expr {
			for range order {
				for k := range len(taps) - 1 {
					taps[k] = ir.Op{Kind: ir.OpSub, Args: [3]ir.Expr{taps[k+1], taps[k]}}
				}
				taps = taps[:len(taps)-1]
			}
			return taps[0]
		}
		return Linear{
			Stencil: true, Sparsity: Banded, Taps: &Taps{Values: differences(order), Stride: stride},
			Explicit: func() ir.Expr { return Form("Diff", n, ir.I(order), stride) },
			Bound:    ir.F(math.Pow(4, float64(order))),
			Forward: func(b *ir.Builder, dst scope.Array, x ir.Expr) {
				taps := make([]ir.Expr, order+1)
				for k := range taps {
					taps[k] = ir.Slice(x, ir.Mul(ir.I(k), stride), m)
				}
				dst.Set(b, dst.Like(repeat(taps)))
			},
			Backward: func(b *ir.Builder, dst scope.Array, y ir.Expr) {
				taps, i := make([]ir.Expr, order+1), ir.Position{Len: n}
				for k := range taps {
					back := ir.Mul(ir.I(k), stride)
					inside := ir.And(ir.Or(ir.B(k == 0), ir.LessEq(back, i)), ir.Or(ir.B(k == order), ir.Less(i, ir.Add(m, back))))
					taps[k] = ir.Select(inside, ir.Shift(y, ir.Neg(back), n, ir.Mul(ir.I(order), stride)), ir.F(0))
				}
				dst.Set(b, dst.Like(repeat(taps)))
			},
		}
	},
})

// differences returns the binomial taps of the differences of an order.
func differences(order int) []float64 {
	taps := make([]float64, order+1)
	taps[0] = 1
	for range order {
		for k := order; k > 0; k-- {
			taps[k] = taps[k-1] - taps[k]
		}
		taps[0] = -taps[0]
	}
	return taps
}
