package operator

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Cumsum gives the running sums along its axis. Only formulas use it.
var Cumsum = register(Definition{
	OperatorKind: spec.OperatorKind{Name: "cumsum"}, Unlisted: true,
	Define: func(c *Context) Linear {
		outer, length, inner := c.around()
		routine := func(name string) func(*ir.Builder, scope.Array, ir.Expr) {
			return func(b *ir.Builder, dst scope.Array, src ir.Expr) {
				b.Do(transformPkg.Call(name, ir.Out(dst.View()), src, outer, length, inner))
			}
		}
		// The norm is 1 / (2 sin(π / (4n + 2))), which is below (2n + 2) / π.
		norm := ir.Mul(ir.F(2/math.Pi), ir.ToFloat(ir.Add(length, ir.I(1))))
		return Linear{
			Forward: routine("Cumsum"), Backward: routine("CumsumAdjoint"), Bound: ir.Square(norm),
			Explicit: func() ir.Expr { return Form("Cumsum", outer, length, inner) },
		}
	},
})
