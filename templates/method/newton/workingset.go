package newton

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/term"
)

// workingSets minimises each model on the support and the likeliest newcomers, a set
// that may double each time (Johnson and Guestrin, 2015; Massias, Gramfort and Salmon, 2018).
func (w *writer) workingSets() *ir.Func {
	m, a := w.newModel(), w.loss.matrix
	w.Analyse.Do(ir.Method(w.design, "Serve", m.object))
	few := ir.LessEq(w.size, ir.I(fewColumns))
	if len(w.R) == 0 {
		few = ir.B(true)
	} else if w.curved() == nil {
		few = ir.Or(few, ir.LessEq(w.size, ir.Min(a.Rows, ir.I(fewQuadraticColumns))))
	}
	if a.Sparse {
		// Products round differently once there are columns, so they are made before the first.
		// A few columns whose whole Gram matrix fits do not repay the copy.
		whole := ir.And(few, ir.B(len(w.R) > 0), ir.LessEq(ir.Add(w.size, w.free), w.capacity))
		w.Prepare.If(ir.Not(whole), func() { w.Prepare.Do(ir.Method(a.Op(), "Columns")) })
		if w.curved() == nil {
			w.Restart.Do(ir.Method(w.design, "Follow", ir.Not(w.cold)))
		}
	} else {
		w.Build.Do(ir.Method(a.Op(), "Remember"))
	}
	if w.screenGradient(few); !a.Sparse {
		w.Build.If(ir.Not(few), w.reserveCopies)
	}
	choose, descend := m.choice(), m.descent()
	return w.function("minimise", "minimises the model on a working set, and reports whether that held all candidates.", func(b *ir.Builder) {
		complete := b.Let("complete", few)
		b.IfElse(complete, func() { b.Do(m.call("SelectAll")) }, func() { b.Set(complete, b.Invoke(choose)[0]) })
		byColumns := ask(b, "byColumns", w.design, "PrefersColumns", m.object)
		if w.curved() == nil && !a.Sparse {
			b.If(ir.And(few, w.cold, ir.Not(w.checksFailed(failuresToSolveExactly)), holds(w.design, "WorthRefining")), func() {
				b.Invoke(m.refinement(descend))
				b.Return(ir.B(true))
			})
		}
		b.IfElse(byColumns, func() {
			b.Do(ir.Method(w.design, "Columns", m.object, w.weights, w.point, w.gradient, w.ridge))
		}, func() {
			set := m.set(b)
			b.IfElse(w.far(), func() {
				w.spend(b, b.Get("work", ir.Method(w.design, "Sketch", w.hessian, w.weights, set, b.Let("rough", w.roughDiagonal(b)))))
			}, func() { w.gram(b, set) })
			m.startGram(b)
		})
		b.Invoke(descend, w.forcing(b, complete), w.enough())
		m.finish(b)
		b.Return(complete)
	})
}

// reserveCopies makes room for the copies that working sets keep of the columns of dense data.
func (w *writer) reserveCopies() {
	op := w.loss.matrix.Op()
	if w.curved() == nil {
		w.Build.Do(ir.Method(w.design, "ExpectSameWeights"))
	}
	if w.screen != nil {
		w.Build.Do(ir.Method(op, "ReserveScreen"))
	}
	if w.screen != nil && w.curved() != nil {
		w.Build.Do(ir.Method(w.design, "Share", op))
	}
}

// gram sets the Hessian of the set. Along a path the weights change little, so
// one from an earlier value of the params serves, unless the steps prove slow.
func (w *writer) gram(b *ir.Builder, set ir.Expr) {
	form := func(method string) func() {
		return func() { w.spend(b, b.Get("work", ir.Method(w.design, method, w.hessian, w.weights, set))) }
	}
	if w.curved() == nil || w.loss.matrix.Sparse {
		form("Gram")()
		return
	}
	slow := ir.Or(w.checksFailed(failuresToFormHessian), ir.LessEq(ir.I(staleSteps), w.unchecked))
	w.Build.Do(ir.Method(w.design, "ReserveSecants"))
	b.IfElse(ir.Or(w.cold, slow), form("Gram"), func() {
		form("RecentGram")()
		b.Do(ir.Method(w.design, "Correct", w.hessian, set, w.point, w.gradient, w.ridge))
	})
}

// roughDiagonal returns the diagonal that the loss's centred Hessian would have if all rows weighed the same.
func (w *writer) roughDiagonal(b *ir.Builder) ir.Expr {
	m := w.loss.matrix
	squares := m.ColumnSquares()
	if w.means != nil {
		squares = ir.Max(ir.Sub(squares, ir.Mul(m.Rows, ir.Square(w.means))), zero)
	}
	return ir.Mul(w.meanWeight(b), m.Spread("CentredSquares", squares))
}

// refinement returns the function that minimises a quadratic F of very tall data.
// It moves the point, and leaves the last step to be taken.
func (m model) refinement(descend *ir.Func) *ir.Func {
	w := m.w
	const doc = "minimises with the Hessian of a sample of the rows, which the exact gradient after each step corrects."
	return w.function("refine", doc, func(b *ir.Builder) {
		w.spend(b, b.Get("work", ir.Method(w.design, "Estimate", w.weights, b.Let("rough", w.roughDiagonal(b)))))
		last := b.Let("last", zero)
		b.For("round", ir.I(1), ir.I(mostRefinements+1), func(round ir.Expr) {
			b.Do(ir.Method(w.design, "Load", w.hessian))
			m.startGram(b)
			b.Invoke(descend, ir.F(refinementForcing), ir.Mul(ir.F(refinementShare), ir.Select(ir.Less(zero, last), last, ir.Abs(w.value))))
			m.finish(b)
			gain := w.gain(b)
			done := ir.Not(ir.Less(ir.Mul(ir.F(refinementSlack), w.enough(), last), ir.Square(gain)))
			b.If(ir.Or(done, ir.Equal(round, ir.I(mostRefinements)), w.interrupted(b)), b.Break)
			image := w.normal(b, w.step)
			w.Spend(b, one)
			change := b.Let("change", ir.Add(image, ir.Mul(w.ridge, w.step)))
			fall := b.Let("fall", ir.Sub(gain, ir.Mul(ir.F(0.5), b.Sum("curvature", ir.Mul(w.step, change)))))
			b.If(ir.Less(zero, fall), func() {
				b.Set(w.point, w.trial)
				b.Add(w.gradient, change)
				b.Set(w.value, ir.Sub(w.value, fall))
				b.Set(last, gain)
			})
			b.Do(ir.Method(w.design, "Refine", ir.Out(w.step), ir.Out(image)))
		})
	})
}

// centredGradient returns the gradient in x, in centred variables.
func (w *writer) centredGradient(b *ir.Builder) ir.Expr {
	switch {
	case w.means == nil:
		return w.head(w.gradient)
	case w.hasGram():
		return ir.Sub(w.head(w.gradient), ir.Mul(ir.At(w.gradient, w.size), w.means))
	}
	centred := b.Let("centred", w.gradient)
	w.centre(b, centred)
	return w.head(centred)
}

// choice returns the function that picks the working set.
func (m model) choice() *ir.Func {
	w := m.w
	return w.function("choose", "picks the working set, and reports whether it holds all candidates.", func(b *ir.Builder) {
		x, g := w.head(w.point), w.centredGradient(b)
		b.Comment("A coordinate scores by what its own step would gain if its slope were a little steeper.")
		metric := b.Let("metric", ir.Add(w.roughDiagonal(b), w.head(w.ridge)))
		scores := b.Temp("scores", w.size)
		w.scaledProx(b, scores, ir.Sub(x, ir.Div(ir.Mul(ir.Select(ir.Or(w.cold, finite(w.lastGain)), ir.F(coldSteepening), ir.F(warmSteepening)), g), metric)), metric, one)
		p, known := w.pieceAt(func(t *term.Term) term.Element { return t.Run(ir.I(0), w.size) }, x)
		active := ir.And(ir.Less(p.lower, x), ir.Less(x, p.upper))
		if !known {
			active = ir.B(true)
		} else if w.norms != nil {
			active = ir.Less(zero, ir.Abs(x))
		}
		score := ir.Select(w.screened(b, x, g, metric), zero, ir.Mul(metric, ir.Square(ir.Sub(scores, x))))
		b.Set(scores, ir.Select(active, ir.Inf(1), score))
		complete := ask(b, "complete", m.object, "Select", scores, ir.Select(w.cold, ir.I(coldNewcomers), ir.I(warmNewcomers)))
		if w.curved() == nil {
			b.If(ir.Not(ir.Or(complete, w.cold)), func() {
				b.Comment("After a warm start, a set that holds all true violators is likely to do.")
				w.scaledProx(b, scores, ir.Sub(x, ir.Div(g, metric)), metric, one)
				violators := b.Sum("violators", ir.Select(ir.Or(active, ir.Equal(scores, x)), zero, one))
				b.Return(ir.LessEq(violators, ir.Max(ir.F(fewViolators), ir.Mul(ir.F(violatorShare), b.Sum("support", ir.Select(active, one, zero))))))
			})
		}
		b.Return(complete)
	})
}
