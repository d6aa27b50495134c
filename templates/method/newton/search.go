package newton

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/term"
)

// search holds the functions that look at the trial point.
type search struct {
	w                *writer
	apply, objective *ir.Func
}

func (w *writer) newSearch() *search {
	s := &search{w: w}
	s.apply = w.function("applyOperators", "finds the terms' arguments at the trial point.", func(b *ir.Builder) {
		s.eachKept(func(f *part) { f.next.Set(b, w.Argument(b, f.term, w.split(w.trial))) })
		w.Spend(b, ir.F(0.5))
	})
	s.objective = w.function("objective", "returns the objective at the trial point.", func(b *ir.Builder) {
		sum := w.penaltyAt(b, w.trial)
		for _, f := range w.parts {
			sum = ir.Add(sum, f.term.Value(b, f.next))
		}
		b.Return(sum)
	})
	return s
}

// eachKept visits the terms whose argument is stored.
func (s *search) eachKept(visit func(f *part)) {
	for _, f := range s.w.parts {
		if !f.term.Direct() {
			visit(f)
		}
	}
}

func (s *search) accept(b *ir.Builder, value ir.Expr) {
	b.Set(s.w.point, s.w.trial)
	b.Set(s.w.value, value)
	s.eachKept(func(f *part) { f.z.Set(b, f.next) })
}

func (s *search) locate() *ir.Func {
	w := s.w
	return w.function("locate", "finds the terms' arguments and the objective at the point.", func(b *ir.Builder) {
		evaluate := func() ir.Expr {
			if slices.ContainsFunc(w.R, (*term.Term).Constraint) {
				x := w.split(w.trial)[:1]
				x.Set(b, w.ProxR(b, x, ir.F(negligible)).Let(b, "feasible"))
			}
			b.Invoke(s.apply)
			return b.Invoke(s.objective)[0]
		}
		b.Set(w.trial, w.point)
		value := b.Let("value", evaluate())
		if s.accept(b, value); w.curved() != nil {
			b.If(ir.Or(ir.Not(finite(value)), ir.And(ir.B(w.steep()), ir.Not(w.cold), ir.Not(finite(w.lastGain)))), func() {
				b.Comment("A start that is worse than zero may be too far up a steep loss to be of any use.")
				b.Set(w.trial, zero)
				atZero := evaluate()
				b.If(ir.Not(ir.LessEq(value, atZero)), func() { s.accept(b, atZero) })
			})
		}
	})
}

func (s *search) stretching() *ir.Func {
	w := s.w
	return w.function("stretch", "multiplies the way to the trial point by a factor.", func(b *ir.Builder) {
		factor := b.Param("factor", ir.Float)
		b.Set(w.trial, ir.Add(w.point, ir.Mul(factor, ir.Sub(w.trial, w.point))))
		s.eachKept(func(f *part) { f.next.Set(b, f.z.Plus(f.next.Minus(f.z).Times(factor))) })
	})
}

// lengthen stretches a whole step while that pays. A quadratic would fall by half
// the gain; a loss that falls by more flattens out, and its Newton steps are too short.
func (s *search) lengthen(b *ir.Builder, stretch *ir.Func, value, gain ir.Expr) {
	least := ir.F(lengthenAbove)
	if len(s.w.R) > 0 { // it overshoots the zeros, so only steps far from the end may do it
		least = ir.F(lengthenAboveWithR)
	}
	flattens := ir.Less(ir.Mul(ir.F(flatteningFall), ir.Max(gain, ir.Mul(least, ir.Abs(value)))), ir.Sub(s.w.value, value))
	b.If(flattens, func() {
		b.For("round", ir.I(0), ir.I(mostLengthenings), func(ir.Expr) {
			b.Invoke(stretch, ir.F(lengthening))
			further := b.Invoke(s.objective)[0]
			b.If(ir.Not(ir.Less(further, value)), func() {
				b.Invoke(stretch, ir.F(1/lengthening))
				b.Break()
			})
			b.Set(value, further)
		})
	})
}
