package plan

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/method/activeset"
	"github.com/proxgen/proxgen/templates/term"
)

// Limits on the quadratic programs for which active_set is chosen. It takes a step for each constraint
// that comes to hold, where an interior-point method takes some fifteen however many do.
const (
	mostDenseUnknowns = 256
	mostDenseEntries  = 1e5
	mostBoxedUnknowns = 64 // where coordinate descent would do, but for its stopping check
	mostStages        = 400
	mostStagedValues  = 8000
)

// quadraticProgram reports whether the problem has some curvature, and constraints that are bounds on linear maps.
func (o outline) quadraticProgram() bool {
	return activeset.Accepts(o.Problem) == nil && !o.Spec.Method.Distributed() && slices.ContainsFunc(o.Terms, (*term.Term).Constraint) &&
		slices.ContainsFunc(o.Terms, func(t *term.Term) bool { return !t.Constraint() && !t.Linear() })
}

// staged reports whether the problem is a controller's: it has dynamics, over a horizon that is known and not too long.
func (o outline) staged() bool {
	unknowns, known := o.Typical(o.X.Size())
	return o.Horizon() != nil && o.size(o.Horizon()) <= mostStages && (!known || unknowns <= mostStagedValues)
}

// small reports whether the problem's matrices are cheap to write out and invert.
func (o outline) small() bool {
	if !o.program() { // fixed sizes are the sign of a solver that runs in a loop
		unknowns, fixed := ir.Constant(o.X.Size())
		return fixed && unknowns <= mostBoxedUnknowns && o.entries <= mostDenseEntries && (o.rows > 0 || o.hasQuadratic())
	}
	return o.unknowns <= mostDenseUnknowns && o.entries <= mostDenseEntries
}
