// Package newton writes the methods that minimise a quadratic model of F, plus R,
// at each iteration: proximal Newton (Lee, Sun and Saunders, 2014, "Proximal
// Newton-type methods for minimizing composite functions"), and coordinate descent,
// for which the model is F itself. With g and Q the gradient and Hessian of F at x:
//
//	u    = argmin g'(u - x) + (u - x)'(Q + damping)(u - x) / 2 + R(u)
//	gain = R(x) - R(u) - g'(u - x)
//	x   += t (u - x), for the first t = 1, 1/2, ... that lowers F + R by a share of t gain
//
// This file holds that iteration, and tuning.go its constants. The inner solvers,
// which find u, have a file each; see Inner.
package newton

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Inner is how the model is minimised.
type Inner uint8

// The inner solvers.
const (
	// ConjugateGradients serves a problem with no R (conjugate.go).
	ConjugateGradients Inner = iota
	// WorkingSets is coordinate descent, for one loss of a matrix and an R that separates (workingset.go, matrix.go).
	WorkingSets
	// Descent is coordinate descent on the whole Hessian, or else Accelerated where that is too large (descent.go).
	Descent
	// Accelerated is the accelerated proximal gradient method, for any R (accelerated.go, semismooth.go).
	Accelerated
)

// write makes the method the solver of p, and returns the inner solver that it chose.
// With coordinates, that is always a form of coordinate descent.
func write(p *problem.Problem, coordinates bool) Inner {
	w := &writer{Problem: p, smooth: newSmooth(p), penalty: newPenalty(p.R), uncounted: zero}
	inner, minimise := Accelerated, w.wholeModel
	switch {
	case w.joint == nil && w.majorise(p.HasIntercept):
		inner, minimise = WorkingSets, w.workingSets
	case len(p.R) == 0 && !coordinates:
		inner, minimise = ConjugateGradients, w.conjugateGradients
	case w.joint == nil && w.hasGram() && len(w.rest) == 0:
		inner, minimise = WorkingSets, w.workingSets
	case w.joint == nil && w.suitsMatrixSets():
		inner, minimise = WorkingSets, w.matrixSets
	case w.joint == nil:
		inner = Descent
	}
	w.declare(inner)
	minimiser := minimise() // first, since it decides whether the expansion screens its gradient
	w.iterate(w.expansion(), minimiser)
	return inner
}

// iterate writes the outer iteration. Minimise sets the trial point and the step,
// and returns whether it has seen every coordinate that may want to move.
func (w *writer) iterate(expand, minimise *ir.Func) {
	located := scope.Field(ir.State, ir.Bool, "located", "whether the arguments and the value are those of the point", nil)
	w.split(w.point).Set(w.Restart, w.X)
	w.Restart.Set(located, ir.B(false))
	w.Restart.Set(w.damping, ir.F(firstDamping))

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

// lineSearch backtracks until Armijo's condition holds, and adapts the damping
// to the outcome in the manner of Levenberg and Marquardt.
func (s *search) lineSearch() *ir.Func {
	w := s.w
	stretch := s.stretching()
	return w.function("search", "moves the point along the step, whose first-order gain is given.", func(b *ir.Builder) {
		gain := b.Param("gain", ir.Float)
		b.Invoke(s.apply)
		length := b.Let("length", one)
		b.For("try", ir.I(0), ir.I(mostBacktracks), func(try ir.Expr) {
			value := b.Let("value", b.Invoke(s.objective)[0])
			wanted := ir.Sub(ir.Add(w.value, ir.Mul(ir.F(valueRounding), ir.Abs(w.value))), ir.Mul(ir.F(sufficientDecrease), length, ir.Max(gain, zero)))
			b.If(ir.And(finite(value), ir.Not(ir.Less(wanted, value))), func() {
				if !slices.ContainsFunc(w.R, (*term.Term).Constraint) {
					b.If(ir.Equal(try, ir.I(0)), func() { s.lengthen(b, stretch, value, gain) })
				}
				s.accept(b, value)
				b.Break()
			})
			factor := b.Let("factor", ir.Select(ir.Less(try, ir.I(gentleBacktracks)), ir.F(gentleBacktrack), ir.F(steepBacktrack)))
			b.Invoke(stretch, factor)
			b.Set(length, ir.Mul(factor, length))
		})
		b.Comment("A step that had to be cut shows too little curvature in the model.")
		raised := ir.Min(ir.Div(ir.Max(w.damping, ir.F(firstDamping)), length), ir.F(mostDamping))
		lowered := ir.Max(ir.Mul(ir.F(dampingDecay), w.damping), ir.F(leastDamping))
		b.Set(w.damping, ir.Select(ir.Less(length, one), raised, lowered))
	})
}
