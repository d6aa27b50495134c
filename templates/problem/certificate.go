package problem

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// checker writes the stopping check; solver.Certificate has the mathematics. It
// needs nothing of a term but its value and its gradient or prox, so every term
// gets a certificate, and no conjugate is written down.
type checker struct {
	*Problem
	b           *ir.Builder
	certificate ir.Expr
	x           scope.Vector

	objective, magnitude, violation, excess, model, rounding, unmet ir.Expr
	gradient                                                        scope.Vector
	norm                                                            ir.Expr                // of x, with its intercept
	arguments                                                       map[*term.Term]ir.Expr // the squared size of the argument of each term with a target or operator
}

// WriteCheck writes the stopping check, after whatever the method has put there.
func (p *Problem) WriteCheck() {
	b, zero := p.Check, ir.F(0)
	c := &checker{
		Problem: p, b: b, certificate: scope.Object(ir.Derived, ir.Runtime("solver").Type("Certificate"), "certificate", ""),
		objective: zero, magnitude: zero, violation: zero, excess: zero, model: zero, rounding: zero, unmet: zero,
		gradient: p.X.Zero(), arguments: map[*term.Term]ir.Expr{},
	}
	b.Func.Threads = p.SweepsDominate()
	c.x = p.polished(b)
	b.Elem = ir.Float // the check keeps its own vectors accurate
	size := b.Let("size", c.x.Dot(b, "squares", c.x))
	c.norm = ir.Sqrt(size)

	for _, t := range p.F {
		c.smooth(t)
	}
	for i, t := range p.H {
		c.nonsmooth(t, p.Y[i].Array)
	}
	for _, t := range p.R {
		c.measure(t, c.x[0].Array)
	}
	c.set(b, "Size", size)
	c.set(b, "Objective", c.objective)
	c.set(b, "Magnitude", c.magnitude)
	c.set(b, "Violation", c.violation)
	c.set(b, "Unmet", c.unmet)
	c.set(b, "Excess", c.excess)
	c.constants()
	c.minimiseModel()
	p.Spend(b, ir.F(1))
	better := b.Get("better", ir.Method(p.Monitor, "Judge", ir.Address{Of: c.certificate}).Returning(ir.Bool))
	b.If(better, func() { p.best.Set(b, c.x) })
}

func (c *checker) field(name string) ir.Expr {
	return ir.Member{Of: c.certificate, Name: name, Type: ir.Float}
}

// set fills a field of the certificate, unless it is always 0.
func (c *checker) set(b *ir.Builder, name string, value ir.Expr) {
	if !ir.Is(value, 0) {
		b.Set(c.field(name), value)
	}
}

// constants sets what does not depend on x.
func (c *checker) constants() {
	b, floor, atZero := c.Tune, ir.F(0), ir.F(0)
	for _, t := range slices.Concat(c.F, c.R, c.H) {
		if lowest := t.LowestValue(b); lowest == ir.Inf(-1) || floor == ir.Inf(-1) {
			floor = ir.Inf(-1)
		} else {
			floor = ir.Add(floor, lowest)
		}
		if t.Each != nil {
			atZero = ir.Add(atZero, ir.Abs(t.Value(b, scope.NewArray(t.Shape, ir.F(0)))))
		}
	}
	c.set(b, "Floor", floor)
	c.set(b, "AtZero", atZero)
	c.set(b, "Convexity", Convexity(slices.Concat(c.F, c.R)))
}

// measure adds the value and violation of t at its argument z, and returns both.
func (c *checker) measure(t *term.Term, z scope.Array) (value, violation ir.Expr) {
	value, violation = c.b.Let(t.Label()+"Value", t.Value(c.b, z)), t.Violation(c.b, z)
	if !t.Constraint() {
		c.objective, c.magnitude = ir.Add(c.objective, value), ir.Add(c.magnitude, ir.Abs(value))
	}
	if ir.Is(c.violation, 0) {
		c.violation = violation
	} else if !ir.Is(violation, 0) {
		c.violation = ir.Max(c.violation, violation)
	}
	if t.Spec.Target != nil || t.Spec.Offset != nil || t.Operator.Matrix() != nil {
		target := z.Like(t.Offset)
		if t.Spec.Target != nil && t.Each != nil {
			target = target.Plus(z.Like(t.Context.Target(spec.Real)))
		}
		c.arguments[t] = z.Each(ir.Square).Plus(target.Each(ir.Square)).Sum(c.b, "argumentSquares")
	}
	return value, violation
}

// smooth models t by its tangent at x.
func (c *checker) smooth(t *term.Term) {
	z := c.Argument(c.b, t, c.x)
	value, _ := c.measure(t, z)
	slope := t.Gradient(c.b, z)
	if c.balances(t) {
		c.balanced(t, slope, t.Map(func(e term.Element, z ...ir.Expr) ir.Expr { return e.Value(z[0]) }, z))
		return
	}
	c.addTangent(t, slope, value)
}

func (c *checker) addTangent(t *term.Term, slope scope.Array, height ir.Expr) {
	c.model, c.gradient = ir.Add(c.model, height), c.gradient.Plus(c.Pullback(c.b, "grad", t, slope))
}

// nonsmooth models t by a tangent whose slope is near y. A prox with a long step
// makes that slope an exact subgradient at some w, and barely moves a y that
// already is one somewhere.
func (c *checker) nonsmooth(t *term.Term, y scope.Array) {
	b := c.b
	z := c.Argument(b, t, c.x).Let(b, "z")
	_, violation := c.measure(t, z)
	reach := b.Let("reach", ir.Mul(ir.Sqrt(c.RoughSquaredNorm(t)), c.norm))
	step := b.Let("step", ir.Runtime("solver").Call("LongStep", ir.F(1e6), reach, ir.Sqrt(y.SquaredNorm(b, "dualSquares"))))
	v := z.Plus(y.Times(step)).Let(b, "v")
	w := t.Prox(b, v, step).Let(b, "w")
	slope := y.Plus(z.Minus(w).Times(ir.Div(ir.F(1), step))).Let(b, "slope")

	if t.Constraint() && t.Each != nil {
		outside := t.Map(func(e term.Element, u ...ir.Expr) ir.Expr { return ir.Mul(ir.Abs(u[1]), e.Violation(u[0])) }, z, slope)
		c.excess = ir.Add(c.excess, outside.Sum(b, "excess"))
		atZero := c.Derive(c.Tune, t.Label()+"AtZero", "the violation at x = 0", t.Violation(c.Tune, z.Like(ir.F(0))))
		if !ir.Is(atZero, 0) {
			c.unmet = ir.Max(c.unmet, ir.Select(ir.Less(ir.F(0), atZero), ir.Div(violation, ir.Add(atZero, reach)), ir.F(0)))
		}
	} else if t.Constraint() {
		distance := z.Minus(t.Prox(b, z, ir.F(1))).SquaredNorm(b, "distance")
		c.excess = ir.Add(c.excess, ir.Sqrt(ir.Mul(distance, slope.SquaredNorm(b, "slopeSquares"))))
	}

	rise := slope.Hadamard(z.Minus(w))
	c.rounding = ir.Add(c.rounding, slope.Hadamard(w).Each(ir.Abs).Sum(b, "rounding"))
	if c.balances(t) {
		c.balanced(t, slope, rise.Plus(t.Map(func(e term.Element, w ...ir.Expr) ir.Expr { return e.Value(w[0]) }, w)))
		return
	}
	c.addTangent(t, slope, ir.Add(t.Value(b, w), rise.Sum(b, "rise")))
}

// balances reports whether t alone has the intercept, in a form that balanced can take.
func (c *checker) balances(t *term.Term) bool {
	others := slices.ContainsFunc(slices.Concat(c.F, c.H), func(other *term.Term) bool { return other.Shifted && other != t })
	return t.Shifted && !others && t.Each != nil && t.Floor != nil && c.X[1].Shape == nil
}

// balanced adds tangents whose slopes sum to zero, so that the model does not
// depend on the intercept. The slopes of the sign that prevails are shrunk by
// mixing each tangent with its summand's floor, which also lies below the term.
func (c *checker) balanced(t *term.Term, slope, height scope.Array) {
	b, zero := c.b, ir.F(0)
	slope, height = slope.Let(b, "slope"), height.Let(b, "height")
	up := slope.Each(func(u ir.Expr) ir.Expr { return ir.Max(u, zero) }).Sum(b, "up")
	down := slope.Each(func(u ir.Expr) ir.Expr { return ir.Max(ir.Neg(u), zero) }).Sum(b, "down")
	keepUp := b.Let("keepUp", ir.Select(ir.Less(down, up), ir.Div(down, up), ir.F(1)))
	keepDown := b.Let("keepDown", ir.Select(ir.Less(up, down), ir.Div(up, down), ir.F(1)))
	keep := slope.Each(func(u ir.Expr) ir.Expr { return ir.Select(ir.Less(zero, u), keepUp, keepDown) }).Let(b, "keep")
	mixed := t.Map(func(e term.Element, u ...ir.Expr) ir.Expr {
		return ir.Add(e.Floor(), ir.Mul(u[0], ir.Sub(u[1], e.Floor())))
	}, keep, height)
	c.model = ir.Add(c.model, mixed.Sum(b, "heights"))
	c.gradient[0].Array = c.gradient[0].Plus(t.Operator.Adjoint(b, "grad", slope.Hadamard(keep)))
}

// minimiseModel takes one long prox step on the model, and measures what is left.
func (c *checker) minimiseModel() {
	b, x := c.b, c.x[0].Array
	b.Comment("One long step on the model finds a point p and the residual r there.")
	g := c.gradient[0].Let(b, "g")
	slack := b.Let("slack", ir.Div(ir.F(1), ir.Runtime("solver").Call("LongStep", ir.F(100), c.norm, ir.Sqrt(g.SquaredNorm(b, "gradientSquares")))))
	mu := Convexity(c.F)
	step := b.Let("step", ir.Div(ir.F(1), ir.Add(mu, slack)))
	point := c.ProxR(b, scope.Vector{{Array: x.Minus(g.Times(step))}}, step)[0].Let(b, "p")
	move := point.Minus(x).Let(b, "move")
	if len(c.R) == 0 { // the step may be too small beside x to show in p
		move = g.Times(ir.Neg(step)).Let(b, "move")
	}
	moved := move.SquaredNorm(b, "moved")
	model := ir.Add(c.model, g.Hadamard(move).Sum(b, "descent"), ir.Mul(ir.F(0.5), mu, moved))
	for _, t := range c.R {
		value := b.Let(t.Label()+"AtP", t.Value(b, point))
		model, c.rounding = ir.Add(model, value), ir.Add(c.rounding, ir.Abs(value))
	}
	c.set(b, "Model", model)
	c.set(b, "Rounding", c.rounding)
	c.set(b, "RSquared", ir.Mul(ir.Square(slack), moved))
	c.set(b, "RDotP", ir.Mul(slack, move.Hadamard(point).Sum(b, "moveDotP")))
	c.set(b, "Guess", ir.Mul(slack, ir.Sub(c.reachAlong(move), moved)))

	radius := ir.Inf(1)
	for _, t := range slices.Concat(c.F, c.R, c.H) {
		radius = ir.Min(radius, t.SolutionRadius(b, ir.Sub(c.field("Objective"), c.field("Floor"))))
	}
	c.set(b, "Radius", radius)
	if len(c.X) > 1 && !c.gradient[1].IsZero() {
		typical := ir.F(1)
		for _, t := range slices.Concat(c.F, c.H) {
			if t.Shifted {
				typical = ir.Add(typical, ir.Sqrt(ir.Div(c.arguments[t], scope.Product(t.Shape))))
			}
		}
		drift := c.gradient[1].With(c.x[1].Array, func(g, x ir.Expr) ir.Expr { return ir.Mul(ir.Abs(g), ir.Add(ir.Abs(x), typical)) })
		c.set(b, "Drift", ir.Max(drift.Sum(b, "drift"), ir.F(1e-300)))
	}
}

// reachAlong estimates the largest product of r with the way from x to a
// solution: each coordinate may change by its own size, by the typical size, and
// by as much as moves some term's argument by that term's size.
func (c *checker) reachAlong(r scope.Array) ir.Expr {
	b, x := c.b, c.x[0].Array
	spread, reach := ir.Div(c.norm, ir.Sqrt(x.Size())), ir.F(0)
	for _, t := range slices.Concat(c.F, c.R, c.H) {
		size := c.arguments[t]
		if m := t.Operator.Matrix(); size != nil && m != nil {
			scaled := r.Each(ir.Square).Times(c.inverseColumnSquares(m)).Sum(b, "scaledSquares")
			reach = ir.Add(reach, ir.Sqrt(ir.Mul(size, scaled)))
		} else if size != nil {
			spread = ir.Add(spread, ir.Sqrt(ir.Ratio(size, ir.Mul(x.Size(), t.Operator.RoughSquaredNorm()), ir.F(0))))
		}
	}
	magnitudes := r.Each(ir.Abs)
	spread = b.Let("spread", ir.Select(ir.Less(ir.F(0), ir.Add(spread, reach)), spread, ir.F(1)))
	return ir.Add(reach, magnitudes.Hadamard(x.Each(ir.Abs)).Sum(b, "alongX"), ir.Mul(spread, magnitudes.Sum(b, "alongAll")))
}

// inverseColumnSquares returns, for each element of x, one over the squared norm of its column in m, or 0.
func (c *checker) inverseColumnSquares(m *operator.Matrix) ir.Expr {
	inverse := ir.Ratio(ir.F(1), m.ColumnSquares(), ir.F(0))
	if m.Width == nil {
		return inverse
	}
	b, spread := c.Prepare, scope.Field(ir.Derived, ir.Float, m.Spec.GoName+"InverseSquares", "", c.X[0].Size())
	b.For("j", ir.I(0), m.Cols, func(j ir.Expr) { b.Set(ir.Slice(spread, ir.Mul(j, m.Width), m.Width), ir.At(inverse, j)) })
	return spread
}
