package lift

import (
	"context"
	"math"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/internal/simplex"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/prox"
	"github.com/proxgen/proxgen/runtime/solver"
)

// search is the solver of a model, and its last result.
type search struct {
	solver  *conic.Solver
	vertex  *simplex.Solver // nil unless the program is linear and small
	pattern pattern
	passes  float64 // of one iteration
	needed  bool    // no other method stands by
	gaveUp  bool
	monitor *solver.Monitor
	relay   func(solver.Report)

	constant  float64 // that the program has beyond the terms
	tolerance float64 // that the user wants
	asked     float64 // of the last solve; 0 if there was none, or it was cut short
	margin    float64 // by which the program keeps inside the functions' domains
	solved    bool
	polishes  int

	result                         conic.Result
	x, duals, intervalDuals, parts []float64
	conflicts                      []string
}

const (
	// sharper is the share of the tolerance that is asked of the cones. It costs an
	// iteration or two, and pays for the way back and for accurate multipliers.
	sharper = 1e-2
	// sharpest is the least tolerance that is worth asking for.
	sharpest = 1e-14
	// widerMargin is the factor on a margin that was too narrow.
	widerMargin = 16
	// nearZero is the share of an ordinary objective, or of 1, below which the error counts as absolute.
	nearZero = 1e-3
	// surelyZero is the same where a stricter test costs nothing but exact zeros.
	surelyZero = 1e-12
	// mostCancelled is how many times the objective its terms may be, for their rounding to be forgiven.
	mostCancelled = 1e6
)

// Active reports whether the model, and not the method that stands by, is to solve the problem.
func (m *Model) Active() bool { return m.solver != nil && !m.gaveUp }

// Method returns the name of the method that is active: this one, or the other.
func (m *Model) Method(other string) string {
	if m.Active() {
		return "conic"
	}
	return other
}

// Forget drops the last result.
func (m *Model) Forget() { m.solved, m.asked, m.conflicts = false, 0, m.conflicts[:0] }

// Solve solves the program from scratch, and more accurately than the last time, if that was not enough.
// It stands for the count iterations that the monitor asked for.
func (m *Model) Solve(monitor *solver.Monitor, count int) {
	ctx, o := monitor.Delegate(count)
	m.monitor, m.tolerance = monitor, o.Tolerance
	asked := max(sharper*o.Tolerance, sharpest)
	if m.asked > 0 {
		asked = max(min(asked, sharper*m.asked), sharpest)
	}
	m.solver.Options = conic.Options{Tolerance: asked, MaxTime: o.MaxTime, Threads: o.Threads, Progress: m.relay}
	if most := o.MaxPasses / m.passes; most > 0 && most < mostIterations {
		m.solver.Options.MaxIterations = int(math.Ceil(most))
	}
	if most := m.solver.Options.MaxIterations; o.MaxIterations > 0 && (most == 0 || o.MaxIterations < most) {
		m.solver.Options.MaxIterations = o.MaxIterations
	}
	m.Forget()
	var err error
	if m.result, err = m.solver.Solve(ctx); err != nil && ctx.Err() == nil { // the objective is not convex
		m.result.Status, m.result.Residual = solver.Stalled, math.Inf(1)
	}
	if r := &m.result; err == nil && r.Status == solver.Stalled && r.Residual > o.Tolerance && m.margin == 0 && m.program.A.Rows > 0 {
		m.presolve(ctx)
	}
	m.reconsider(monitor)
	m.solved, m.polishes = true, 0
	if status := m.result.Status; status != solver.Canceled && status != solver.MaxTime {
		m.asked = asked
	}
	if copy(m.x, m.result.X) < len(m.x) {
		return
	}
	if m.recoverDuals(); m.result.Status == solver.Infeasible {
		m.findConflicts()
	}
}

// presolve is the last resort, and the one step that allocates. Presolve goes by the values, so
// the solver that the constructor made has none, and may stall on what it would have removed.
func (m *Model) presolve(ctx context.Context) {
	o := m.solver.Options
	if o.MaxTime > 0 {
		o.MaxTime = max(o.MaxTime-m.result.Elapsed, 1)
	}
	r, err := conic.Solve(ctx, &m.program, o)
	if err == nil && (r.Status == solver.Infeasible || r.Status == solver.Unbounded || r.Residual < m.result.Residual) {
		m.result = r
	}
}

// mostIterations is the default limit of package conic.
const mostIterations = 500

func (m *Model) report(r solver.Report) {
	m.monitor.Passes += m.passes
	r.Objective -= m.constant
	m.monitor.Relay(r)
}

// An interior point has no exact zeros. One prox along the duals makes them, but also moves
// the point, by up to a share of its size. These shares are tried in turn; the last only projects.
var polishShares = [...]float64{1e-2, 1e-4, 1e-6, 1e-30}

// Polish returns the share to try next.
func (m *Model) Polish() float64 {
	if m.result.Status == solver.Infeasible || m.result.Status == solver.Unbounded {
		m.polishes = len(polishShares) - 1
	}
	return polishShares[m.polishes]
}

// Spoiled takes the measures of the polished point, and reports whether to Polish again.
func (m *Model) Spoiled(objective, violation float64) bool {
	const allowed = 0.1 // of the tolerance
	// A small objective may yet be far from zero in its own terms. So it is spared a
	// relative test only where polishing has lowered it without breaking a constraint.
	floor := num.Select(objective+m.constant <= m.result.Objective && violation <= max(m.result.Violation, sharpest), nearZero, surelyZero)
	if m.polishes == len(polishShares)-1 || max(m.discrepancy(objective, floor), violation) <= allowed*m.tolerance {
		m.polishes = 0
		return false
	}
	m.polishes++
	return true
}

// discrepancy returns the relative error that the way to the cones and back adds to an objective.
// Below the share floor of an ordinary objective, or of 1, the error counts as absolute.
func (m *Model) discrepancy(objective, floor float64) float64 {
	if !num.Finite(objective) {
		return math.Inf(1)
	}
	p := &m.program
	objective += m.constant
	ordinary := math.Abs(p.Constant) + prox.LinfValue(p.Q)*max(prox.LinfValue(p.H), prox.LinfValue(m.x))
	if !(ordinary > nearZero) { // all of it may vanish at the solution
		ordinary = nearZero
	}
	difference := math.Abs(objective-m.result.Objective) + m.margin*m.marginPrice()
	if math.Abs(objective) > m.tolerance { // the rounding of large data is an error like any other, unless all else is 0
		ordinary = min(ordinary, mostCancelled*max(math.Abs(objective), 1))
	}
	return max(difference-4*num.Epsilon[float64]()*ordinary, 0) / max(math.Abs(objective), floor*min(ordinary, 1))
}

// marginPrice returns by how much a margin of 1 raises the objective, to first order.
func (m *Model) marginPrice() (price float64) {
	if m.margin == 0 {
		return 0
	}
	row := 0
	for _, r := range m.ranges {
		for _, y := range m.intervalDuals[row:][:r.rows.Len()] {
			price += num.Select(r.domain, math.Abs(y), 0)
		}
		row += r.rows.Len()
	}
	row = 0
	for _, c := range m.program.Cones {
		for i := range c.Rows() {
			price += inward(c, i) * m.result.ConeDuals[row+i]
		}
		row += c.Rows()
	}
	return price
}

// Judge takes the objective and violation that the terms themselves measure at the point
// which came back. It tells the monitor, and reports whether that point is the best so far.
func (m *Model) Judge(monitor *solver.Monitor, objective, violation float64) bool {
	r := solver.Report{Objective: objective, Violation: violation, Residual: math.Inf(1), Gap: math.NaN()}
	if math.IsNaN(violation) {
		r.Violation = math.Inf(1)
	}
	if !m.solved {
		return monitor.Adopt(r)
	}
	switch status := m.result.Status; status {
	case solver.Infeasible, solver.Unbounded:
		if m.margin == 0 || status == solver.Unbounded {
			monitor.Conclude(status)
			return monitor.Adopt(r)
		}
		m.conflicts = m.conflicts[:0] // the margin is to blame
		m.giveUp(monitor)
		return monitor.Adopt(r)
	}
	if residual := m.result.Residual + m.discrepancy(objective, nearZero); !math.IsNaN(residual) {
		r.Residual = residual
	}
	switch tolerance := monitor.Tolerance(); {
	case max(r.Residual, r.Violation) <= tolerance, m.asked == 0, m.result.Status == solver.MaxPasses && m.solver.Options.MaxIterations > 0:
	case math.IsInf(objective+r.Violation, 1) && m.result.Residual <= tolerance && m.margin < tolerance:
		m.widen()
	case m.result.Status != solver.Converged || m.asked <= sharpest:
		m.giveUp(monitor)
	}
	return monitor.Adopt(r)
}

// widen answers a point that rounding has left just outside a function's domain, by moving the cones inwards.
func (m *Model) widen() {
	m.margin = max(widerMargin*m.margin, 2*m.result.Violation, sharpest)
	m.assemble()
	_ = m.solver.Update(&m.program) // Load has passed these numbers
	m.Forget()
}

func (m *Model) giveUp(monitor *solver.Monitor) {
	if m.gaveUp = !m.needed; m.needed {
		monitor.Conclude(solver.Stalled)
	}
}
