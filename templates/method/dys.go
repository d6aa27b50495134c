package method

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var _ = register(Definition{
	Algorithm: spec.DavisYin,
	Fields: []string{
		"preconditioner", "estimator", "batch", "sampling", "step", "dual_step", "relaxation", "acceleration", "memory", "scaling",
	},
	Style: func(m spec.Method) problem.Style {
		if m.Preconditioner == spec.NoPreconditioner {
			return problem.TwoProxes
		}
		return problem.KeepOperators
	},
	Build: func(p *problem.Problem, m spec.Method) (*Description, error) {
		chosen := slices.DeleteFunc(slices.Clone(variants), func(v *variant) bool { return !v.selected(m) })
		switch {
		case len(chosen) > 1:
			return nil, problem.Refuse(chosen[1].field, "its %s does not go with its %s", chosen[1].field, chosen[0].field)
		case len(chosen) == 1:
			return chosen[0].build(p, m)
		case m.Memory != 0:
			return nil, p.Spec.Errorf(m.At("memory"), "memory needs an acceleration: anderson or lbfgs")
		}
		s, err := newSplitting(p, m)
		if err != nil {
			return nil, err
		}
		s.write()
		return s.describe(), nil
	},
})

// variant is a form of the splitting that one field of the method block selects.
type variant struct {
	field    string
	selected func(m spec.Method) bool
	build    func(p *problem.Problem, m spec.Method) (*Description, error)
}

// variants is filled while the package is initialised, and never changes after.
var variants []*variant

func registerVariant(v variant) *variant {
	variants = append(variants, &v)
	return &v
}

// splitting is a primal-dual iteration with its estimator and steps.
type splitting struct {
	*problem.Problem
	preconditioner  *preconditioner
	estimator       *estimator.Estimator
	gamma, tau, rho ir.Expr // the primal step, the dual step and the relaxation
	rules           []string
	iteration
}

// iteration is a fixed-point map on some of the solver's state.
type iteration struct {
	state   scope.Vector
	step    func(b *ir.Builder)
	restart func(b *ir.Builder) // sets state from X and Y; may be nil
	extract func(b *ir.Builder) // sets X and Y from state; may be nil
	pull    scope.Vector        // L'y, where that is state and Y is not kept up; else nil
}

// preconditioner is one way to apply Davis-Yin splitting to F + R + H(L).
type preconditioner struct {
	name     spec.Preconditioner
	formulas []string
	dualStep bool // it has a dual step, and so can take any L
	coupled  bool // its condition ties the two steps to the smoothness, as in Condat-Vũ
	iterate  func(s *splitting) iteration
	norm     func(p *problem.Problem) ir.Expr // bounds |L|², where H does not state L itself; may be nil
}

// preconditioners is filled while the package is initialised, and never changes after.
var preconditioners = map[spec.Preconditioner]*preconditioner{}

func registerPreconditioner(p preconditioner) *preconditioner {
	preconditioners[p.name] = &p
	return &p
}

// takes refuses the terms of H that the preconditioner has no step for.
func (form *preconditioner) takes(h []*term.Term) error {
	for i, t := range h {
		switch {
		case form.dualStep:
		case !t.Direct():
			return problem.Refuse("preconditioner", "it has no dual step, which %v needs", t)
		case i > 0:
			return problem.Refuse("preconditioner", "it takes two prox terms, and %v merges with neither", t)
		}
	}
	return nil
}

func newSplitting(p *problem.Problem, m spec.Method) (*splitting, error) {
	return preconditioners[cmp.Or(m.Preconditioner, spec.PDDY)].split(p, m)
}

// split returns the splitting of p in this form, with the estimator and steps that m asks for.
func (form *preconditioner) split(p *problem.Problem, m spec.Method) (*splitting, error) {
	s := &splitting{Problem: p, preconditioner: form}
	if err := s.preconditioner.takes(p.H); err != nil {
		return nil, err
	}
	var err error
	if s.estimator, err = estimator.New(p, m); err != nil {
		return nil, err
	}
	if err := s.deriveSteps(m); err != nil {
		return nil, err
	}
	if s.estimator.Fade != nil {
		s.iteration = s.averaged()
	} else {
		s.iteration = form.iterate(s)
	}
	return s, nil
}

// write makes the splitting the solver's whole method.
func (s *splitting) write() {
	e, b := s.estimator, s.Iterate
	if s.restart != nil {
		s.restart(s.Restart)
	}
	if e.Restart != nil {
		e.Restart(s.Restart, s.X)
	}
	s.Tune.Do(ir.Method(s.Monitor, "Pace", ir.Add(e.Passes, e.Refreshes)))
	b.Func.Threads = s.SweepsDominate()
	passes := s.Derive(s.Tune, "stepCost", "in passes", e.Passes)
	b.For("k", ir.I(0), s.Count, func(ir.Expr) {
		s.step(b)
		s.Spend(b, passes) // one by one, so that its rounding does not depend on Count
	})
	if s.extract != nil {
		s.extract(s.Extract)
	}
}

func (s *splitting) describe() *Description {
	name := string(s.preconditioner.name)
	if !s.preconditioner.dualStep {
		name = string(spec.DavisYin)
	}
	if s.estimator.Stochastic {
		name = fmt.Sprintf("%s with %s", name, s.estimator.Name)
	}
	d := &Description{Name: name, Iteration: s.preconditioner.formulas, Steps: s.rules, Cost: s.estimator.Cost}
	if len(s.H) > 0 && s.preconditioner.dualStep {
		d.Cost += "; one product with L and one with L'"
	}
	return d
}

func (s *splitting) relaxed() bool { return !ir.Is(s.rho, 1) }

// relax moves state by rho times direction.
func (s *splitting) relax(b *ir.Builder, state, direction scope.Vector) {
	state.Set(b, state.Plus(direction.Times(s.rho)))
}
