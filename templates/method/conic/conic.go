// Package conic writes the way from a problem to the cones of runtime/conic, and back.
// The interior-point method itself is all in the runtime.
package conic

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Method is the algorithm conic.
var Method = method.Definition{
	Algorithm: spec.Conic, Style: method.KeepOperators,
	Accepts: func(p *problem.Problem, _ spec.Method) error { return Accepts(p) },
	BuildWithCheck: func(p *problem.Problem, wanted []*spec.Term) (*method.Description, map[*spec.Term]scope.Array) {
		return describe(), writeAlone(p).Normals(wanted)
	},
}

// Accepts refuses a problem that has a term without a cone form.
func Accepts(p *problem.Problem) error {
	if i := slices.IndexFunc(p.Terms, func(t *term.Term) bool { return !t.HasConeForm() }); i >= 0 {
		return problem.Refuse("algorithm", "%v has no cone form", p.Terms[i])
	}
	return nil
}

func describe() *method.Description {
	return &method.Description{
		Name: string(spec.Conic),
		Iteration: []string{
			"each term is written with linear and quadratic pieces and cones, in its argument and auxiliaries",
			"the homogeneous primal-dual interior-point method of runtime/conic solves that program",
			"x = the prox of R, one short step along the duals, which gives it exact zeros and bounds",
		},
		Steps: []string{"the program is solved to a hundredth of the tolerance, and the terms themselves then judge x"},
		Cost:  "one sparse factorisation an iteration, of which there are 10 to 50; every solve starts afresh",
	}
}

// Writer is the method within a solver.
type Writer struct {
	*problem.Problem
	model   ir.Expr      // the lift.Model
	terms   []*term.Term // as the model has them
	measure *ir.Func
}

func newWriter(p *problem.Problem) *Writer {
	w := &Writer{Problem: p, terms: slices.Clone(p.Terms)}
	w.model = p.Workspace(coneform.Package.Pointer("Model"), "cones", coneform.Package.Call("New", p.X.Size()))
	p.Program.Delegate, p.Program.Conic = ir.VarOf(w.model), true
	for _, t := range p.H { // the duals of groups that overlap are wanted group by group
		if i := slices.Index(w.terms, t.Lifted); i >= 0 {
			w.terms[i] = t
		}
	}
	w.measure = w.writeMeasure()
	return w
}

func (w *Writer) call(name string, args ...ir.Expr) *ir.Call {
	return ir.Method(w.model, name, args...)
}

// active returns whether the cones solve the problem, where another method stands by.
func (w *Writer) active() ir.Expr { return w.call("Active").Returning(ir.Bool) }

// writeAlone makes the method the whole of p's solver.
func writeAlone(p *problem.Problem) *Writer {
	w := newWriter(p)
	describe, probes := w.describe(MostEntries)
	p.Analyse.Invoke(describe, ir.B(true))
	p.Analyse.Try(w.call("Plan"))
	w.load(describe, probes)
	p.Tune.Do(ir.Method(p.Monitor, "Pace", ir.F(0)))
	p.Restart.Do(w.call("Forget"))
	w.solve(p.Iterate)
	w.extract(p.Extract)
	w.check(p.Check)
	return w
}

// MostEntries is what the runtime can write out of one matrix.
const MostEntries = 1 << 26

// Limits say when the method is worth trying before another.
type Limits struct {
	Unknowns, Entries int     // beyond these, of x and of one matrix, the program is not even written out
	Flops             float64 // of one iteration
	Passes            float64 // or more flops, while a solve takes no longer than so many passes
}

// Precede puts the method ahead of the one that p's solver already has, with its check.
// That one runs if the constructor finds the limits exceeded, or if the cones stall.
func Precede(p *problem.Problem, limits Limits) *Writer {
	w := newWriter(p)
	var describe *ir.Func
	var probes []*ir.Func
	p.Analyse.If(ir.LessEq(p.X.Size(), ir.I(limits.Unknowns)), func() {
		describe, probes = w.describe(limits.Entries)
		p.Analyse.Invoke(describe, ir.B(true))
		p.Analyse.Do(w.call("Offer", ir.F(limits.Flops), ir.F(limits.Passes)))
	})
	p.Tune.If(w.call("Planned").Returning(ir.Bool), func() { w.load(describe, probes) })
	p.Restart.Do(w.call("Forget"))
	w.divert(p.Iterate, w.solve)
	w.divert(p.Extract, w.apart("extractCones", "reads x off the solution of the cone program.", w.extract))
	w.divert(p.Check, w.apart("checkCones", "judges the point that came from the cones, and keeps the best point.", func(b *ir.Builder) {
		w.check(b)
		b.If(ir.Not(w.active()), func() {
			b.Comment("The cones have stalled, so the other method goes on from the best point.")
			p.X.Set(b, p.Best)
			b.Invoke(p.Program.Restart)
		})
	}))
	return w
}

// divert has the function of b do something else while the cones are active.
func (w *Writer) divert(b *ir.Builder, instead func(*ir.Builder)) {
	first := b.Nested(func() {
		b.If(w.active(), func() {
			instead(b)
			b.Return()
		})
	})
	b.Func.Body = append(first, b.Func.Body...)
}

// apart writes a function of its own, and returns what writes a call of it.
func (w *Writer) apart(name, doc string, write func(*ir.Builder)) func(*ir.Builder) {
	own := w.Func(name, doc)
	write(own)
	return func(b *ir.Builder) { b.Invoke(own.Func) }
}

func (w *Writer) load(describe *ir.Func, probes []*ir.Func) {
	for _, probe := range probes {
		w.Tune.Invoke(probe)
	}
	w.Tune.Invoke(describe, ir.B(false))
	w.Tune.Try(w.call("Load", cmp.Or(w.Constant, ir.F(0))))
}

func (w *Writer) solve(b *ir.Builder) { b.Do(w.call("Solve", ir.Address{Of: w.Monitor}, w.Count)) }

// Normals has the end of a solve find a normal of each wanted constraint.
func (w *Writer) Normals(wanted []*spec.Term) map[*spec.Term]scope.Array {
	normals := map[*spec.Term]scope.Array{}
	w.Conclude.Elem = ir.Float
	for _, t := range wanted {
		if _, done := normals[t]; !done {
			normals[t] = w.normal(w.Conclude, t)
		}
	}
	return normals
}

// Override has the end of a solve replace the other method's normals, if the cones have solved the problem.
func (w *Writer) Override(normals map[*spec.Term]scope.Array) {
	if len(normals) == 0 {
		return
	}
	w.Conclude.If(w.active(), func() {
		for _, t := range w.Spec.Terms {
			if normal, wanted := normals[t]; wanted {
				normal.Set(w.Conclude, w.normal(w.Conclude, t))
			}
		}
	})
}

// normal returns the subgradient that the solution gives to a term of the spec, at its argument.
func (w *Writer) normal(b *ir.Builder, of *spec.Term) scope.Array {
	k := slices.IndexFunc(w.terms, func(t *term.Term) bool { return t.Spec == of })
	dual := b.TempOf("dual", ir.Float, scope.Product(w.terms[k].Shape))
	b.Do(w.call("Dual", ir.Out(dual), ir.I(k)))
	return scope.NewArray(w.terms[k].Shape, dual)
}
