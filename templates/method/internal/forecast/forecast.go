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
