package plan

import (
	"fmt"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// absorb returns t as a function of x itself, with the rule that makes it one, or nil.
func absorb(t *term.Term) (*term.Term, string) {
	rule := func(text string) string { return fmt.Sprintf("%v %s", t, text) }
	switch {
	case t.Shifted:
	case t.Differenced() && sumsMagnitudes(t):
		return t.AsTotalVariation(), rule("is total variation in one dimension, which has a direct prox")
	case t.Differenced() && t.Is(term.Nonnegative):
		return t.AsMonotone(), rule("says that x is monotone, which has a direct projection")
	case t.Each != nil && t.Operator.Factor() != nil:
		return t.WithFactor(), rule("still acts by element, so its prox takes in the scaling")
	case t.Partial: // the way there and back may round a point out of the domain
	case t.Operator.Orthogonal():
		return t.WithTightOperator(), rule("has an orthogonal operator, so its prox is taken in that basis")
	case t.Operator.Tight() != nil:
		return t.WithTightOperator(), rule("has an operator with orthogonal rows of one length, so its prox is taken in their span")
	}
	return nil, ""
}

// sumsMagnitudes reports whether t is an l1 norm of the differences of a vector, in any spelling.
func sumsMagnitudes(t *term.Term) bool {
	if t.Is(term.GroupL2) {
		groups := t.Spec.Args["groups"].Groups
		return len(t.Shape) == 2 && groups.Form == spec.AxisGroups && groups.Axis == 0
	}
	return t.Is(term.L1) || t.Is(term.TotalVariation)
}
