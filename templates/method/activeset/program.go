package activeset

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/system"
	"github.com/proxgen/proxgen/templates/term"
)

// matrices writes all that the factorisation depends on. It has an object of its own, so that new vectors pass it by.
func (w *writer) matrices() {
	terms := slices.Concat(slices.DeleteFunc(slices.Clone(w.quadratics), (*term.Term).Linear), w.constraints)
	roles, names := []ir.Expr{w.X.Size()}, []ir.Expr{nil, ir.F(w.StorageEpsilon())}
	for k, t := range terms {
		role := "Squares"
		switch {
		case t.Equality():
			role = "Equalities"
		case t.Constraint():
			role = "Ranges"
		case t.Hessian != nil:
			role = "Symmetric"
		}
		if w.blocks[t], roles = ir.I(k), append(roles, ir.Symbol{Pkg: pkg, Name: role}); t.Constraint() {
			names = append(names, ir.Text(w.Title(t)))
		}
	}
	w.system = w.Workspace(pkg.Pointer("System"), "system", pkg.Call("NewSystem", roles...))
	names[0] = w.system
	w.solver = w.Workspace(pkg.Pointer("Solver"), "qp", pkg.Call("NewSolver", names...))

	for _, t := range terms {
		block, form := w.blocks[t], t.Maps().Explicit(w.X)
		switch {
		case t.Hessian != nil:
			w.Analyse.Do(ir.Method(w.system, "Set", block, operator.Form("Congruence", operator.Product{t.Hessian}.Explicit(nil), form)))
		case form != nil:
			w.Analyse.Do(ir.Method(w.system, "Set", block, form))
		default:
			w.describe(t)
		}
		if !t.Constraint() && !ir.Is(t.Scale, 1) {
			w.Tune.Do(ir.Method(w.system, "Scale", block, t.Scale))
		}
		if !t.Constraint() && !ir.Is(t.Weights, 1) {
			w.Tune.Do(ir.Method(w.system, "Weigh", block, system.Stored(w.Tune, "weights", scope.Product(t.Shape), t.Weights)))
		}
	}
	w.Analyse.Try(ir.Method(w.system, "Plan"))
	w.Analyse.Do(w.call("Allocate"))
	w.Tune.Try(ir.Method(w.system, "Factor"))
}

// describe writes down an operator that has no entries before its params are known. Its pattern is fixed all the same.
func (w *writer) describe(t *term.Term) {
	b := w.Func("describe", "writes down the operator of "+t.String()+". While planning, only its pattern counts.")
	b.Func.Cold, b.Elem = true, ir.Float
	model := w.Workspace(coneform.Package.Pointer("Model"), "entries", coneform.Package.Call("New", w.X.Size()))
	b.Do(ir.Method(model, "Begin", b.Param("planning", ir.Bool)))
	entries := operator.Describer{Scope: w.Scope, MostEntries: math.MaxInt32}
	argument := entries.Sum(&coneform.Model{Builder: b, Object: model}, t.Maps(), w.X)
	b.Do(ir.Method(w.system, "Copy", w.blocks[t], ir.Method(argument.Expr(), "Entries").Returning(ir.Object)))
	w.Analyse.Invoke(b.Func, ir.B(true))
	for _, probe := range entries.Probes {
		w.Tune.Invoke(probe)
	}
	w.Tune.Invoke(b.Func, ir.B(false))
}

// vectors writes the bounds, and the linear part of the objective.
func (w *writer) vectors() {
	for _, t := range w.constraints {
		for _, side := range []struct {
			method string
			bound  ir.Expr
		}{{"Lower", t.Lower}, {"Upper", t.Upper}} {
			b, bound := w.Tune, side.bound
			if bound != ir.Inf(1) && bound != ir.Inf(-1) {
				bound = ir.Add(bound, t.Offset)
			}
			if _, literal := bound.(ir.Const); literal {
				b = w.Analyse
			}
			b.Set(w.vector(b, ir.Unexported(side.method), scope.Product(t.Shape), side.method, w.blocks[t]), bound)
		}
	}
	b := *w.Tune
	b.Elem = ir.Float
	value, gradient := w.ValueAndGradient(&b, w.quadratics, w.X.Zero())
	w.joint(&b, "linear", "Expand", value).Set(&b, gradient)
}
