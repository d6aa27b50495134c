package newton

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// iterate writes the outer iteration. Minimise sets the trial point and the step,
// and returns whether it has seen every coordinate that may want to move.
func (w *writer) iterate(expand, minimise *ir.Func) {
	located := scope.Field(ir.State, ir.Bool, "located", "whether the arguments and the value are those of the point", nil)
	w.split(w.point).Set(w.Restart, w.X)
	w.Restart.Set(located, ir.B(false))
	w.Restart.Set(w.damping, ir.F(1e-8))

	search := w.newSearch()
	locate := search.locate()
	advance := w.function("advance", "makes a model of F, minimises it with R, and moves towards the result.", func(b *ir.Builder) {
		b.If(ir.Not(located), func() { b.Invoke(locate) })
		b.Invoke(expand)
		complete := b.Invoke(minimise)[0]
		gain := w.gain(b)
		if w.curved() == nil {
			b.Set(w.point, w.trial)
		} else {
			b.Invoke(search.lineSearch(), gain)
			complete = ir.B(false)
		}
		w.X.Set(b, w.split(w.point))
		postponed := w.pace(b, gain, complete)
		if w.curved() != nil { // rounding gathers in the arguments, so a check is a good time to renew them
			b.Set(located, postponed)
		}
	})
	w.Iterate.For("k", ir.I(0), w.Count, func(ir.Expr) { w.Iterate.Invoke(advance) })
}

// gain returns how much lower the objective would be at the trial point if F were linear.
func (w *writer) gain(b *ir.Builder) ir.Expr {
	before := w.penaltyAt(b, w.point)
	return b.Let("gain", ir.Sub(ir.Sub(before, w.penaltyAt(b, w.trial)), b.Sum("descent", ir.Mul(w.gradient, w.step))))
}

// search holds the functions that look at the trial point.
type search struct {
	*writer
	apply, objective *ir.Func
}

func (w *writer) newSearch() *search {
	s := &search{writer: w}
	s.apply = w.function("applyOperators", "finds the terms' arguments at the trial point.", func(b *ir.Builder) {
		s.eachKept(func(f *part) { f.next.Set(b, w.Argument(b, f.Term, w.split(w.trial))) })
		w.Spend(b, ir.F(0.5))
	})
	s.objective = w.function("objective", "returns the objective at the trial point.", func(b *ir.Builder) {
		sum := w.penaltyAt(b, w.trial)
		for _, f := range w.parts {
			sum = ir.Add(sum, f.Value(b, f.next))
		}
		b.Return(sum)
	})
	return s
}

// eachKept visits the terms whose argument is stored.
func (s *search) eachKept(visit func(f *part)) {
	for _, f := range s.parts {
		if !f.Direct() {
			visit(f)
		}
	}
}

func (s *search) accept(b *ir.Builder, value ir.Expr) {
	b.Set(s.point, s.trial)
	b.Set(s.value, value)
	s.eachKept(func(f *part) { f.z.Set(b, f.next) })
}

func (s *search) locate() *ir.Func {
	return s.function("locate", "finds the terms' arguments and the objective at the point.", func(b *ir.Builder) {
		evaluate := func() ir.Expr {
			if slices.ContainsFunc(s.R, (*term.Term).Constraint) {
				x := s.split(s.trial)[:1]
				x.Set(b, s.ProxR(b, x, ir.F(1e-100)).Let(b, "feasible"))
			}
			b.Invoke(s.apply)
			return b.Invoke(s.objective)[0]
		}
		b.Set(s.trial, s.point)
		value := b.Let("value", evaluate())
		if s.accept(b, value); s.curved() != nil {
			b.If(ir.Or(ir.Not(finite(value)), ir.And(ir.B(s.steep()), ir.Not(s.cold), ir.Not(finite(s.lastGain)))), func() {
				b.Comment("A start that is worse than zero may be too far up a steep loss to be of any use.")
				b.Set(s.trial, zero)
				atZero := evaluate()
				b.If(ir.Not(ir.LessEq(value, atZero)), func() { s.accept(b, atZero) })
			})
		}
	})
}

func (s *search) lineSearch() *ir.Func {
	const tries = 60
	stretch := s.function("stretch", "multiplies the way to the trial point by a factor.", func(b *ir.Builder) {
		factor := b.Param("factor", ir.Float)
		b.Set(s.trial, ir.Add(s.point, ir.Mul(factor, ir.Sub(s.trial, s.point))))
		s.eachKept(func(f *part) { f.next.Set(b, f.z.Plus(f.next.Minus(f.z).Times(factor))) })
	})
	return s.function("search", "moves the point along the step, whose first-order gain is given.", func(b *ir.Builder) {
		gain := b.Param("gain", ir.Float)
		b.Invoke(s.apply)
		length := b.Let("length", one)
		b.For("try", ir.I(0), ir.I(tries), func(try ir.Expr) {
			value := b.Let("value", b.Invoke(s.objective)[0])
			wanted := ir.Sub(ir.Add(s.value, ir.Mul(ir.F(1e-12), ir.Abs(s.value))), ir.Mul(ir.F(0.01), length, ir.Max(gain, zero)))
			b.If(ir.And(finite(value), ir.Not(ir.Less(wanted, value))), func() {
				if !slices.ContainsFunc(s.R, (*term.Term).Constraint) {
					b.If(ir.Equal(try, ir.I(0)), func() { s.lengthen(b, stretch, value, gain) })
				}
				s.accept(b, value)
				b.Break()
			})
			factor := b.Let("factor", ir.Select(ir.Less(try, ir.I(2)), ir.F(0.5), ir.F(0.2)))
			b.Invoke(stretch, factor)
			b.Set(length, ir.Mul(factor, length))
		})
		b.Comment("A step that had to be cut shows too little curvature in the model.")
		raised := ir.Min(ir.Div(ir.Max(s.damping, ir.F(1e-8)), length), ir.F(1e200))
		b.Set(s.damping, ir.Select(ir.Less(length, one), raised, ir.Max(ir.Mul(ir.F(0.1), s.damping), ir.F(1e-30))))
	})
}

// lengthen stretches a whole step while that pays. A quadratic would fall by half
// the gain; a loss that falls by more flattens out, and its Newton steps are too short.
func (s *search) lengthen(b *ir.Builder, stretch *ir.Func, value, gain ir.Expr) {
	least := ir.F(1e-8)
	if len(s.R) > 0 { // it overshoots the zeros, so only steps far from the end may do it
		least = ir.F(0.1)
	}
	flattens := ir.Less(ir.Mul(ir.F(0.55), ir.Max(gain, ir.Mul(least, ir.Abs(value)))), ir.Sub(s.value, value))
	b.If(flattens, func() {
		b.For("round", ir.I(0), ir.I(8), func(ir.Expr) {
			b.Invoke(stretch, ir.F(1.5))
			further := b.Invoke(s.objective)[0]
			b.If(ir.Not(ir.Less(further, value)), func() {
				b.Invoke(stretch, ir.F(1/1.5))
				b.Break()
			})
			b.Set(value, further)
		})
	})
}
