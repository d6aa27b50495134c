// Package plan splits the objective, chooses a method, has the templates write
// it, and records why.
package plan

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/reduce"
	"github.com/proxgen/proxgen/gen/reduce/value"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/check"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/method/conic"
	"github.com/proxgen/proxgen/templates/nodes"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/restate"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Plan is a solver as the templates wrote it, before the passes.
type Plan struct {
	Problem     *problem.Problem
	Method      spec.Method // with nothing left to auto
	Description *method.Description
	Reasons     []string // for the choice of method
}

// New plans the solver of s. Its errors are spec.Errors.
func New(s *spec.Spec, hints scope.Hints) (*Plan, error) {
	if s.Method.Algorithm == spec.Auto {
		return automatic(s, hints)
	}
	p, err := attempt(s, s.Method, hints, nil)
	if err != nil {
		return nil, located(s, hints, s.Method, err)
	}
	p.Reasons = []string{"the spec names it"}
	return p, nil
}

// accepted splits s for the method m, and returns the problem if the method accepts it. No method is written yet.
func accepted(s *spec.Spec, m spec.Method, hints scope.Hints) (*problem.Problem, *method.Definition, error) {
	d := find(m.Algorithm)
	if d == nil {
		return nil, nil, problem.Refuse("algorithm", "this version of proxgen does not have it")
	}
	if stray := strayFields(m, d); len(stray) > 0 {
		var faults spec.Errors
		for _, field := range stray {
			faults = append(faults, s.Errorf(m.At(field), "the algorithm %s takes no %s", m.Algorithm, field))
		}
		return nil, nil, faults
	}
	w := wishes{style: problem.Absorbing, named: s.Method.Algorithm != spec.Auto}
	if d.Style != nil {
		w.style = d.Style(m)
	}
	w.disjointGroups = w.style == problem.TwoProxes || d.TakesListedGroups && s.Method.Algorithm == m.Algorithm
	p := split(s, hints, w)
	err := nodes.Begin(p, m)
	if i := slices.IndexFunc(p.H, func(t *term.Term) bool { return !t.HasProx() }); err == nil && i >= 0 && m.Algorithm != spec.Conic {
		err = problem.Refuse("algorithm", "%v has no projection", p.H[i])
	}
	if err == nil {
		err = d.Accepts(p, m)
	}
	if len(p.Errors) > 0 {
		err = p.Errors
	}
	return p, d, err
}

// attempt writes a solver of s by the method m, from scratch. Within the limits, if there are any, conic runs first.
func attempt(s *spec.Spec, m spec.Method, hints scope.Hints, cones *conic.Limits) (*Plan, error) {
	p, d, err := accepted(s, m, hints)
	if err != nil {
		return nil, err
	}
	model := restate.Find(p, m)
	description := write(p, d, m, cones)
	if model != nil {
		model.Write()
	}
	restate.Revise(p)
	reduce.Name(p)
	if p.Evaluate != nil {
		p.Evaluate(p.Best)
	}
	if len(p.Errors) > 0 {
		return nil, p.Errors
	}
	if err := nodes.Finish(p); err != nil {
		return nil, err
	}
	description.Cost += nodes.Note(p, m)
	plan := &Plan{Problem: p, Method: m, Description: description}
	if p.Program.Method = description.Name; cones != nil {
		description.Name = fmt.Sprintf("%s, or else %s", spec.Conic, description.Name)
	}
	p.Program.Summary = plan.summary()
	return plan, nil
}

// write writes the method, its check, and the way to the multipliers.
func write(p *problem.Problem, d *method.Definition, m spec.Method, cones *conic.Limits) *method.Description {
	p.WriteShift()
	if d.BuildWithCheck != nil {
		description, normals := d.BuildWithCheck(p, reduce.Wanted(p.Spec))
		reduce.Publish(p, normals)
		return description
	}
	description := d.Build(p, m)
	normals := reduce.Normals(p, check.Write(p, reduce.Wanted(p.Spec)))
	if cones != nil {
		conic.Precede(p, *cones).Override(normals)
	}
	reduce.Publish(p, normals)
	return description
}

// split returns the problem of s in a new scope.
func split(s *spec.Spec, hints scope.Hints, w wishes) *problem.Problem {
	sc := scope.New(s, hints)
	value.Bind(sc)
	terms := reduce.Arrange(s).Terms(sc)
	return problem.New(sc, terms, assign(terms, len(sc.Blocks), w))
}

// strayFields returns the fields of m that d would ignore.
func strayFields(m spec.Method, d *method.Definition) []string {
	return slices.DeleteFunc(order.Keys(m.Written), func(field string) bool {
		return field == "algorithm" || field == "nodes" || slices.Contains(d.Fields, field) || field == "acceleration" && m.Acceleration == spec.NoAcceleration
	})
}

// located turns what attempt returned for m into spec.Errors. A refusal gains a method that works.
func located(s *spec.Spec, hints scope.Hints, m spec.Method, err error) error {
	if list, ok := errors.AsType[spec.Errors](err); ok {
		order.By(list, func(a, b *spec.Error) int { return cmp.Or(a.Pos.Line-b.Pos.Line, a.Pos.Column-b.Pos.Column) })
		return list
	}
	if one, ok := errors.AsType[*spec.Error](err); ok {
		return spec.Errors{one}
	}
	field := "algorithm"
	if refusal, ok := errors.AsType[*problem.Refusal](err); ok {
		field = refusal.Field
	}
	text := fmt.Sprintf("%v cannot solve this problem: %v", m, err)
	if others := Candidates(s, hints); len(others) > 0 {
		text += fmt.Sprintf("; %v can", others[0])
	}
	return spec.Errors{s.Errorf(m.At(field), "%s", text)}
}

// summary returns the head of the generated file.
func (p *Plan) summary() []string {
	lines := append([]string{"The objective is F(x) + R(x) + H(Lx), with", ""}, indent(p.Parts())...)
	lines = append(lines, "", "The method is "+p.Description.Name+":", "")
	lines = append(lines, indent(p.Description.Iteration)...)
	if len(p.Description.Steps) > 0 {
		lines = append(append(lines, ""), indent(p.Description.Steps)...)
	}
	return append(lines, "", "Cost: "+p.Description.Cost+".")
}

// Parts returns a line each for F, R and H.
func (p *Plan) Parts() []string {
	line := func(name string, terms []*term.Term) string {
		words := []string{}
		for _, t := range terms {
			words = append(words, t.String())
		}
		if len(words) == 0 {
			words = append(words, "0")
		}
		return name + " = " + strings.Join(words, " + ")
	}
	return []string{line("F", p.Problem.F), line("R", p.Problem.R), line("H", p.Problem.H)}
}

func indent(lines []string) []string {
	result := make([]string, len(lines))
	for i, line := range lines {
		result[i] = "\t" + line
	}
	return result
}
