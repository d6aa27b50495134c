// Package activeset writes a quadratic program for runtime/activeset, which has the method itself.
// The terms' own formulas give the objective and its gradient, and so the certificate.
package activeset

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/system"
	"github.com/proxgen/proxgen/templates/term"
)

// Method is the algorithm active_set.
var Method = method.Definition{
	Algorithm: spec.ActiveSet, Style: method.KeepOperators,
	Accepts: func(p *problem.Problem, _ spec.Method) error { return Accepts(p) },
	BuildWithCheck: func(p *problem.Problem, wanted []*spec.Term) (*method.Description, map[*spec.Term]scope.Array) {
		return describe(), write(p, wanted)
	},
}

// Accepts refuses all but quadratic programs.
func Accepts(p *problem.Problem) error {
	quadratics, others := system.Part(p)
	for _, t := range others {
		if !t.Constraint() || t.Lower == nil {
			return problem.Refuse("algorithm", "it takes quadratic and linear terms, and bounds on linear maps, and %v is none", t)
		}
	}
	for _, t := range quadratics {
		if t.Hessian != nil && !t.Maps().HasEntries() {
			return problem.Refuse("algorithm", "it needs the entries of the operator of %v", t)
		}
	}
	return nil
}

func describe() *method.Description {
	return &method.Description{
		Name: string(spec.ActiveSet),
		Iteration: []string{
			"x minimises the quadratic terms, with the rows of the working set held at their bounds",
			"the most violated row joins the set; a row whose multiplier falls to 0 on the way leaves it",
			"once no row is violated, the terms' own gradient and the multipliers give the certificate",
		},
		Steps: []string{
			"a solve starts from the last working set",
			"directions without curvature take proximal rounds; conic takes over if those do not end",
		},
		Cost: "two products with a cached inverse an iteration, or two solves with a banded factor, as stages give; " +
			"only new matrices and weights are factorised again",
	}
}

var pkg = ir.Runtime("activeset")

// writer is the method within a solver.
type writer struct {
	*problem.Problem
	quadratics, constraints []*term.Term
	system, solver          ir.Expr
	blocks                  map[*term.Term]ir.Expr // of the system
}

func write(p *problem.Problem, wanted []*spec.Term) map[*spec.Term]scope.Array {
	w := &writer{Problem: p, blocks: map[*term.Term]ir.Expr{}}
	w.quadratics, w.constraints = system.Part(p)
	w.matrices()
	w.vectors()
	w.rounds()
	w.shift()
	p.Program.Brief, p.Program.Delegate = true, ir.VarOf(w.solver)

	normals := map[*spec.Term]scope.Array{}
	p.Conclude.Elem = ir.Float
	for _, t := range w.constraints {
		if slices.Contains(wanted, t.Spec) {
			normals[t.Spec] = scope.NewArray(t.Shape, w.vector(p.Conclude, "normal", scope.Product(t.Shape), "Multipliers", w.blocks[t]))
		}
	}
	return normals
}

func (w *writer) call(name string, args ...ir.Expr) *ir.Call {
	return ir.Method(w.solver, name, args...)
}

// vector returns one of the solver's own vectors, by the method that lends it.
func (w *writer) vector(b *ir.Builder, name string, n ir.Expr, method string, args ...ir.Expr) ir.Expr {
	v := ir.NewAlias(name, ir.Float, n, w.solver)
	b.Do(w.call(method, args...), v)
	return v
}

// joint is vector for one in the space of x.
func (w *writer) joint(b *ir.Builder, name, method string, args ...ir.Expr) scope.Vector {
	return w.X.Within(w.vector(b, name, w.X.Size(), method, args...))
}

// rounds writes the iteration and its check.
func (w *writer) rounds() {
	observe := w.Func("observe", "gives the method the objective and its gradient at the method's point.")
	observe.Elem = ir.Float
	value, gradient := w.measure(observe, w.joint(observe, "x", "Point"))
	w.joint(observe, "gradient", "Gradient").Set(observe, gradient)
	observe.Do(w.call("Observe", value))

	b := w.Restart
	b.If(b.Get("wantsStart", w.call("Restart", w.Warm()).Returning(ir.Bool)), func() {
		w.joint(b, "start", "Point").Set(b, w.X)
		b.Invoke(observe.Func)
	})

	b = w.Iterate
	b.For("k", ir.I(0), w.Count, func(ir.Expr) {
		b.Do(w.call("Round", ir.Address{Of: w.Monitor}))
		b.Invoke(observe.Func)
	})
	w.Extract.Func.Cold, w.Check.Func.Cold = true, true
	w.X.Set(w.Extract, w.joint(w.Extract, "x", "Point"))
	w.Check.Do(w.call("Judge", ir.Address{Of: w.Monitor}))
	w.Best.Set(w.Check, w.X)
}

// shift has Shift move the working set too.
func (w *writer) shift() {
	for _, t := range w.constraints {
		if !t.Equality() && w.AlongStages(t) {
			w.Shift.Do(w.call("Shift", w.blocks[t], scope.Product(t.Shape[1:])))
		}
	}
}

// measure returns the objective and its gradient at x. A quadratic form has its value from its gradient, which saves a product.
func (w *writer) measure(b *ir.Builder, x scope.Vector) (ir.Expr, scope.Vector) {
	isForm := func(t *term.Term) bool { return t.Hessian != nil }
	value, gradient := w.ValueAndGradient(b, slices.DeleteFunc(slices.Clone(w.quadratics), isForm), x)
	for _, t := range w.quadratics {
		if isForm(t) {
			z := w.Argument(b, t, x)
			slope := t.Gradient(b, z)
			value = ir.Add(value, ir.Mul(ir.F(0.5), slope.Hadamard(z.Minus(z.Like(t.Offset))).Sum(b, "form")))
			gradient = gradient.Plus(w.Pullback(b, "grad", t, slope))
		}
	}
	return value, gradient
}
