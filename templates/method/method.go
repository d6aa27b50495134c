// Package method says what a method is. Each has a folder below this one, and is written
// once, as mathematics over symbolic vectors. It asks terms and operators what they can
// do, never what they are called.
package method

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// Definition is one algorithm.
type Definition struct {
	Algorithm spec.Algorithm
	Fields    []string // the fields of the method block that it reads, besides algorithm

	// Style says how the objective is to be split. If nil, R absorbs all that it can.
	Style func(m spec.Method) problem.Style
	// TakesListedGroups says that, where the spec names the method, groups that are data
	// go into R. The solver then refuses data whose groups overlap.
	TakesListedGroups bool

	// Accepts returns a problem.Refusal if the method cannot solve p. It writes nothing, and is quick.
	Accepts func(p *problem.Problem, m spec.Method) error

	// Build writes the method into a problem that it accepts, and leaves the split as it is. It writes
	// at least Iterate, and a call of the monitor's Pace in Tune unless every iteration is to be
	// checked. Running m+n iterations must do just what running m and then n does.
	Build func(p *problem.Problem, m spec.Method) *Description
	// BuildWithCheck takes the place of Build for a method that does without the shared stopping check.
	// It also returns a normal of each wanted constraint, as the end of a solve finds it.
	BuildWithCheck func(p *problem.Problem, wanted []*spec.Term) (*Description, map[*spec.Term]scope.Array)
}

// Description is what a method says about itself, in explain and in the generated code.
type Description struct {
	Name      string   // as results give it, as in "pddy with saga"
	Iteration []string // in the paper's notation
	Steps     []string // the step rule
	Cost      string   // of an iteration, in time and memory
}

// KeepOperators is the Style of a method that has a use for L.
func KeepOperators(spec.Method) problem.Style { return problem.KeepOperators }

// RequireFixedStep refuses a problem for which the spec gives no step, and none can be derived.
func RequireFixedStep(p *problem.Problem, m spec.Method) error {
	if m.AdaptiveStep {
		return problem.Refuse("step", "it has no adaptive step")
	}
	if err := problem.RequireSmoothness(p.F); err != nil && m.Step == nil {
		return problem.Refuse("algorithm", "no fixed step is safe, since %v", err)
	}
	return nil
}
