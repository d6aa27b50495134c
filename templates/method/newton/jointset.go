package newton

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/term"
)

// suitsJointSets reports whether R makes zeros and keeps them, though it does not separate. Its
// prox of a vector that is 0 outside a working set is then its prox on that set.
func (w *writer) suitsJointSets() bool {
	return len(w.R) == 1 && w.joint != nil && w.joint.Zeros && w.joint.Has(term.Unsigned) && !w.joint.Round &&
		w.hasGram() && len(w.rest) == 0
}

// minimiseOnSet takes accelerated steps on the Gram matrix of a working set and returns, unless that does not fit.
func (s *whole) minimiseOnSet(b *ir.Builder, accelerate *ir.Func, forcing ir.Expr) {
	w := s.w
	if a := w.loss.matrix; a.Sparse {
		w.Analyse.Do(ir.Method(a.Op(), "ReserveColumns"))
	} else {
		w.Build.Do(ir.Method(a.Op(), "Remember"))
	}
	complete, set := b.Invoke(s.jointChoice())[0], s.model.set(b)
	b.If(ir.And(ir.Less(ir.I(0), ir.LenOf(set)), holds(w.hessian, "Holds", ir.Add(ir.LenOf(set), w.free))), func() {
		w.spend(b, b.Get("work", ir.Method(w.design, "Gram", w.hessian, w.weights, set)))
		s.model.startGram(b)
		b.Set(s.formed, ir.B(true))
		b.Do(s.model.call("Read", ir.Out(s.slope), ir.Out(s.metric)))
		reached := b.Invoke(accelerate, ir.Select(complete, forcing, ir.F(mostForcing)), ir.I(mostIterations))[0]
		b.Do(s.model.call("Place", w.trial))
		s.model.finish(b)
		s.formIfStuck(b, reached)
		b.Return(ir.And(complete, reached))
	})
}

func (s *whole) jointChoice() *ir.Func {
	w := s.w
	return w.function("choose", "picks the working set, and reports whether it holds all candidates.", func(b *ir.Builder) {
		x, g := w.head(w.point), w.centredGradient(b)
		b.Comment("A coordinate scores by how far one proximal step would move it if the slopes were a little steeper.")
		step := b.Let("step", ir.Div(one, b.Max("stiffest", ir.Add(w.roughDiagonal(b), w.head(w.ridge)))))
		next := w.joint.Prox(b, w.X[0].Like(ir.Sub(x, ir.Mul(ir.Mul(ir.F(coldSteepening), step), g))), step).Stored(b, "next")
		scores := b.Let("scores", ir.Select(ir.Equal(x, zero), ir.Abs(next), ir.Inf(1)))
		b.Return(ask(b, "complete", s.model.object, "Select", scores, ir.I(coldNewcomers)))
	})
}
