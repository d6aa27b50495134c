package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
)

// onX returns t as the function f of x itself, into which its operator and offset have gone.
func (t *Term) onX(f Function) *Term {
	if t.Constraint() {
		f.Floor = ir.F(0)
	}
	return &Term{
		Function: f, Context: t.Context, Spec: t.Spec, Shape: t.Operator[0].In, Absorbed: t,
		Scale: t.Scale, Weights: ir.F(1), Offset: ir.F(0),
	}
}

// Differenced reports whether the argument of t is the first differences of a vector x.
func (t *Term) Differenced() bool {
	if len(t.Operator) != 1 || len(t.Operator[0].In) != 1 || t.Shifted || !ir.Is(t.Offset, 0) {
		return false
	}
	l := t.Operator[0]
	return l.Is(operator.Gradient) || l.Is(operator.Diff) && l.Spec.Args["order"].Int == 1
}

// AsTotalVariation returns a Differenced sum of magnitudes as a function of x, with the direct prox.
func (t *Term) AsTotalVariation() *Term {
	c, n := t.Context, t.Operator[0].In[0]
	weights := c.WeightsArgument()
	if c.Weights() != nil {
		weights = ir.Slice(weights, ir.I(0), ir.Sub(n, ir.I(1)))
	}
	return t.onX(Function{
		Joint: runtimeNorm("TotalVariation", []ir.Expr{weights, c.scratch(n)}, []ir.Expr{weights}),
		Floor: ir.F(0), Geometry: Conic | Ordinal,
	})
}

// AsMonotone returns Differenced nonnegative as a constraint on x.
func (t *Term) AsMonotone() *Term { return t.onX(rising(t.Context, t.Operator[0].In[0])) }
