package dual

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/method/internal/forecast"
	"github.com/proxgen/proxgen/templates/scope"
)

func (w *writer) call(method string, args ...ir.Expr) *ir.Call {
	return ir.Method(w.rows, method, args...)
}

func (w *writer) ask(b *ir.Builder, name, method string, args ...ir.Expr) ir.Expr {
	return b.Get(name, w.call(method, args...).Returning(ir.Bool))
}

// head returns the part of a flat vector that belongs to x, and last the intercept's element.
func (w *writer) head(flat ir.Expr) ir.Expr { return ir.Slice(flat, ir.I(0), w.matrix.Cols) }
func (w *writer) last(flat ir.Expr) ir.Expr { return ir.At(flat, w.matrix.Cols) }

// function returns a new method of the solver, whose temporaries are float64.
func (w *writer) function(name, doc string, body func(b *ir.Builder)) *ir.Func {
	b := w.Func(name, doc)
	b.Elem = ir.Float
	body(b)
	return b.Func
}

// quadratics returns the curvature of the penalty's quadratic terms, and their slope at 0.
func (w *writer) quadratics() (mu, slope ir.Expr) {
	mu, slope = zero, zero
	for _, t := range w.quadratic {
		mu, slope = ir.Add(mu, t.Whole().Curvature(zero)), ir.Add(slope, t.Whole().Slope(zero))
	}
	return mu, slope
}

func (w *writer) declare() {
	m, flat := w.matrix, ir.Add(w.matrix.Cols, ir.I(1))
	w.rows = scope.Object(ir.State, dualPkg.Pointer("Rows", w.Elem), "active", "the rows that sweeps still visit")
	w.Build.Do(dualPkg.Call("NewRows", m.Rows, m.Cols, w.Pool).Instance(w.Elem), w.rows)
	w.Analyse.Do(w.call("Bind"+m.Form(), m.Data))
	w.y = scope.Field(ir.State, ir.Float, "dual", "of each row", m.Rows)
	w.v = scope.Field(ir.State, ir.Float, "point", "anchor - A'dual / mu, for x and then the intercept", flat)
	if w.x = w.v; len(w.kinked) > 0 {
		w.x = scope.Field(ir.State, ir.Float, "proximal", "the prox of the other terms at that point", flat)
	}
	w.anchor = scope.Field(ir.State, ir.Float, "anchor", "where the quadratic terms are least", flat)
	w.inverse = scope.Field(ir.Derived, ir.Float, "inverseMu", "one over their curvature", flat)
	w.stiffness = scope.Field(ir.Derived, ir.Float, "stiffness", "the curvature that they give each row's dual", m.Rows)
	w.objective, w.mass = w.Derived("objective", "as the round's first sweep found it", nil), w.Derived("mass", "the sum of the duals' magnitudes then", nil)
	w.Tune.Invoke(w.function("scale", "finds the step of each dual.", w.scale))
}

func (w *writer) scale(b *ir.Builder) {
	b.Func.Cold = true
	m, mu := w.matrix, func() ir.Expr { mu, _ := w.quadratics(); return mu }()
	w.uniform = ir.LenOf(mu) == nil
	b.Comment("Where there is no curvature, it is such that a typical row's dual moves its argument by 1.")
	weights := scope.NewArray(w.loss.Shape, ir.Mul(w.loss.Whole().Weight(), m.RowSquares()))
	standIn := b.Let("standIn", ir.Ratio(ir.ToFloat(m.Rows), weights.Sum(b, "weighted"), one))
	b.Set(w.head(w.inverse), ir.Ratio(one, mu, standIn))
	if w.uniform {
		b.Set(w.stiffness, ir.Mul(ir.At(w.inverse, ir.I(0)), m.RowSquares()))
	} else {
		b.For("i", ir.I(0), m.Rows, func(i ir.Expr) {
			row := m.Row(b, "row", i)
			sum := b.Let("sum", zero)
			b.For("e", ir.I(0), ir.LenOf(row.Val), func(e ir.Expr) {
				j := e
				if row.Col != nil {
					j = ir.At(row.Col, e)
				}
				b.Add(sum, ir.Mul(ir.At(w.inverse, j), ir.Square(ir.At(row.Val, e))))
			})
			b.Set(ir.At(w.stiffness, i), sum)
		})
	}
	if b.Set(w.last(w.inverse), zero); w.HasIntercept {
		mean := b.Let("mean", ir.Div(b.Sum("total", w.stiffness), m.Rows))
		b.Set(w.last(w.inverse), ir.Select(ir.Less(zero, mean), ir.Mul(ir.F(interceptShare), mean), ir.Ratio(one, w.loss.Scale, one)))
	}
	b.Set(w.stiffness, ir.Max(ir.Add(w.stiffness, w.last(w.inverse)), ir.F(leastStiffness)))
}

// inH returns the duals that the check reads, if the loss is used through its prox there.
func (w *writer) inH() (scope.Array, bool) {
	if len(w.H) == 0 {
		return scope.Array{}, false
	}
	return w.Y[0].Array, true
}

// restart starts from the duals, or from the loss's slopes at X if it is smooth.
func (w *writer) restart(b *ir.Builder) {
	b.Elem = ir.Float
	y := scope.NewArray(w.loss.Shape, w.y)
	b.Do(w.call("Restart", w.Seed))
	b.IfElse(w.Warm(), func() {
		if given, kept := w.inH(); kept {
			y.Set(b, given)
		} else {
			y.Set(b, w.loss.Gradient(b, w.Argument(b, w.loss, w.X)))
		}
		b.Set(w.y, ir.Select(ir.Less(ir.Abs(w.y), ir.Inf(1)), w.y, zero))
	}, func() { b.Set(w.y, zero) })
	forecast.SkipCheckAfterChange(w.Scope)

	mu, slope := w.quadratics()
	pulled := w.Pullback(b, "pulled", w.loss, y)
	b.Set(w.head(w.anchor), ir.Sub(ir.Select(ir.Less(zero, mu), zero, w.X[0].View()), ir.Mul(slope, w.head(w.inverse))))
	b.Set(w.head(w.v), ir.Sub(w.head(w.anchor), ir.Mul(w.head(w.inverse), pulled[0].Stored(b, "pulled"))))
	if b.Set(w.last(w.v), zero); w.HasIntercept {
		b.Set(w.last(w.v), w.X[1].Parts[0])
		b.Set(w.last(w.anchor), ir.Add(w.last(w.v), ir.Mul(w.last(w.inverse), pulled[1].Parts[0])))
	}
	w.resolve(b)
}

// publish sets X and Y.
func (w *writer) publish(b *ir.Builder) {
	if b.Set(w.X[0].View(), w.head(w.x)); w.HasIntercept {
		b.Set(w.X[1].Parts[0], w.last(w.v))
	}
	if y, kept := w.inH(); kept {
		b.Set(y.View(), w.y)
	}
}

// followX moves the quadratic of each element that has no curvature of its own to that element.
func (w *writer) followX(b *ir.Builder) {
	mu, slope := w.quadratics()
	if value, constant := ir.Constant(mu); constant && value > 0 {
		return
	}
	anchor := w.head(w.anchor)
	shift := b.Let("shift", ir.Select(ir.Less(zero, mu), zero, ir.Sub(ir.Sub(w.head(w.x), ir.Mul(slope, w.head(w.inverse))), anchor)))
	b.Add(anchor, shift)
	b.Add(w.head(w.v), shift)
	w.resolve(b)
}
