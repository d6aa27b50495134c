// Package forecast spares checks that cannot pass, for methods whose iterations are long.
package forecast

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// SkipCheckAfterChange has a solve begin with an iteration, as a cold one does,
// when a param has changed. A check of the old solution would only cost its passes.
// Restart must have read Warm by then.
func SkipCheckAfterChange(s *scope.Scope) {
	tunings := scope.Field(ir.Derived, ir.Int, "tunings", "above 1 between a change of params and the restart", nil)
	s.Prepare.Set(tunings, ir.I(0))
	s.Tune.Add(tunings, ir.I(1))
	s.Restart.If(ir.Less(ir.I(1), tunings), func() { s.Restart.Set(s.Warm(), ir.B(false)) })
	s.Restart.Set(tunings, ir.I(1))
}

const (
	tightening         = 0.2  // of the estimate at which to check, at first and after each failure
	steepestTightening = 1e-3 // beyond that, the failure is likely to have had another cause
	mostUnchecked      = 32   // iterations, so that a wrong estimate costs little
)

// CheckWhenNear puts off the next check until a method's own estimate of its relative error is within the tolerance.
func CheckWhenNear(s *scope.Scope, b *ir.Builder, estimate ir.Expr) {
	share := s.State("checkShare", "of the tolerance, below which the estimate calls for a check", nil)
	unchecked := scope.Field(ir.State, ir.Int, "unchecked", "iterations since the last check", nil)
	s.Restart.Set(share, ir.F(tightening))
	s.Restart.Set(unchecked, ir.I(0))
	b.If(ir.And(ir.Equal(unchecked, ir.I(0)), ir.Less(share, ir.F(tightening))), func() {
		b.Comment("The last check failed, and shows by how much the estimate is too low.")
		b.Set(share, ir.Mul(share, ir.Clamp(ir.Div(ir.Method(s.Monitor, "Accuracy"), ir.Method(s.Monitor, "Residual")), ir.F(steepestTightening), ir.F(1))))
	})
	near := b.Let("near", ir.LessEq(estimate, ir.Mul(share, ir.Method(s.Monitor, "Accuracy"))))
	b.If(near, func() { b.Set(share, ir.Mul(ir.F(tightening), share)) })
	b.Add(unchecked, ir.I(1))
	b.IfElse(ir.Or(near, ir.LessEq(ir.I(mostUnchecked), unchecked)),
		func() { b.Set(unchecked, ir.I(0)) },
		func() { b.Do(ir.Method(s.Monitor, "Postpone", ir.Inf(1))) })
}
