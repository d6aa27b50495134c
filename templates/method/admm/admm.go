// Package admm writes the alternating direction method of multipliers (Boyd, Parikh,
// Chu, Peleato and Eckstein, 2011). Each term h(K x) with a prox gets a copy w of its
// argument, a dual y and a penalty rho. On v = w + y / rho, an iteration is
//
//	w = prox of h / rho at v, and y = rho (v - w)
//	x = argmin of the quadratic terms + the sum of y'K x + rho |K x - w|² / 2
//	v += relaxation (K x - w)
//
// It is in step.go, and its constants are in tuning.go.
package admm

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/system"
	"github.com/proxgen/proxgen/templates/term"
)

var zero, one = ir.F(0), ir.F(1)

// Relaxation is the default over-relaxation, within the range of 1.5 to 1.8 that Boyd and others report as best.
const Relaxation = 1.6

// writer is the solver under construction. It iterates on v = w + y / rho for
// each split term, where w is the term's copy of its argument and y its dual.
type writer struct {
	*system.System
	system.Scales
	splits   []*split
	tangents []*rows // smooth terms without a prox, which a quadratic bounds from above

	x, gradientAtZero ir.Expr
	state             ir.Expr // v for each split term, then x if there are tangents
	image             ir.Expr // of the last state that was accepted
	factored          ir.Expr
	relaxation        ir.Expr
	endless           ir.Expr // 1 once the objective is known to fall for ever, if any point is feasible
	adrift            ir.Expr // x has run so far that the objective may have no least value
	*anderson                 // nil without acceleration
}

// rows is a term with a block of the system.
type rows struct {
	term              *term.Term
	block, n, natural ir.Expr
}

// split is a term that is used through its prox.
type split struct {
	rows
	place        ir.Expr // of v within the state
	typical      ir.Expr // stands for the natural weights, if the prox takes only one step
	rho          ir.Expr // multiplies them
	z            ir.Expr // the argument at x
	lastW, lastY ir.Expr // at the last review of rho
}

// write makes ADMM the whole of p's solver.
func write(p *problem.Problem, fields spec.Method, relaxation ir.Expr) {
	s, others := system.New(p)
	m, size := &writer{System: s, relaxation: relaxation}, ir.I(0)
	for _, t := range others {
		r := rows{t, s.AddTerm(t), scope.Product(t.Shape), nil}
		r.natural = r.field(ir.Derived, "Natural", "the ratio of the scale of the duals of "+t.String()+" to that of its argument")
		if t.HasProx() {
			m.splits, size = append(m.splits, m.newSplit(r, size)), ir.Add(size, r.n)
		} else {
			m.tangents = append(m.tangents, &r)
		}
	}
	if m.carriesX() {
		size = ir.Add(size, s.Size)
	}
	m.gradientAtZero = s.Finish(ridge)
	s.Analyse.Do(s.Call("Plan", ir.F(solvesPerFactor), ir.F(directLimit)))
	m.x = system.Vector(ir.State, "point", "x, then the intercept", s.Size)
	m.state = system.Vector(ir.State, "v", "each term's copy of its argument, plus its dual over its penalty", size)
	m.image = system.Vector(ir.State, "image", "where the last accepted step leads without acceleration", size)
	m.factored = scope.Field(ir.Derived, ir.Bool, "factored", "whether the system has the present weights", nil)
	if m.endless, m.adrift = zero, ir.B(false); s.HasLinear() {
		m.adrift = scope.Field(ir.State, ir.Bool, "adrift", "whether x has run so far that the objective may have no least value", nil)
		s.Restart.Set(m.adrift, ir.B(false))
		m.endless = s.State("endless", "1 once the objective is known to fall for ever, if any point is feasible", nil)
		s.Restart.Set(m.endless, zero)
	}
	if fields.Acceleration != spec.NoAcceleration {
		m.anderson = m.newAnderson(size, fields.Memory)
	}
	s.Tune.Invoke(m.balance())
	s.Tune.Set(m.factored, ir.B(false))
	s.Tune.Do(ir.Method(s.Monitor, "Pace", ir.F(m.pace())))
	m.iterate()
	m.extract()
}

// carriesX reports whether the next step depends on x. Without splits, it is all that there is.
func (m *writer) carriesX() bool { return len(m.tangents) > 0 || len(m.splits) == 0 }

// pace guesses the cost of an iteration in passes. With a Gram product at hand, it does not read the data.
func (m *writer) pace() float64 {
	if slices.ContainsFunc(m.Quadratics, (*term.Term).HasMatrix) {
		return gramPace
	}
	return 1
}

func (r *rows) field(class ir.Class, name, doc string) ir.Expr {
	return system.Vector(class, r.term.Label()+name, doc, r.n)
}

func (r *rows) array(e ir.Expr) scope.Array { return scope.NewArray(r.term.Shape, e) }

func (m *writer) newSplit(r rows, place ir.Expr) *split {
	s := &split{rows: r, place: place, typical: r.natural, rho: m.State(r.term.Label()+"Rho", "its penalty, over the natural one", nil)}
	s.z, s.lastW, s.lastY = r.field(ir.State, "Z", "its argument at x"), r.field(ir.State, "LastW", "at the last review of the penalties"), r.field(ir.State, "LastY", "")
	if r.term.Each == nil {
		s.typical = m.Derived(r.term.Label()+"Typical", "the mean of the natural weights", nil)
	}
	return s
}

func (s *split) penalty() ir.Expr { return ir.Mul(s.rho, s.typical) }

// of returns the term's share of a vector like the state.
func (s *split) of(state ir.Expr) scope.Array { return s.array(ir.Slice(state, s.place, s.n)) }

// resolve returns the w and y that a state stands for.
func (s *split) resolve(b *ir.Builder, state ir.Expr) (w, y scope.Array) {
	w = s.term.Prox(b, s.of(state), ir.Div(one, s.penalty())).Let(b, "w")
	return w, s.of(state).Minus(w).Times(s.penalty())
}

// carried returns the x within a vector like the state.
func (m *writer) carried(state ir.Expr) ir.Expr {
	return ir.Slice(state, ir.Sub(ir.LenOf(state), m.Size), m.Size)
}

func (m *writer) balance() *ir.Func {
	b := m.Func("balance", "finds a scale for each unknown and each row.")
	b.Func.Cold = true
	var blocks []system.Rows
	describe := func(r *rows, magnitudes func(b *ir.Builder) (dual, primal, nearest ir.Expr)) {
		own := func(b *ir.Builder) ir.Expr { return system.LossWeights(b, r.term) }
		blocks = append(blocks, system.Rows{Block: r.block, Len: r.n, Natural: r.natural, Own: own, Demands: magnitudes})
	}
	for _, s := range m.splits {
		describe(&s.rows, s.magnitudes)
	}
	for _, r := range m.tangents {
		describe(r, func(*ir.Builder) (_, _, _ ir.Expr) { return zero, zero, ir.Inf(1) })
	}
	m.Scales = m.Balance(b, m.gradientAtZero, blocks)
	for _, s := range m.splits {
		if s.term.Each == nil {
			b.Set(s.typical, system.Package.Call("GeometricMean", s.natural))
			b.Set(s.natural, s.typical)
		}
		b.Do(m.Call("Weigh", s.block, s.natural))
	}
	for _, r := range m.tangents {
		b.Set(r.natural, r.term.Lipschitz())
		b.Do(m.Call("Weigh", r.block, r.natural))
	}
	return b.Func
}

func (s *split) magnitudes(b *ir.Builder) (dual, primal, nearest ir.Expr) {
	dual, target := zero, s.array(s.term.Offset)
	if s.term.Constraint() {
		target = s.term.Prox(b, s.array(zero), one)
	} else {
		dual = b.Sum("widths", ir.Div(ir.Square(ir.Mul(s.term.Scale, s.term.Weights)), s.natural))
	}
	return dual, target.Each(ir.Square).Times(s.natural).Sum(b, "targets"), ir.Inf(1)
}

// restart starts from X, and from the duals that Y and the gradient imply.
func (m *writer) restart(b *ir.Builder) {
	b.Elem = ir.Float
	m.Split(m.x).Set(b, m.X)
	if m.carriesX() {
		b.Set(m.carried(m.state), m.x)
	}
	for _, s := range m.splits {
		first := one
		if s.term.Equality() {
			first = ir.Select(m.direct(), ir.F(equalityRho), one)
		}
		b.Set(s.rho, ir.Select(ir.And(m.Warm(), ir.Less(zero, s.rho)), s.rho, first))
		s.array(s.z).Set(b, m.Argument(b, s.term, m.Split(m.x)))
		if i := slices.IndexFunc(m.H, func(h *term.Term) bool { return h.Spec == s.term.Spec }); i >= 0 {
			s.array(s.lastY).Set(b, m.Y[i].Array)
		} else {
			b.IfElse(m.Warm(), func() {
				_, y := s.resolve(b, m.image)
				s.array(s.lastY).Set(b, y)
			}, func() { b.Set(s.lastY, zero) })
		}
		b.Set(s.lastY, ir.Select(ir.Less(ir.Abs(s.lastY), ir.F(greatestDual)), s.lastY, zero))
		b.Set(s.lastW, s.z)
		s.of(m.state).Set(b, s.array(ir.Add(s.z, ir.Div(s.lastY, s.penalty()))))
	}
	b.Set(m.image, m.state)
	m.forget(b)
}

func (m *writer) direct() ir.Expr { return m.Call("Direct").Returning(ir.Bool) }

// forget drops the steps of a map that has changed.
func (m *writer) forget(b *ir.Builder) {
	if m.anderson != nil {
		m.anderson.reset(b)
	}
}

func (m *writer) iterate() {
	m.restart(m.Restart)
	step, review := m.step(), m.review()
	b := m.Iterate
	b.For("k", ir.I(0), m.Count, func(ir.Expr) {
		b.Invoke(step)
		review.tick(b)
	})
}

func (m *writer) extract() {
	b, duals := m.Extract, map[*spec.Term]scope.Array{}
	b.Elem = ir.Float
	for _, s := range m.splits {
		if !slices.ContainsFunc(m.F, func(t *term.Term) bool { return t.Spec == s.term.Spec }) {
			_, duals[s.term.Spec] = s.resolve(b, m.image)
		}
	}
	m.Answer(b, m.x, m.Metric, duals)
	if m.HasLinear() {
		m.roundToZero(b)
	}
}

// roundToZero turns an x that is only the rounding of the linear terms' pull into 0, if that is feasible.
func (m *writer) roundToZero(b *ir.Builder) {
	b.If(m.ZeroFeasible(), func() {
		size, pull := m.SquaredNorm(b, "size", m.x), b.Sum("pull", ir.Div(ir.Square(m.gradientAtZero), m.Metric))
		b.If(ir.Less(size, ir.Mul(ir.F(zeroShare), pull)), func() { m.Variables(m.X).Set(b, m.X.Zero()) })
	})
}
