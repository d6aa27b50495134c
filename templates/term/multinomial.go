package term

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// Multinomial is the term multinomial.
var Multinomial = register(Definition{
	TermKind: spec.TermKind{
		Name: "multinomial", Formula: "by row, logsumexp(z) - z[class]; x is [d, classes]; classes in sorted order",
		Smooth: true, Target: spec.ManyClasses, Summands: spec.Rows,
	},
	Define: func(c *Context) Function {
		class, k := c.Classes(), c.Shape[1]
		// The rows are short, so the exponentials of all of them are taken in one vector loop.
		exponentials := func(b *ir.Builder, z scope.Array) (lowered, e ir.Expr) {
			lowered = Routine(b, proxPkg, "LowerRows", z, k).View()
			return lowered, b.Let("e", ir.Exp(lowered))
		}
		return Function{
			Joint: &Routines{
				Value: func(b *ir.Builder, z scope.Array) ir.Expr {
					lowered, e := exponentials(b, z)
					return b.Get("loss", proxPkg.Call("SoftmaxLoss", lowered, e, k, class, c.WeightsArgument()))
				},
				Gradient: func(b *ir.Builder, z scope.Array) scope.Array {
					_, e := exponentials(b, z)
					return Routine(b, proxPkg, "SoftmaxSlopes", z.Like(e), k, class, c.WeightsArgument())
				},
				RowGradient: func(b *ir.Builder, i, z ir.Expr) ir.Expr {
					row, weights := scope.NewArray(c.Shape[1:], z), c.WeightsArgument()
					if c.Weights() != nil {
						weights = ir.Slice(weights, i, ir.I(1))
					}
					_, e := exponentials(b, row)
					return Routine(b, proxPkg, "SoftmaxSlopes", row.Like(e), k, ir.Slice(class, i, ir.I(1)), weights).View()
				},
				Classes: class,
			},
			Smoothness: half, Floor: ir.F(0), Recession: Apparent,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				rows := z.Runs(k)
				return logSumExp(m, rows).Minus(rows.Chosen(class))
			}),
		}
	},
	Loss: &Loss{
		Metric: "log loss", Probabilities: true,
		RowError: func(z []float64, class int) float64 { return floats.LogSumExp(z) - z[class] },
		Mean: func(z []float64) {
			normalizer := floats.LogSumExp(z)
			for k := range z {
				z[k] = math.Exp(z[k] - normalizer)
			}
		},
	},
})

// Classes returns, for a ManyClasses target, the View of each row's class as a column of the argument.
func (c *Context) Classes() ir.Expr {
	if c.labels == nil {
		d, target := c.Term.Target.Data, c.Target(spec.Real)
		c.Bind.Try(inputPkg.Call("Classes", ir.Text(d.Name), target, c.Shape[1]))
		c.labels = scope.Field(ir.Derived, ir.Int32, d.GoName+"Class", "the rank of each label", c.Shape[0])
		c.Analyse.Do(inputPkg.Call("Ranks", ir.Out(c.labels), target))
	}
	return c.labels
}
