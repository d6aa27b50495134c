package problem

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// flatCaution allows for a solution that lies this much further than the scales suggest.
const flatCaution = 100

// minimiseModel takes one long prox step on the model, and measures what is left.
func (c *checker) minimiseModel() {
	b := c.b
	b.Comment("One long step on the model finds a point p and the residual r there.")
	g := c.gradient[0].Let(b, "g")
	size := b.Let("gradientNorm", norm(b, "gradient", g))
	c.weighStart(size)
	steepness := ir.Select(ir.Less(ir.F(0), size), size, ir.Div(c.magnitude, c.norm))
	slack := b.Let("slack", ir.Div(ir.F(1), solverPkg.Call("LongStep", ir.F(100), c.norm, steepness)))
	point, move, model := c.descend(g, slack)
	moved := move.SquaredNorm(b, "moved")
	c.set(b, "Model", model)
	blur := ir.F(0) // of the move, where it is a difference
	if len(c.R) > 0 {
		blur = b.Let("blur", ir.Mul(ir.F(0x1p-52), c.norm))
	}
	c.set(b, "RSquared", ir.Square(ir.Mul(slack, ir.Add(ir.Sqrt(moved), blur))))
	c.set(b, "RDotP", ir.Mul(slack, move.Hadamard(point).Sum(b, "moveDotP")))
	c.set(b, "Descent", ir.Mul(slack, moved))
	c.set(b, "Guess", ir.Mul(slack, c.reachAlong(move)))
	c.confine(move, slack, blur)
	c.set(b, "Rounding", c.rounding)
	if len(c.X) > 1 && !c.gradient[1].IsZero() && ir.Is(c.drift, 0) {
		c.drift = c.interceptDrift()
	}
	c.set(b, "Drift", c.drift)
}

// descend minimises the model plus slack times half the squared distance from x, and returns the model there.
func (c *checker) descend(g scope.Array, slack ir.Expr) (point, move scope.Array, model ir.Expr) {
	b, x, mu := c.b, c.x[0].Array, Convexity(c.F)
	step := b.Let("step", ir.Div(ir.F(1), ir.Add(mu, slack)))
	point = c.ProxR(b, scope.Vector{{Array: x.Minus(g.Times(step))}}, step)[0].Let(b, "p")
	move = point.Minus(x)
	if len(c.R) == 0 { // the step may be too small beside x to show in p
		move = g.Times(ir.Neg(step))
	}
	move = move.Let(b, "move")
	model = ir.Add(c.model, g.Plus(move.Times(ir.Mul(ir.F(0.5), mu))).Hadamard(move).Sum(b, "descent"))
	for _, t := range c.R {
		if !t.Constraint() {
			value := b.Let(t.Label()+"AtP", t.Value(b, point))
			model, c.rounding = ir.Add(model, value), ir.Add(c.rounding, ir.Abs(value))
		}
	}
	return point, move, model
}

// confine bounds the points that are no worse than x, and the product of r with them.
func (c *checker) confine(move scope.Array, slack, blur ir.Expr) {
	b, radius, support := c.b, ir.Inf(1), ir.Inf(1)
	for _, t := range c.all {
		own := t.SolutionRadius(b, ir.Max(ir.Sub(c.field("Objective"), c.field("Floor")), ir.F(0)))
		if own == ir.Inf(1) {
			continue
		}
		own = b.Let("radius", own)
		size := ir.Sqrt(c.field("RSquared"))
		if t.Direct() && t.Spec.Offset == nil && (t.Is(term.L1) || t.Is(term.L1Ball) || t.Is(term.Simplex)) { // its radius holds in the l1 norm
			size = ir.Mul(slack, ir.Add(move.Each(ir.Abs).Max(b, "greatest"), blur))
		}
		product := ir.Mul(size, own)
		if t.Direct() && t.Lower != nil { // each element has its own bounds
			corner := scope.Map(func(e ...ir.Expr) ir.Expr { return ir.Mul(e[0], ir.Select(ir.Less(e[0], ir.F(0)), e[1], e[2])) },
				move, move.Like(ir.Add(t.Lower, t.Offset)), move.Like(ir.Add(t.Upper, t.Offset)))
			product = ir.Mul(slack, ir.Add(corner.Sum(b, "corner"), ir.Mul(blur, own)))
		}
		radius, support = least(radius, own), least(support, product)
	}
	c.set(b, "Radius", radius)
	c.set(b, "Support", support)
}

// least passes over NaN, which an infinite radius makes of a zero.
func least(a, b ir.Expr) ir.Expr {
	if a == ir.Inf(1) {
		return b
	}
	return solverPkg.Call("ClearLeast", a, b)
}

// reachAlong estimates the largest product of r with the way from x to a
// solution: each coordinate may change by its own size, and by as much as moves
// some term's argument by that term's size. One whose scale no column sets may
// also change by the typical size.
func (c *checker) reachAlong(r scope.Array) ir.Expr {
	b, x, zero := c.b, c.x[0].Array, ir.F(0)
	spread, reach, loose, curvature := ir.Div(c.norm, ir.Sqrt(x.Size())), zero, r.Each(ir.Abs), zero
	byColumns := func(t *term.Term) bool { return len(t.Operator) > 0 && t.Operator[0].Matrix != nil }
	onlyColumns := !slices.ContainsFunc(c.all, func(t *term.Term) bool { return c.at[t].squares != nil && !byColumns(t) })
	for _, t := range c.all {
		size := c.at[t].squares
		if size == nil {
			continue
		}
		if t.Convexity != nil {
			curvature = ir.Add(curvature, ir.Mul(t.Scale, t.Context.LeastWeight(), t.Convexity, size))
		}
		if !byColumns(t) {
			spread = ir.Add(spread, ir.Sqrt(ir.Ratio(size, ir.Mul(x.Size(), t.Operator.RoughSquaredNorm()), zero)))
			continue
		}
		if t.Constraint() { // its argument may cancel to 0
			size = ir.Add(size, ir.Square(c.reach(t)))
		}
		inverse := c.inverseColumnSquares(t, t.Operator[0].Matrix)
		scaled := r.Each(ir.Square).Times(inverse).Sum(b, "scaledSquares")
		reach = ir.Add(reach, ir.Sqrt(ir.Ratio(ir.Mul(size, scaled), t.Operator[1:].RoughSquaredNorm(), zero)))
		if t.Spec.Target != nil || t.Constraint() && onlyColumns {
			loose = loose.With(r.Like(ir.Mul(size, inverse)), func(r, inverse ir.Expr) ir.Expr { return ir.Select(ir.Less(zero, inverse), zero, r) })
		}
	}
	c.set(b, "Curvature", curvature)
	caution := ir.F(1)
	if len(c.H) == 0 || !c.SweepsDominate() || slices.ContainsFunc(c.F, func(t *term.Term) bool { return t.Hessian != nil }) {
		caution = ir.F(flatCaution)
	}
	c.set(c.Tune, "Caution", caution)
	spread = b.Let("spread", ir.Select(ir.Less(zero, ir.Add(spread, reach)), spread, ir.F(1)))
	return ir.Add(reach, r.Hadamard(x).Each(ir.Abs).Sum(b, "alongX"), ir.Mul(spread, loose.Sum(b, "alongAll")))
}

// inverseColumnSquares returns, for each element of x, one over the squared norm
// of its column in m, or 0. An intercept leaves only the column's centred part.
func (c *checker) inverseColumnSquares(t *term.Term, m *operator.Matrix) ir.Expr {
	b, squares := c.Prepare, c.X[0].Like(m.Spread("SquaresSpread", m.ColumnSquares()))
	if !t.Shifted || len(t.Operator) > 1 {
		return ir.Ratio(ir.F(1), squares.Parts[0], ir.F(0))
	}
	elem := b.Elem
	b.Elem = ir.Float
	sums := t.Operator.Adjoint(b, "sums", scope.NewArray(t.Shape, ir.F(1)).Copy(b, "ones"))
	b.Elem = elem
	inverse := scope.Field(ir.Derived, ir.Float, m.Spec.GoName+"InverseVariance", "", squares.Size())
	squares.Like(inverse).Set(b, squares.With(sums, func(squares, sum ir.Expr) ir.Expr {
		centred := ir.Sub(squares, ir.Div(ir.Square(sum), m.Rows))
		return ir.Ratio(ir.F(1), ir.Select(ir.Less(ir.Mul(ir.F(1e-13), squares), centred), centred, squares), ir.F(0))
	}))
	return inverse
}

// written returns t before any rule of the planner changed it.
func written(t *term.Term) *term.Term { return cmp.Or(t.Lifted, t.Absorbed, t) }
