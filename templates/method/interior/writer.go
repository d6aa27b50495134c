package interior

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/system"
	"github.com/proxgen/proxgen/templates/term"
)

var zero, one, half = ir.F(0), ir.F(1), ir.F(0.5)

// The phases of a solve.
var (
	starting  = ir.I(0) // the next iteration finds a first interior point
	following = ir.I(1) // the central path
	guessing  = ir.I(2) // that the kinks and bounds which held at the last solution still do
)

// writer is the solver under construction.
type writer struct {
	*system.System
	system.Scales
	parts    []part
	duals    map[*spec.Term]func(b *ir.Builder) scope.Array
	settings []func(b *ir.Builder) // that depend on the params

	x, dx, gradientAtZero ir.Expr
	valueAtZero           ir.Expr // of the quadratic terms
	firstGap              ir.Expr
	last                  ir.Expr // the step at which to give up
	phase, steps          ir.Expr
	level                 ir.Expr // multiplies the greatest weights
	objective             ir.Expr
	estimate              ir.Expr // of the relative error
}

// part is a block of rows, with all that is particular to its term. Each method writes its share of one stage.
type part interface {
	common() *rows
	// degree counts the products of a slack and a dual that go to zero.
	degree() ir.Expr

	// magnitudes returns the squared sizes of the duals that it allows, and of the move from 0 that it asks for.
	magnitudes(b *ir.Builder) (dual, primal, nearest ir.Expr)
	// modelForStart models it by a quadratic, for the first point.
	modelForStart(b *ir.Builder)
	// startingGap returns its violation at the first point, in the units of the objective.
	startingGap(b *ir.Builder) ir.Expr
	// centre sets slacks and duals whose products are about mu.
	centre(b *ir.Builder, mu ir.Expr)

	// linearize aims the next step at a gap of 0. It returns the present gap, and its share of the objective.
	linearize(b *ir.Builder) (gap, value ir.Expr)
	// predict reads the affine step off dz.
	predict(b *ir.Builder) affineStep
	// correct aims the next step at the target, allowing for a share of the second-order term.
	correct(b *ir.Builder, target, share ir.Expr)
	// inverseStepLength returns the inverse of the step that reaches the boundary.
	inverseStepLength(b *ir.Builder) ir.Expr
	advance(b *ir.Builder, alpha ir.Expr)
}

// affineStep describes the step that aims at a gap of 0.
type affineStep struct {
	inverseStep ir.Expr // the inverse of its length to the boundary
	secondOrder ir.Expr // a step of alpha leaves (1 - alpha) gap + alpha² secondOrder
	decrement   ir.Expr // Newton's, squared: its length in the curvature of the terms that are not quadratic
}

// write makes the interior-point method the whole of p's solver.
func write(p *problem.Problem) {
	s, others := system.New(p)
	m := &writer{System: s, duals: map[*spec.Term]func(*ir.Builder) scope.Array{}}
	for _, t := range others {
		m.add(t)
	}
	m.gradientAtZero = s.Finish(ridge)
	s.Analyse.Try(s.Call("PlanDirect", ir.F(solvesPerFactor)))
	m.x = system.Vector(ir.State, "point", "x, then the intercept and the auxiliaries", s.Size)
	m.dx = system.Vector(ir.Derived, "direction", "", s.Size)
	m.phase = scope.Field(ir.State, ir.Int, "phase", "0 before the first interior point, 1 on the central path, 2 on the last active set", nil)
	m.steps = scope.Field(ir.State, ir.Int, "steps", "in this phase", nil)
	m.last = scope.Field(ir.State, ir.Int, "lastStep", "after which more are of no use", nil)
	m.firstGap = s.State("firstGap", "which sets the scale of the slacks", nil)
	m.level = s.State("level", "how far the objective exceeds what the metric suggests", nil)
	m.objective = s.State("objective", "as the last step on the central path found it", nil)
	m.estimate = s.Derived("estimate", "of the relative error", nil)

	s.Tune.Invoke(m.balance())
	s.Tune.Do(ir.Method(s.Monitor, "Pace", zero))
	m.iterate()
	m.extract()
}

func (m *writer) iterate() {
	path := m.newPath()
	begin, follow := path.begin(), path.follow()
	m.Split(m.x).Set(m.Restart, m.X)
	m.Restart.Set(m.phase, starting)
	m.Restart.Set(m.steps, ir.I(0))
	m.Restart.Set(m.objective, zero)
	m.Restart.Set(m.last, ir.I(mostSteps))
	b, guess := m.Iterate, m.activeSet()
	b.For("k", ir.I(0), m.Count, func(ir.Expr) {
		b.Set(m.estimate, zero)
		if guess != nil {
			b.If(ir.Equal(m.phase, guessing), func() { b.Invoke(guess) })
		}
		b.If(ir.Equal(m.phase, starting), func() { b.Invoke(begin) })
		b.If(ir.Equal(m.phase, following), func() { b.Invoke(follow) })
		b.If(ir.LessEq(m.last, m.steps), func() { m.Conclude(b, "Stalled") })
	})
	m.Spend(b, zero)

	period := stepsPerCheck
	if slices.ContainsFunc(m.Quadratics, (*term.Term).HasMatrix) {
		period = stepsPerDataCheck
	}
	due := ir.Or(ir.Equal(ir.Mod(m.steps, ir.I(period)), ir.I(0)), ir.Less(ir.I(usualSteps), m.steps))
	b.If(ir.Not(due), func() { b.Do(ir.Method(m.Monitor, "Postpone", m.estimate)) })
}

func (m *writer) extract() {
	b, duals := m.Extract, map[*spec.Term]scope.Array{}
	b.Elem = ir.Float
	for _, t := range m.Terms {
		if dual := m.duals[t.Spec]; dual != nil {
			duals[t.Spec] = dual(b)
		}
	}
	m.Answer(b, m.x, m.Metric, duals)
	m.roundToZero(b)
}

// roundToZero turns an x that only tends to 0 into 0, if that is feasible.
func (m *writer) roundToZero(b *ir.Builder) {
	x := m.Variables(m.X)
	b.If(m.ZeroFeasible(), func() {
		size := m.Variables(m.Split(m.Metric)).Dot(b, "size", x.Map(ir.Square))
		b.If(ir.Less(ir.Mul(size, m.level), ir.Mul(ir.F(zeroShare), ir.Abs(m.objective))), func() { x.Set(b, x.Zero()) })
	})
}

// solve sets dx, and the change of every block.
func (m *writer) solve(b *ir.Builder) {
	b.Do(m.Call("Solve", ir.Out(m.dx)))
	for _, p := range m.parts {
		b.Do(m.Call("Change", ir.Out(p.common().dz), p.common().block))
	}
}

// locate sets the argument of every block.
func (m *writer) locate(b *ir.Builder) {
	for _, p := range m.parts {
		b.Do(m.Call("Apply", ir.Out(p.common().z), p.common().block, m.x))
	}
}

func (m *writer) factor(b *ir.Builder) ir.Expr {
	m.Scope.Spend(b, m.Call("FactorPasses"))
	return b.Get("factored", m.Call("Factor").Returning(ir.Bool))
}

// finite is false for NaN too.
func finite(e ir.Expr) ir.Expr { return ir.Less(ir.Abs(e), ir.F(overflow)) }

// invoke calls f, and gives its results names.
func invoke(b *ir.Builder, f *ir.Func, args []ir.Expr, names ...string) []ir.Expr {
	results := b.Invoke(f, args...)
	for i, name := range names {
		ir.VarOf(results[i]).Name = name
	}
	return results
}
