package newton

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// whole minimises a model on all coordinates at once.
type whole struct {
	*products
	model    model
	explicit ir.Expr // whether the Hessian is formed
	formed   ir.Expr // whether products go through the model
	slope    ir.Expr // of the model at the trial point
	metric   ir.Expr
}

func (w *writer) wholeModel() *ir.Func {
	s := &whole{
		products: w.newProducts(), model: w.newModel(),
		explicit: scope.Field(ir.State, ir.Bool, "explicit", "whether the Hessian is formed", nil),
		slope:    w.flatField("slope", "of the model at the trial point"), metric: w.flatField("metric", "the diagonal of the Hessian"),
	}
	if s.formed = s.explicit; w.suitsJointSets() {
		s.formed = scope.Field(ir.Derived, ir.Bool, "formed", "whether this model's Hessian is formed, perhaps on a working set", nil)
	}
	fits := holds(w.hessian, "Holds", w.total)
	w.Restart.Set(s.explicit, ir.And(fits, s.cheapToForm()))
	accelerate := s.acceleration()
	return w.function("minimise", "minimises the model with R, and reports whether it got as far as it wanted.", func(b *ir.Builder) {
		forcing := w.forcing(b, ir.B(true))
		b.Set(w.trial, w.point)
		if w.suitsJointSets() {
			b.Set(s.formed, s.explicit)
		}
		b.If(s.explicit, func() {
			s.assemble(b)
			b.Do(s.model.call("SelectAll"))
			s.model.startGram(b)
			if w.joint == nil {
				b.Invoke(s.model.descent(), forcing, w.enough())
			} else {
				s.minimiseJointly(b, accelerate, forcing)
			}
			s.model.finish(b)
			b.Return(ir.B(true))
		})
		if w.suitsJointSets() {
			s.minimiseOnSet(b, accelerate, forcing)
		}
		b.Set(s.metric, w.ridge)
		s.estimateRest(b, s.metric)
		s.addLoss(b, s.metric)
		b.Set(s.slope, w.gradient)
		w.centre(b, s.slope)
		reached := b.Invoke(accelerate, forcing, ir.Select(fits, ir.I(firstChance), ir.I(mostIterations)))[0]
		s.formIfStuck(b, reached)
		b.Set(w.step, ir.Sub(w.trial, w.point))
		if w.means != nil {
			w.uncentre(b, w.step)
			b.Set(w.tail(w.trial), ir.Add(w.tail(w.point), w.tail(w.step)))
		}
		b.Return(reached)
	})
}

// formIfStuck has the next model form the whole Hessian, if that fits and steps without it have failed.
func (s *whole) formIfStuck(b *ir.Builder, reached ir.Expr) {
	b.Set(s.explicit, ir.And(holds(s.w.hessian, "Holds", s.w.total), ir.Or(ir.Not(reached), s.w.checksFailed(failuresToFormHessian))))
}

func (s *whole) cheapToForm() ir.Expr {
	w := s.w
	switch {
	case w.loss == nil && len(w.rest) == 0:
		return ir.B(false)
	case w.hasGram():
		return ir.LessEq(w.size, ir.Max(w.loss.matrix.Rows, ir.I(smallOrder)))
	case w.loss != nil:
		return ir.LessEq(w.total, ir.I(smallProbedOrder))
	}
	return ir.Or(ir.B(w.restIsDense()), ir.LessEq(w.total, ir.I(smallOrder)))
}

// restIsDense reports whether a quadratic term has a dense matrix as large as the Hessian.
func (s *smooth) restIsDense() bool {
	return slices.ContainsFunc(s.rest, func(f *part) bool {
		return f.term.Hessian != nil && !f.term.Hessian.Matrix.Sparse && f.term.Hessian.Matrix.Width == nil && f.term.Direct()
	})
}

func (s *whole) minimiseJointly(b *ir.Builder, accelerate *ir.Func, forcing ir.Expr) {
	b.Do(s.model.call("Read", ir.Out(s.slope), ir.Out(s.metric)))
	budget := b.Let("budget", ir.Add(ir.Mul(ir.I(stepsPerUnknown), s.w.size), ir.I(firstChance)))
	reached := b.Invoke(accelerate, forcing, budget)[0]
	b.If(ir.Or(ir.Not(reached), s.w.checksFailed(failuresToSolveExactly)), func() {
		b.Invoke(s.semismooth())
		b.Invoke(accelerate, ir.F(exactForcing), ir.I(firstChance))
	})
	b.Do(s.model.call("Place", s.w.trial))
}

// multiply sets image to the Hessian times direction.
func (s *whole) multiply(b *ir.Builder) {
	formed := s.formed
	if s.w.joint == nil {
		formed = ir.B(false)
	}
	b.IfElse(formed, func() { b.Do(s.model.call("Multiply", ir.Out(s.image), s.direction)) }, func() { b.Invoke(s.whole) })
}

// acceleration returns FISTA (Beck and Teboulle, 2009) with the gradient restart of
// O'Donoghue and Candès (2015), in a diagonal metric where R allows one. It
// moves the trial point, and keeps the slope there.
func (s *whole) acceleration() *ir.Func {
	w := s.w
	const doc = "takes accelerated proximal steps on the model, and reports whether they shrank by the given factor within the budget."
	return w.function("accelerate", doc, func(b *ir.Builder) {
		forcing, budget := b.Param("forcing", ir.Float), b.Param("budget", ir.Int)
		x, metric := w.trial, s.metric
		var uniform ir.Expr
		if w.joint != nil {
			uniform = b.Max("uniform", w.head(metric))
			metric = b.Let("metric", metric)
			b.Set(w.head(metric), uniform)
		}
		ahead, slopeAhead, next := b.Let("ahead", x), b.Let("slopeAhead", s.slope), b.Temp("next", w.total)
		factor, age, goal, enough := b.Let("factor", one), b.Let("age", zero), b.Let("goal", ir.F(-1)), b.Let("enough", ir.Mul(ir.F(tightReduction), w.enough()))
		b.For("k", ir.I(0), budget, func(k ir.Expr) {
			b.Set(next, ir.Sub(ahead, ir.Div(slopeAhead, ir.Mul(factor, metric))))
			if head := w.split(next)[:1]; w.joint != nil {
				head.Set(b, w.ProxR(b, head, ir.Div(one, ir.Mul(factor, uniform))).Let(b, "proximal"))
			} else {
				w.scaledProx(b, w.head(next), w.head(next), w.head(metric), factor)
			}
			b.Set(s.direction, ir.Sub(next, ahead))
			s.multiply(b)
			curvature := b.Sum("curvature", ir.Mul(s.direction, s.image))
			length := b.Sum("length", ir.Mul(metric, ir.Square(s.direction)))
			progress := b.Sum("progress", ir.Mul(metric, s.direction, ir.Sub(next, x)))
			b.If(ir.Less(ir.Mul(ir.F(1+curvatureSlack), factor, length), curvature), func() {
				b.Set(factor, ir.Div(ir.Mul(ir.F(curvatureMargin), curvature), length))
				b.Continue()
			})
			b.Set(age, ir.Select(ir.Less(progress, zero), zero, ir.Add(age, one)))
			momentum := b.Let("momentum", ir.Div(age, ir.Add(age, ir.F(3))))
			slopeNext := b.Let("slopeNext", ir.Add(slopeAhead, s.image))
			b.Set(ahead, ir.Add(next, ir.Mul(momentum, ir.Sub(next, x))))
			b.Set(slopeAhead, ir.Add(slopeNext, ir.Mul(momentum, ir.Sub(slopeNext, s.slope))))
			b.Set(x, next)
			b.Set(s.slope, slopeNext)
			moved := b.Let("moved", ir.Mul(factor, length))
			b.If(ir.Less(goal, zero), func() {
				b.Set(goal, ir.Max(ir.Mul(ir.F(stepUnderstatement), forcing, moved), ir.Min(enough, ir.Mul(ir.F(tightReduction), moved))))
			})
			b.If(ir.Not(ir.Less(goal, moved)), func() { b.Return(ir.B(true)) })
			b.If(ir.Equal(ir.Mod(k, ir.I(stepsPerPoll)), ir.I(stepsPerPoll-1)), func() { b.If(w.interrupted(b), func() { b.Return(ir.B(true)) }) })
			b.Set(factor, ir.Mul(ir.F(curvatureDecay), factor))
		})
		b.Return(ir.B(false))
	})
}
