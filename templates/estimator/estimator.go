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

	Stochastic  bool
	Smoothness  ir.Expr // nu, the Lipschitz constant of the gradient, valid in Tune; nil if there is none
	InverseStep ir.Expr // one over the step that suits the estimator, likewise
	Rule        string  // that step, in plain notation
	Passes      ir.Expr // the cost of one estimate, which the method counts
	Refreshes   ir.Expr // the average cost, for each estimate, of what the estimator counts itself
	Cost        string  // time and memory, in words

	// Fade is set if the noise stays at the solution. The method must then shorten its
	// step and average its iterates; Fade is how far one estimate takes it in that, in epochs.
	Fade ir.Expr
}

// Definition is one estimator.
type Definition struct {
	Name    spec.Estimator
	Fields  []string                                      // the fields of the method block that it reads
	Accepts func(p *problem.Problem, m spec.Method) error // nil if it takes any problem
	Build   func(p *problem.Problem, m spec.Method) *Estimator
}

// definitions is filled while the package is initialised, and never changes after.
var definitions []*Definition

func register(d Definition) *Definition {
	definitions = append(definitions, &d)
	return &d
}

func find(m spec.Method) *Definition {
	if i := slices.IndexFunc(definitions, func(d *Definition) bool { return d.Name == cmp.Or(m.Estimator, spec.Full) }); i >= 0 {
		return definitions[i]
	}
	return nil
}

// Accepts says why the estimator that m names cannot serve p, if so. The default is the full gradient.
func Accepts(p *problem.Problem, m spec.Method) error {
	d := find(m)
	if d == nil {
		return problem.Refuse("estimator", "the estimator %s does not go with this method", m.Estimator)
	}
	for _, field := range []string{"batch", "sampling"} {
		if pos, written := m.Written[field]; written && !slices.Contains(d.Fields, field) {
			return p.Spec.Errorf(pos, "the estimator %s takes no %s; sgd, saga, lsvrg and sega do", d.Name, field)
		}
	}
	if d.Accepts == nil {
		return nil
	}
	if err := d.Accepts(p, m); err != nil {
		return fmt.Errorf("the estimator %s: %w", d.Name, err)
	}
	return nil
}

// New returns the estimator that m names, which must accept p.
func New(p *problem.Problem, m spec.Method) *Estimator {
	d := find(m)
	e := d.Build(p, m)
	e.Name, e.Refreshes = d.Name, cmp.Or(e.Refreshes, ir.F(0))
	return e
}
