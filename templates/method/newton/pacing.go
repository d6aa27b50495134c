package newton

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/method/internal/forecast"
	"github.com/proxgen/proxgen/templates/scope"
)

// pacing decides how accurate a model's minimiser must be, and when a check is worth its passes.
type pacing struct {
	lastGain, unchecked, cold ir.Expr
	failedChecks              ir.Expr // checkpoints know it as "doubts"
}

func newPacing(s *scope.Scope) pacing {
	p := pacing{
		lastGain:     s.State("lastGain", "what the last step promised, to first order", nil),
		unchecked:    scope.Field(ir.State, ir.Int, "unchecked", "iterations since the last check", nil),
		failedChecks: scope.Field(ir.State, ir.Int, "doubts", "the checks so far that were expected to pass", nil),
		cold:         scope.Field(ir.State, ir.Bool, "cold", "whether the iteration began at zero", nil),
	}
	s.Restart.Set(p.cold, ir.Not(s.Warm()))
	s.Restart.Set(p.lastGain, ir.Inf(1))
	s.Restart.Set(p.unchecked, ir.I(0))
	s.Restart.Set(p.failedChecks, ir.I(0))
	forecast.SkipCheckAfterChange(s)
	return p
}

// checksFailed reports whether so many checks have failed that were expected to pass.
func (p pacing) checksFailed(times int) ir.Expr { return ir.LessEq(ir.I(times), p.failedChecks) }

// far reports whether the steps are still so long that a rough Hessian is as good as the exact one.
func (w *writer) far() ir.Expr {
	if w.curved() == nil {
		return ir.B(false)
	}
	return ir.And(w.cold, ir.Less(w.damping, ir.F(undamped)), ir.Less(ir.Mul(ir.F(farGain), ir.Abs(w.value)), w.lastGain))
}

// forcing returns the factor by which an inner solver is to lower its squared residual.
// It falls with the gains, which keeps the convergence superlinear (Dembo, Eisenstat and Steihaug, 1982).
func (w *writer) forcing(b *ir.Builder, complete ir.Expr) ir.Expr {
	factor := ir.Clamp(ir.Ratio(w.lastGain, ir.Abs(w.value), one), ir.F(leastForcing), ir.F(mostForcing))
	if w.curved() == nil {
		factor = ir.Select(complete, ir.F(quadraticForcing), factor)
	}
	return b.Let("forcing", ir.Select(w.checksFailed(failuresToSolveExactly), ir.Min(factor, ir.F(exactForcing)), factor))
}

// enough returns a gain so small that no check should see it. A duality gap can go with its root.
func (w *writer) enough() ir.Expr {
	return ir.Mul(ir.F(unseenShare), ir.Square(ir.Method(w.Monitor, "Accuracy")), ir.Abs(w.value))
}

// pace puts off the check unless the gains suggest that the end has come, and returns whether it did.
func (w *writer) pace(b *ir.Builder, gain, exact ir.Expr) ir.Expr {
	rate := ir.Select(finite(w.lastGain), ir.Min(ir.Ratio(gain, w.lastGain, one), one), one)
	left := b.Let("left", ir.Select(ir.Less(ir.Mul(ir.F(steadyGain), ir.Abs(w.value)), gain), gain, ir.Mul(gain, rate)))
	b.Comment("A check overstates the error: by a factor with strong convexity, and else by up to its root.")
	tolerance := b.Get("tolerance", ir.Method(w.Monitor, "Accuracy"))
	margin := ir.Select(ir.Less(zero, w.Convexity(slices.Concat(w.F, w.R))), ir.F(checkOverstatement), tolerance)
	wanted := ir.Mul(ir.Max(ir.Mul(margin, tolerance), ir.F(leastVisibleGain)), ir.Abs(w.value))
	near := b.Let("near", ir.Or(exact, ir.Not(ir.Less(wanted, left))))
	b.Set(w.lastGain, gain)
	b.Add(w.unchecked, ir.I(1))
	b.If(near, func() { b.Add(w.failedChecks, ir.I(1)) })
	postponed := b.Let("postponed", ir.And(ir.Not(near), ir.Less(w.unchecked, ir.I(mostUnchecked))))
	b.IfElse(postponed, func() { b.Do(ir.Method(w.Monitor, "Postpone", ir.Inf(1))) }, func() { b.Set(w.unchecked, ir.I(0)) })
	return postponed
}
