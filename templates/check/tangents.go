package check

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// smooth models t by its tangent at x.
func (c *checker) smooth(t *term.Term) {
	r := c.at[t]
	switch {
	case t.Shifted && c.balances():
		z := c.recentred(t, r.z)
		c.unbalanced = append(c.unbalanced, tangent{t, t.Gradient(c.b, z), values(t, z)})
	case t.Shifted && t.Softmax() && len(c.shifted()) == 1:
		c.balanceClasses(t)
	default:
		c.addTangent(t, t.Gradient(c.b, r.z), r.value)
	}
}

// values returns the summands of a term with Formulas.
func values(t *term.Term, z scope.Array) scope.Array {
	return t.Map(func(e term.Element, z ...ir.Expr) ir.Expr { return e.Value(z[0]) }, z)
}

func (c *checker) addTangent(t *term.Term, slope scope.Array, height ir.Expr) {
	c.model, c.gradient = ir.Add(c.model, height), c.gradient.Plus(c.Pullback(c.b, "grad", t, slope))
}

// nonsmooth models t by a tangent whose slope is near y. A prox with a long step
// makes that slope an exact subgradient at some w, and barely moves a y that
// already is one somewhere.
func (c *checker) nonsmooth(t *term.Term, y scope.Array) {
	b, z := c.b, c.at[t].z
	size, allowed := norm(b, "dual", y), ir.Mul(ir.Method(c.Monitor, "Tolerance"), ir.Abs(c.objective))
	reach := c.reach(t)
	if squares := c.at[t].squares; squares != nil { // a target or offset keeps its size where x is 0
		reach = ir.Add(reach, ir.Sqrt(squares))
	}
	step := solverPkg.Call("TangentStep", reach, size, allowed)
	if t.Has(term.Conic) && (t.Each != nil || t.Groups != nil) { // its only kink is at 0, which the prox hits exactly
		step = solverPkg.Call("LongStep", ir.F(1e6), reach, size)
	}
	long := b.Let("step", step)
	push := y.Times(long)
	if l := t.Operator; len(l) == 1 && l[0].Stencil && l[0].Taps != nil {
		// Differences cost less to take again than to keep. Coming after push, they join its sweep.
		push = push.InPlanes(len(z.Parts)).Let(b, "push")
		z = c.Argument(b, t, c.x)
	}
	w := t.Prox(b, z.Plus(push).Let(b, "v"), long).Let(b, "w")
	slope := y.Plus(z.Minus(w).Times(ir.Div(ir.F(1), long))).Let(b, "slope")
	if c.at[t].slope = slope; t.Constraint() {
		c.weighViolation(t, slope)
	}

	rise := slope.Hadamard(z.Minus(w))
	c.rounding = ir.Add(c.rounding, slope.Hadamard(w).Each(ir.Abs).Sum(b, "rounding"))
	if t.Shifted && c.balances() {
		c.unbalanced = append(c.unbalanced, tangent{t, slope, rise.Plus(values(t, w))})
		return
	}
	c.addTangent(t, slope, ir.Add(t.Value(b, w), rise.Sum(b, "rise")))
}

// weighViolation holds the violation of a term of H against its multiplier, and against its own data.
func (c *checker) weighViolation(t *term.Term, slope scope.Array) {
	b, z, zero := c.b, c.at[t].z, ir.F(0)
	if t.Each == nil {
		inside := t.Prox(b, z, ir.F(1)).Let(b, "inside")
		distance := norm(b, "distance", z.Minus(inside))
		c.excess = ir.Add(c.excess, ir.Mul(distance, norm(b, "slope", slope)))
		c.unmet = greater(c.unmet, ir.Ratio(distance, ir.Add(c.reach(t), norm(b, "inside", inside)), zero))
		return
	}
	outside := t.Map(func(e term.Element, z ...ir.Expr) ir.Expr { return e.Violation(z[0]) }, z).Let(b, "outside")
	c.excess = ir.Add(c.excess, outside.Hadamard(slope.Each(ir.Abs)).Sum(b, "excess"))
	share := ir.Div(ir.F(1), z.Size())
	if m := t.Matrix(); m != nil { // each row counts by its own scale
		share = ir.Mul(ir.Ratio(ir.Div(m.Rows, z.Size()), m.SquaredFrobenius(), zero), m.Spread("RowsSpread", m.RowSquares()))
	}
	unmet := t.Map(func(e term.Element, u ...ir.Expr) ir.Expr {
		return ir.Ratio(u[0], ir.Add(e.Violation(zero), u[1]), zero)
	}, outside, z.Like(ir.Mul(c.reach(t), ir.Sqrt(share))))
	c.unmet = greater(c.unmet, unmet.Max(b, "unmet"))
}

// weighStart does the same for the constraints of R, which only a start or a mean can violate.
func (c *checker) weighStart(gradientNorm ir.Expr) {
	for _, t := range c.R {
		if violation := c.at[t].violation; t.Constraint() && (t.Lower == nil || len(constraints(problem.On(c.R, t.Block))) > 1) {
			size := c.norm
			if t.Absorbed != nil {
				size = ir.Mul(ir.Sqrt(t.Absorbed.Operator.RoughSquaredNorm()), size)
			}
			unmet := c.b.Let("unmet", ir.Ratio(violation, ir.Add(size, violation), ir.F(0)))
			c.unmet, c.excess = greater(c.unmet, unmet), ir.Add(c.excess, ir.Mul(unmet, c.norm, gradientNorm))
		}
	}
}
