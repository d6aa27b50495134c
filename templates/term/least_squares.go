package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// LeastSquares is the term least_squares.
var LeastSquares = register(Definition{
	TermKind: spec.TermKind{
		Name: "least_squares", Formula: "(z - b)² / 2",
		Smooth: true, Prox: true, Target: spec.RealTarget, Summands: spec.Elements,
	},
	Define: func(c *Context) Function { return squaredDistance(c.Target(spec.Real)) },
	Loss:   &Loss{Metric: SquaredError().Metric, Error: SquaredError().Error, Slope: func(z, b, _ float64) float64 { return z - b }},
})

func squaredDistance(b ir.Expr) Function {
	r := ir.Sub(Z, b)
	return Function{
		Each: &Formulas{
			Value:     ir.Mul(half, ir.Square(r)),
			Slope:     r,
			Curvature: ir.F(1),
			Prox:      ir.Mul(ir.Div(ir.F(1), ir.Add(ir.F(1), T)), ir.Add(Z, ir.Mul(T, b))),
			Centre:    b,
		},
		Smoothness: ir.F(1), Convexity: ir.F(1), Floor: ir.F(0),
	}
}
