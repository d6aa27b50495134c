package check

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// minimiseModel finds how low the model goes.
func (c *checker) minimiseModel() {
	b := c.b
	g := c.Variables(c.gradient)
	// The gradient of one distance from x costs less to find again than a vector does to touch.
	if len(c.H) > 0 || len(c.R) == 0 || len(c.F) != 1 || !c.F[0].Direct() || !c.F[0].SquaredDistance() {
		g = g.Let(b, "g")
	}
	copy(c.gradient, g)
	size := b.Let("gradientNorm", ir.Sqrt(g.Dot(b, "gradientSquares", g)))
	c.weighStart(size)
	if !c.hasExactMinimum() {
		c.stepOnModel(g, size)
		return
	}
	symmetric := slices.ContainsFunc(c.H, func(t *term.Term) bool { return t.Symmetrises() && t.Spec.Offset == nil })
	least := c.R[0].Joint.Least(b, g[0].Array, c.R[0].Scale, symmetric)
	b.IfElse(ir.Less(ir.Inf(-1), least), func() {
		b.Comment("The model has a minimiser p, where the residual r is 0.")
		along := g.Dot(b, "along", c.x)
		c.set(b, "Model", ir.Add(ir.Sub(c.model, along), least))
		c.set(b, "Rounding", ir.Add(c.rounding, ir.Abs(along), ir.Abs(least)))
		c.set(b, "Radius", c.norm)
		for _, field := range []string{"RSquared", "RDotP", "Descent", "Guess", "Support", "Steepest"} {
			c.set(b, field, ir.F(0))
		}
	}, func() { c.stepOnModel(g, size) })
}

// hasExactMinimum reports whether R knows its least beside a linear term. Multipliers need the step's measure of their error.
func (c *checker) hasExactMinimum() bool {
	if len(c.R) != 1 || len(c.x) != 1 || len(c.wanted) > 0 {
		return false
	}
	t := c.R[0]
	return t.Joint != nil && t.Joint.Least != nil && t.Absorbed == nil && t.Spec.Offset == nil && !slices.ContainsFunc(c.F, func(t *term.Term) bool { return !t.Linear() })
}

// stepOnModel takes one long prox step on the model, whose gradient g has the given size, and measures what is left.
func (c *checker) stepOnModel(g scope.Vector, size ir.Expr) {
	b := c.b
	b.Comment("One long step on the model finds a point p and the residual r there.")
	size = c.freeSlope(g, size)
	steepness := ir.Select(ir.Less(ir.F(0), size), size, ir.Div(c.magnitude, c.norm))
	slack := b.Let("slack", ir.Div(ir.F(1), solverPkg.Call("LongStep", ir.F(100), c.norm, steepness)))
	point, move := slices.Clone(g), slices.Clone(g)
	for k := range g {
		point[k].Array, move[k].Array = c.descend(k, g[k].Array, slack)
	}
	moved := move.Dot(b, "moved", move)
	c.set(b, "Model", c.model)
	blur := ir.F(0) // of the move, where it is a difference
	if len(c.R) > 0 {
		blur = b.Let("blur", ir.Mul(ir.F(0x1p-52), c.norm))
	}
	c.set(b, "RSquared", ir.Square(ir.Mul(slack, ir.Add(ir.Sqrt(moved), blur))))
	c.set(b, "RDotP", ir.Mul(slack, move.Dot(b, "moveDotP", point)))
	c.set(b, "Descent", ir.Mul(slack, moved))
	reach := ir.F(0)
	for k, block := range move {
		reach = ir.Add(reach, c.reachAlong(k, block.Array))
	}
	c.set(b, "Guess", ir.Mul(slack, reach))
	c.flatness()
	c.faintSlopes(move, slack, blur)

	radii, support := make([]ir.Expr, len(move)), ir.F(0)
	for k, block := range move {
		var product ir.Expr
		radii[k], product = c.confine(k, block.Array, slack, blur)
		support = ir.Add(support, product)
	}
	if slices.Contains(radii, ir.Inf(1)) {
		support = ir.Inf(1)
	}
	c.set(b, "Radius", hypot(radii))
	c.set(b, "Support", support)
	c.set(b, "Rounding", c.rounding)
	if c.HasIntercept && !c.gradient[1].IsZero() && ir.Is(c.drift, 0) {
		c.drift = c.interceptDrift()
	}
	c.set(b, "Drift", c.drift)
}

// descend minimises, in block k, the model plus slack times half the squared distance from x. It moves the model there.
func (c *checker) descend(k int, g scope.Array, slack ir.Expr) (point, move scope.Array) {
	b, x, mu, r := c.b, c.x[k], problem.BlockConvexity(c.F, k), problem.On(c.R, k)
	step := b.Let("step", ir.Div(ir.F(1), ir.Add(mu, slack)))
	point = problem.Chain(b, r, x.Minus(g.Times(step)), step).Let(b, "p"+x.Suffix)
	move = point.Minus(x.Array)
	if len(r) == 0 { // the step may be too small beside x to show in p
		move = g.Times(ir.Neg(step))
	}
	move = move.Let(b, "move"+x.Suffix)
	c.model = ir.Add(c.model, g.Plus(move.Times(ir.Mul(ir.F(0.5), mu))).Hadamard(move).Sum(b, "descent"))
	for _, t := range r {
		if !t.Constraint() {
			value := b.Let(t.Label()+"AtP", t.Value(b, point))
			c.model, c.rounding = ir.Add(c.model, value), ir.Add(c.rounding, ir.Abs(value))
		}
	}
	return point, move
}

// confine bounds block k of the points that are no worse than x, and the product of r with that.
func (c *checker) confine(k int, move scope.Array, slack, blur ir.Expr) (radius, support ir.Expr) {
	b := c.b
	radius, support = ir.Inf(1), ir.Inf(1)
	for _, t := range problem.On(c.all, k) {
		if slices.Contains(c.H, t) && slices.Contains(c.wanted, t.Spec) { // its size could make up for an error in its multipliers
			continue
		}
		own := t.SolutionRadius(b, ir.Max(ir.Sub(c.field("Objective"), c.field("Floor")), ir.F(0)))
		if own == ir.Inf(1) {
			continue
		}
		own = b.Let("radius", own)
		size := ir.Sqrt(c.field("RSquared"))
		if t.Direct() && t.Spec.Offset == nil && t.RadiusInL1 {
			size = ir.Mul(slack, ir.Add(move.Each(ir.Abs).Max(b, "greatest"), blur))
		} else if w := cmp.Or(t.Lifted, t); w.Direct() && w.Spec.Offset == nil && w.Groups != nil { // its radius holds for the sum of the groups' norms
			greatest := b.Get("greatest", ir.Runtime("groups").Call("GreatestNorm", w.Groups.Layout(), move.Stored(b, "move")))
			size = ir.Mul(slack, ir.Add(greatest, blur))
		}
		product := ir.Mul(size, own)
		if t.Direct() && t.Lower != nil { // each element has its own bounds
			corner := scope.Map(func(e ...ir.Expr) ir.Expr { return ir.Mul(e[0], ir.Select(ir.Less(e[0], ir.F(0)), e[1], e[2])) },
				move, move.Like(ir.Add(t.Lower, t.Offset)), move.Like(ir.Add(t.Upper, t.Offset)))
			product = ir.Mul(slack, ir.Add(corner.Sum(b, "corner"), ir.Mul(blur, own)))
		}
		radius, support = least(radius, own), least(support, product)
	}
	return radius, support
}

// hypot returns the norm of a vector whose blocks have the given norms.
func hypot(norms []ir.Expr) ir.Expr {
	if slices.Contains(norms, ir.Inf(1)) {
		return ir.Inf(1)
	}
	if len(norms) == 1 {
		return norms[0]
	}
	squares := ir.F(0)
	for _, n := range norms {
		squares = ir.Add(squares, ir.Square(n))
	}
	return ir.Sqrt(squares)
}

// least passes over NaN, which an infinite radius makes of a zero.
func least(a, b ir.Expr) ir.Expr {
	if a == ir.Inf(1) {
		return b
	}
	return solverPkg.Call("ClearLeast", a, b)
}

// written returns t before any rule of the planner changed it.
func written(t *term.Term) *term.Term { return cmp.Or(t.Lifted, t.Absorbed, t) }
