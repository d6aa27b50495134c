// Package check writes the stopping check that all methods share, and the
// searches for a proof that a problem has no solution.
package check

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var solverPkg = ir.Runtime("solver")

// checker writes the stopping check; solver.Certificate has the mathematics. It
// needs nothing of a term but its value and its gradient or prox, so every term
// gets a certificate, and no conjugate is written down.
type checker struct {
	*problem.Problem
	b           *ir.Builder
	certificate ir.Expr
	all         []*term.Term
	wanted      []*spec.Term // whose multipliers results show
	x           scope.Vector
	norm        ir.Expr // of x, with its intercept
	at          map[*term.Term]*reading

	objective, magnitude, violation, excess, unmet, model, rounding, drift ir.Expr
	gradient                                                               scope.Vector // of the model, without R
	unbalanced                                                             []tangent    // those that wait for balance
}

// reading is what the check has measured of one term at x.
type reading struct {
	z                scope.Array
	slope            scope.Array // of a term of H: the subgradient that models it
	value, violation ir.Expr
	squares          ir.Expr // the squared size of z and of what it is compared with; nil if that tells nothing
	reach            ir.Expr // the norm that z would have if nothing cancelled in it
}

// Subgradients are what the check keeps beside the best point, so that multipliers can be found there.
type Subgradients struct {
	OfH  map[*term.Term]scope.Array // of each wanted term of H, at its argument
	Pull map[int]scope.Array        // the gradient of F + H(Lx), in each block on which R has a wanted term
}

// Write writes the stopping check, after whatever the method has put there. It keeps subgradients for the wanted terms.
func Write(p *problem.Problem, wanted []*spec.Term) Subgradients {
	b, zero := p.Check, ir.F(0)
	c := &checker{
		Problem: p, b: b, wanted: wanted, certificate: scope.Object(ir.Derived, solverPkg.Type("Certificate"), "certificate", ""),
		all: slices.Concat(p.F, p.R, p.H), at: map[*term.Term]*reading{}, gradient: p.X.Zero(),
		objective: zero, magnitude: zero, violation: zero, excess: zero, unmet: zero, model: zero, rounding: zero, drift: zero,
	}
	b.Func.Threads = p.SweepsDominate()
	c.x = Polished(p, b, p.Y, ir.F(1))
	b.Elem = ir.Float // the check keeps its own vectors accurate
	size := b.Let("size", c.x.Dot(b, "squares", c.x))
	c.norm = ir.Sqrt(size)

	for _, t := range p.F {
		c.measure(t)
		c.smooth(t)
	}
	for _, t := range slices.Concat(p.R, p.H) {
		c.measure(t)
	}
	for i, t := range p.H {
		c.nonsmooth(t, p.Y[i].Array)
	}
	c.balance()
	c.set(b, "Size", size)
	c.set(b, "Objective", c.objective)
	c.set(b, "Magnitude", c.magnitude)
	c.set(b, "Violation", c.violation)
	c.scales()
	if basis := p.Program.Basis; basis != nil {
		p.Tune.Set(ir.Member{Of: c.certificate, Name: "Design", Type: ir.Object}, ir.Address{Of: basis.Expr()})
	}
	c.minimiseModel()
	c.set(b, "Unmet", c.unmet)
	if slices.ContainsFunc(c.all, isPenalty) {
		c.set(b, "Excess", c.excess)
	}
	c.seekRays()
	p.Spend(b, ir.F(1))
	better := b.Get("better", ir.Method(p.Monitor, "Judge", ir.Address{Of: c.certificate}).Returning(ir.Bool))
	kept := Subgradients{map[*term.Term]scope.Array{}, map[int]scope.Array{}}
	b.If(better, func() {
		p.Best.Set(b, c.x)
		c.keep(kept, wanted)
	})
	return kept
}

func (c *checker) keep(kept Subgradients, wanted []*spec.Term) {
	binding := ir.Select(ir.Member{Of: c.certificate, Name: "AtFloor", Type: ir.Bool}, ir.F(0), ir.F(1))
	store := func(name, doc string, a scope.Array) scope.Array {
		field := a.Like(scope.Field(ir.State, ir.Float, name, doc, a.Size()))
		field.Set(c.b, a.Times(binding))
		return field
	}
	for _, t := range c.H {
		if slices.Contains(wanted, t.Spec) {
			kept.OfH[t] = store(t.Label()+"Normal", "the dual of "+t.String()+" at the best point", c.at[t].slope)
		}
	}
	for _, t := range c.R {
		if _, done := kept.Pull[t.Block]; !done && slices.Contains(wanted, t.Spec) {
			kept.Pull[t.Block] = store("bestPull"+c.X[t.Block].Suffix, "the gradient of all but R at the best point", c.gradient[t.Block].Array)
		}
	}
}

func isPenalty(t *term.Term) bool { return !t.Constraint() }

func (c *checker) field(name string) ir.Expr {
	return ir.Member{Of: c.certificate, Name: name, Type: ir.Float}
}

// set fills a field of the certificate, unless it is always 0.
func (c *checker) set(b *ir.Builder, name string, value ir.Expr) {
	if !ir.Is(value, 0) {
		b.Set(c.field(name), value)
	}
}

// greater returns the greater of two numbers that are at least 0.
func greater(a, b ir.Expr) ir.Expr {
	if ir.Is(a, 0) || ir.Is(b, 0) {
		return ir.Add(a, b)
	}
	return ir.Max(a, b)
}

func norm(b *ir.Builder, name string, a scope.Array) ir.Expr {
	return ir.Sqrt(a.SquaredNorm(b, name+"Squares"))
}

// measure adds the value and violation of t.
func (c *checker) measure(t *term.Term) {
	b := c.b
	r := &reading{z: c.Argument(b, t, c.x)}
	r.value, r.violation = b.Let(t.Label()+"Value", t.Value(b, r.z)), t.Violation(b, r.z)
	c.at[t], c.violation = r, greater(c.violation, r.violation)
	if !t.Constraint() {
		c.objective, c.magnitude = ir.Add(c.objective, r.value), ir.Add(c.magnitude, ir.Abs(r.value))
	}
	if t.Absorbed == nil && (t.Spec.Target != nil || t.Spec.Offset != nil || t.HasMatrix()) {
		r.squares = r.z.Each(ir.Square).Plus(comparedWith(t).Each(ir.Square)).Sum(b, "argumentSquares")
	}
}

// reach returns the norm that the argument of t would have if nothing cancelled in it.
func (c *checker) reach(t *term.Term) ir.Expr {
	r := c.at[t]
	if r.reach != nil {
		return r.reach
	}
	squares := ir.F(0)
	for _, part := range t.Summands() {
		if !startsWithMatrix(part) {
			squares = ir.Add(squares, ir.Mul(part.Operator.RoughSquaredNorm(), ir.Square(c.norm)))
			continue
		}
		m := part.Operator[0].Matrix // each column counts by its own scale
		scaled := c.x[part.Block].Each(ir.Square).Times(m.Spread("SquaresSpread", m.ColumnSquares())).Sum(c.b, "scaledSquares")
		squares = ir.Add(squares, ir.Mul(part.Operator[1:].RoughSquaredNorm(), scaled))
	}
	if t.Shifted {
		squares = ir.Add(squares, r.squares)
	}
	r.reach = c.b.Let("reach", ir.Sqrt(squares))
	return r.reach
}

func startsWithMatrix(t *term.Term) bool { return len(t.Operator) > 0 && t.Operator[0].Matrix != nil }
