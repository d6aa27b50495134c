package plan

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/templates/method/conic"
	"github.com/proxgen/proxgen/templates/term"
)

// Limits on the cone programs that are tried before another method.
var (
	// Where constraints couple the unknowns, that method may never reach the tolerance.
	programLimits = conic.Limits{Unknowns: 4_000_000, Flops: bearableWork}
	// Elsewhere it does, and the cones are worth it only while they are quick.
	quickLimits = conic.Limits{Unknowns: 20_000, Flops: cheapWork / 10}
)

// program reports whether the problem is a mathematical program: some constraint has no projection on x.
func (o outline) program() bool {
	return slices.ContainsFunc(o.H, func(t *term.Term) bool { return t.Constraint() && !t.Direct() })
}

// suitsCones reports whether the general interior-point method is likely to beat interior_point, whose
// strength is dense or banded structure in one variable, and which needs room between two bounds.
func (o outline) suitsCones() bool {
	if len(o.Variables(o.X)) > 1 {
		return true
	}
	return slices.ContainsFunc(o.H, func(t *term.Term) bool {
		if !t.Constraint() || t.Direct() {
			return false
		}
		return t.Matrix() == nil && len(o.Spec.Blocks) > 0 || t.Matrix() != nil && t.Matrix().Sparse || t.Ranged()
	})
}

// conesFirst returns the limits within which conic is to run before a first-order method, or nil if never.
func (o outline) conesFirst() *conic.Limits {
	switch {
	case conic.Accepts(o.Problem) != nil, len(strayFields(o.Spec.Method, &conic.Method)) > 0, o.Spec.Method.Distributed():
		return nil
	case o.program():
		return &programLimits
	case len(o.H) == 0 && len(o.F) > 0:
		return nil // one prox suits the other methods, which also gain from a warm start
	case o.rows == 0 && !o.hasQuadratic() && !o.sequential() && !(o.factorWork() <= cheapWork):
		return nil // sweeps over an image are hard to beat
	case !o.sized() || o.factorWork() <= bearableWork || len(o.Variables(o.X)) > 1:
		return &quickLimits
	}
	return nil
}

func conesReason(limits *conic.Limits) string {
	return fmt.Sprintf("the constructor orders the factorisation of the cone program; conic runs if an iteration takes at most %.0e flops, "+
		"and the other method if not, or if conic stalls", limits.Flops)
}
