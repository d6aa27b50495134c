// Package dys writes three-operator splitting (Davis and Yin, 2017) with the preconditioners and gradient
// estimators of Salim, Condat, Mishchenko and Richtárik (2022), and its adaptive, accelerated and scaled variants.
package dys

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Method is the algorithm dys.
var Method = method.Definition{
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
	Accepts: func(p *problem.Problem, m spec.Method) error {
		switch chosen := variantsOf(m); {
		case len(chosen) > 1:
			return problem.Refuse(chosen[1].field, "its %s does not go with its %s", chosen[1].field, chosen[0].field)
		case len(chosen) == 1:
			return chosen[0].accepts(p, m)
		case m.Memory != 0:
			return p.Spec.Errorf(m.At("memory"), "memory needs an acceleration: anderson or lbfgs")
		}
		return preconditionerOf(m).accepts(p, m)
	},
	Build: func(p *problem.Problem, m spec.Method) *method.Description {
		if chosen := variantsOf(m); len(chosen) > 0 {
			return chosen[0].build(p, m)
		}
		s := preconditionerOf(m).split(p, m)
		if s.streams() {
			s.iteration = s.preconditioner.streamed(s)
		}
		s.write()
		return s.describe()
	},
}

// variant is a form of the splitting that one field of the method block selects.
type variant struct {
	field    string
	selected func(m spec.Method) bool
	accepts  func(p *problem.Problem, m spec.Method) error
	build    func(p *problem.Problem, m spec.Method) *method.Description
}

func variantsOf(m spec.Method) []variant {
	return slices.DeleteFunc([]variant{adaptiveVariant, hybridVariant, scaledVariant}, func(v variant) bool { return !v.selected(m) })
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
	streamed func(s *splitting) iteration     // the same in fewer sweeps, if nothing else moves the state; may be nil
	norm     func(p *problem.Problem) ir.Expr // bounds |L|², where H does not state L itself; may be nil
}

// preconditionerOf returns the one that m names, which is PDDY by default.
func preconditionerOf(m spec.Method) *preconditioner {
	all := []*preconditioner{&pddy, &pd3o, &none, &condatVu, &condatVu2}
	return all[max(0, slices.IndexFunc(all, func(p *preconditioner) bool { return p.name == m.Preconditioner }))]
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

// accepts says why the splitting in this form cannot solve p with the estimator and steps that m asks for, if so.
func (form *preconditioner) accepts(p *problem.Problem, m spec.Method) error {
	if err := cmp.Or(form.takes(p.H), estimator.Accepts(p, m), method.RequireFixedStep(p, m)); err != nil {
		return err
	}
	if m.DualStep != nil && !form.dualStep {
		return p.Spec.Errorf(m.At("dual_step"), "the preconditioner %s has no dual step", form.name)
	}
	return nil
}

// split returns the splitting of p in this form.
func (form *preconditioner) split(p *problem.Problem, m spec.Method) *splitting {
	s := &splitting{Problem: p, preconditioner: form, estimator: estimator.New(p, m)}
	if s.deriveSteps(m); s.estimator.Fade != nil {
		s.iteration = s.averaged()
	} else {
		s.iteration = form.iterate(s)
	}
	return s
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

func (s *splitting) describe() *method.Description {
	name := string(s.preconditioner.name)
	if !s.preconditioner.dualStep {
		name = string(spec.DavisYin)
	}
	if s.estimator.Stochastic {
		name = fmt.Sprintf("%s with %s", name, s.estimator.Name)
	}
	d := &method.Description{Name: name, Iteration: s.preconditioner.formulas, Steps: s.rules, Cost: s.estimator.Cost}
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
