package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// EpsilonInsensitive is the term epsilon_insensitive.
var EpsilonInsensitive = register(Definition{
	TermKind: spec.TermKind{
		Name: "epsilon_insensitive", Formula: "max(0, abs(z - b) - epsilon)", Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
		Fields: []spec.Field{{Name: "epsilon", Type: spec.ElementField, Doc: "the largest error that costs nothing", Required: true, Range: spec.NonNegative}},
	},
	Define: func(c *Context) Function {
		b, epsilon := c.Target(spec.Real), c.Number("epsilon")
		r := ir.Sub(Z, b)
		return Function{
			Each: &Formulas{
				Value:    ir.Max(ir.Sub(ir.Abs(r), epsilon), ir.F(0)),
				Prox:     ir.Sub(Z, within(beyond(r, epsilon), T)),
				DualProx: within(beyond(ir.Sub(Z, ir.Mul(Tau, b)), ir.Mul(Tau, epsilon)), T),
				Pieces:   []Piece{kink(ir.Sub(b, epsilon), ir.F(-1), ir.F(0)), kink(ir.Add(b, epsilon), ir.F(0), ir.F(1))},
			},
			Floor: ir.F(0),
		}
	},
	Loss: &Loss{
		Metric: "epsilon-insensitive loss", Field: "epsilon",
		Error: func(z, b, epsilon float64) float64 { return max(0, math.Abs(z-b)-epsilon) },
	},
})
