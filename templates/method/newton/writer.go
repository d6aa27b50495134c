package newton

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

var (
	quadraticPkg = ir.Runtime("quadratic")
	zero, one    = ir.F(0), ir.F(1)
)

// writer holds what the parts of the method share. It iterates in float64
// whatever the storage, on flat vectors: x, and then the intercept.
type writer struct {
	*problem.Problem
	smooth
	penalty

	size, free, total ir.Expr // the lengths of x, of the intercept, and of both

	point           ir.Expr // the iterate
	gradient, ridge ir.Expr // of F at point; the diagonal Hessian of the terms on x itself
	trial, step     ir.Expr // what the inner solver finds, and the way there
	value           ir.Expr // the objective at point
	damping         ir.Expr
	pacing

	screen                    func(b *ir.Builder) // announces the product for a gradient; may be nil
	uncounted                 ir.Expr             // passes
	capacity, hessian, design ir.Expr             // design is nil without a loss
}

func (w *writer) declare(inner Inner) {
	w.size, w.total = w.X[0].Size(), w.X.Size()
	if w.centres() && !w.HasIntercept { // the model's own intercept, whose place in the point stays 0
		w.total = ir.Add(w.size, ir.I(1))
	}
	w.free = ir.Sub(w.total, w.size)
	w.point = scope.Field(ir.State, ir.Float, "point", "x and then the intercept", w.total)
	w.gradient = w.flatField("gradient", "of F at the point")
	w.ridge = w.flatField("ridge", "the second derivatives of the terms on x itself")
	w.trial = w.flatField("trial", "the minimiser of the model")
	w.step = w.flatField("step", "from the point to the trial point")
	w.value = w.State("value", "the objective at the point", nil)
	w.damping = w.State("damping", "what is added to the second derivative of each loss", nil)
	w.pacing = newPacing(w.Scope)

	order, entries := w.total, ir.I(0)
	if w.loss != nil {
		m := w.loss.matrix
		if inner == ConjugateGradients && m.Width != nil {
			order = ir.Add(m.Cols, w.intercepts())
		}
		if !m.Sparse {
			entries = ir.Mul(m.Rows, m.Cols)
		} else if inner == WorkingSets {
			entries = ir.Package("").Call("len", ir.Member{Of: m.Data, Name: "Col", Type: ir.Object}).Returning(ir.Int)
		}
	}
	capacity := quadraticPkg.Call("Capacity", order, entries)
	if inner == WorkingSets {
		width := cmp.Or(w.loss.matrix.Width, ir.I(1))
		capacity = quadraticPkg.Call("SetCapacity", order, ir.Mul(w.loss.matrix.Rows, width), ir.Mul(entries, width))
	}
	w.capacity = w.Derive(w.Build, "capacity", "the greatest order of a dense Hessian", capacity.Returning(ir.Int))
	w.hessian = w.Workspace(quadraticPkg.Pointer("Hessian"), "hessian", quadraticPkg.Call("NewHessian", w.capacity))
	w.declareSmooth()
	w.declareBlocks()
}

// intercepts returns 1 if there is an intercept, and else 0.
func (w *writer) intercepts() ir.Expr { return ir.I(len(w.X) - 1) }

func (w *writer) flatField(name, doc string) ir.Expr {
	return scope.Field(ir.Derived, ir.Float, name, doc, w.total)
}

// head returns the part of a flat vector that belongs to x, and tail the rest.
func (w *writer) head(flat ir.Expr) ir.Expr { return ir.Slice(flat, ir.I(0), w.size) }
func (w *writer) tail(flat ir.Expr) ir.Expr { return ir.Slice(flat, w.size, w.free) }

// split returns a flat vector in the form of X.
func (w *writer) split(flat ir.Expr) scope.Vector {
	return w.X.Each(func(i int, a scope.Array) scope.Array {
		switch {
		case i == 0:
			return a.Like(w.head(flat))
		case a.Shape == nil:
			return a.Like(ir.At(flat, w.size))
		}
		return a.Like(w.tail(flat))
	})
}

// function returns a new method of the solver, whose temporaries are float64.
func (w *writer) function(name, doc string, body func(b *ir.Builder)) *ir.Func {
	b := w.Func(name, doc)
	b.Elem = ir.Float
	body(b)
	return b.Func
}

// passes converts work from the units of package quadratic.
func (w *writer) passes(work ir.Expr) ir.Expr {
	if w.design != nil {
		return ir.Div(work, ir.Method(w.design, "PassCost"))
	}
	return ir.Div(work, ir.Add(ir.Square(ir.ToFloat(w.total)), ir.F(passOverhead)))
}

func (w *writer) spend(b *ir.Builder, work ir.Expr) { w.Spend(b, w.passes(work)) }

// interrupted reports whether a limit has ended the solve, counting the work on the model in hand.
func (w *writer) interrupted(b *ir.Builder) ir.Expr {
	return ask(b, "interrupted", w.Monitor, "Spent", w.uncounted)
}

// ask calls a method that returns a bool.
func ask(b *ir.Builder, name string, object ir.Expr, method string, args ...ir.Expr) ir.Expr {
	return b.Get(name, ir.Method(object, method, args...).Returning(ir.Bool))
}

// holds is ask for a method without effects.
func holds(object ir.Expr, method string, args ...ir.Expr) ir.Expr {
	return ir.Method(object, method, args...).Returning(ir.Bool)
}

func finite(v ir.Expr) ir.Expr { return ir.Runtime("num").Call("Finite", v).Returning(ir.Bool) }
