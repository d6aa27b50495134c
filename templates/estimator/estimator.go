// Package estimator holds the estimators of the gradient of F, one in each file.
package estimator

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// Estimator is an unbiased estimate of the gradient of F.
type Estimator struct {
	Name spec.Estimator
	// Gradient draws an estimate at x and updates the estimator's memory. The result is a temporary.
	Gradient func(b *ir.Builder, x scope.Vector) scope.Vector
	// Restart sets the memory for a start at x. It may be nil.
	Restart func(b *ir.Builder, x scope.Vector)

	Stochastic bool
	Smoothness ir.Expr // nu, the Lipschitz constant of the gradient, valid in Tune; nil if there is none
	Caution    ir.Expr // one over the step that suits the estimator, likewise
	Rule       string  // that step, in plain notation
	Passes     ir.Expr // the cost of one estimate, which the method counts
	Refreshes  ir.Expr // the average cost, for each estimate, of what the estimator counts itself
	Cost       string  // time and memory, in words

	// Fade is set if the noise stays at the solution. The method must then shorten its
	// step and average its iterates; Fade is how far one estimate takes it in that, in epochs.
	Fade ir.Expr
}

// Definition is one estimator.
type Definition struct {
	Name   spec.Estimator
	Fields []string // the fields of the method block that it reads
	Build  func(p *problem.Problem, m spec.Method) (*Estimator, error)
}

// definitions is filled while the package is initialised, and never changes after.
var definitions []*Definition

func register(d Definition) *Definition {
	definitions = append(definitions, &d)
	return &d
}

// New returns the estimator that m names, which is the full gradient by default.
func New(p *problem.Problem, m spec.Method) (*Estimator, error) {
	name := cmp.Or(m.Estimator, spec.Full)
	i := slices.IndexFunc(definitions, func(d *Definition) bool { return d.Name == name })
	if i < 0 {
		return nil, problem.Refuse("estimator", "the estimator %s does not go with this method", name)
	}
	for _, field := range []string{"batch", "sampling"} {
		if pos, written := m.Written[field]; written && !slices.Contains(definitions[i].Fields, field) {
			return nil, p.Spec.Errorf(pos, "the estimator %s takes no %s; sgd, saga, lsvrg and sega do", name, field)
		}
	}
	e, err := definitions[i].Build(p, m)
	if err != nil {
		return nil, fmt.Errorf("the estimator %s: %w", name, err)
	}
	e.Name, e.Refreshes = name, cmp.Or(e.Refreshes, ir.F(0))
	return e, nil
}
