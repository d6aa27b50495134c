// Package dual writes coordinate ascent on the dual of g(A x + intercept) plus a penalty that
// is a sum over elements (Shalev-Shwartz and Zhang, 2013). With mu and c the curvature
// and the minimiser of the penalty's quadratic terms, and R its other terms:
//
//	x    = prox of R / mu at c - A'y / mu
//	y[i] = prox of tau g[i]* at y[i] + tau A[i] x, where 1 / tau = A[i] A[i]' / mu
//
// The intercept, and any element without curvature, gets a quadratic that follows it about.
// That is the proximal point method on those, and the method of multipliers on the dual.
package dual

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var (
	dualPkg   = ir.Runtime("dual")
	zero, one = ir.F(0), ir.F(1)
)

const (
	// interceptShare is the intercept's part in the curvature of a typical row's dual. More would shorten every step.
	interceptShare = 0.1
	leastStiffness = 1e-100 // of an empty row, whose dual goes straight to its end
	// A step this small beside the row's margin is the rounding of the dual prox, and so no move.
	roundingShare = 1e-9
)

// writer iterates in float64 whatever the storage. Its flat vectors end with an element for the intercept.
type writer struct {
	*problem.Problem
	parts
	matrix *operator.Matrix

	rows      ir.Expr // the dual.Rows
	y         ir.Expr
	v, x      ir.Expr // flat: the minimiser without R, and with it
	inverse   ir.Expr // flat: of mu
	anchor    ir.Expr // flat: c
	stiffness ir.Expr // 1 / tau
	uniform   bool    // mu is the same for all of x

	objective, mass ir.Expr // as the last whole sweep found them; mass is the sum of abs(y)
}

func write(p *problem.Problem, split parts) {
	w := &writer{Problem: p, parts: split, matrix: split.loss.Matrix()}
	w.declare()
	w.restart(w.Restart)
	sweep, face := w.sweep(), w.face()
	round := w.function("advance", "sweeps over all rows, and then over those that still move.", func(b *ir.Builder) {
		b.Do(w.call("Begin", ir.Method(w.Monitor, "Accuracy")))
		b.While(ir.B(true), func() {
			settled := b.Invoke(sweep)[0]
			b.If(ir.Or(settled, b.Get("spent", ir.Method(w.Monitor, "Spent", w.call("Passes")).Returning(ir.Bool))), b.Break)
			if face != nil {
				b.If(w.ask(b, "slow", "Slow"), func() { b.Invoke(face) })
			}
		})
		w.Spend(b, w.call("Passes"))
		w.publish(b)
		w.followX(b)
		b.If(ir.Not(w.ask(b, "due", "WantsCheck")), func() { b.Do(ir.Method(w.Monitor, "Postpone", ir.Inf(1))) })
	})
	w.Iterate.For("k", ir.I(0), w.Count, func(ir.Expr) { w.Iterate.Invoke(round) })
}

func (w *writer) sweep() *ir.Func {
	return w.function("sweep", "maximises over the dual of each active row, and reports whether the round is over.", func(b *ir.Builder) {
		gap, greatest, losses, mass := b.Let("gap", zero), b.Let("greatestMove", zero), b.Let("losses", zero), b.Let("duals", zero)
		margin := b.Let("margin", ir.Member{Of: w.rows, Name: "Margin", Type: ir.Float})
		count := b.Get("count", w.call("Shuffle").Returning(ir.Int))
		b.For("k", ir.I(0), count, func(k ir.Expr) {
			i := b.Get("i", w.call("Visit", k).Returning(ir.Int))
			g := w.loss.At(i)
			z, from := w.argument(b, i), b.Let("from", ir.At(w.y, i))
			tau := b.Let("tau", ir.Div(one, ir.At(w.stiffness, i)))
			step := func(z ir.Expr) ir.Expr { return g.DualProx(b.Let("ascent", ir.Add(from, ir.Mul(tau, z))), tau) }
			to, value := b.Let("to", step(z)), b.Let("value", g.Value(z))
			b.Add(losses, value)
			b.Add(mass, ir.Abs(to))
			change := b.Let("change", ir.Sub(to, from))
			still := func(change ir.Expr) ir.Expr {
				if w.loss.Each.DualProx != nil {
					return ir.Equal(change, zero)
				}
				return ir.Less(ir.Abs(change), ir.Mul(ir.F(roundingShare), ir.Min(ir.Mul(tau, margin), ir.Abs(from))))
			}
			b.If(ir.Or(ir.Equal(change, zero), still(change)), func() {
				b.Comment("It rests at a bound. If it would also for any argument nearby, it is left out for a while.")
				above, below := b.Let("above", ir.Sub(step(ir.Add(z, margin)), to)), b.Let("below", ir.Sub(step(ir.Sub(z, margin)), to))
				spread := b.Let("spread", ir.Sub(above, below))
				b.If(ir.And(ir.Less(margin, ir.Inf(1)), ir.Or(ir.Equal(spread, zero), still(spread))), func() { b.Do(w.call("Retire", i)) })
				b.Continue()
			})
			b.Set(ir.At(w.y, i), to)
			w.pull(b, i, change)
			b.Comment("The new dual is a subgradient at z - move, which gives this row's part of the duality gap.")
			move := b.Let("move", ir.Mul(change, ir.At(w.stiffness, i)))
			b.Add(gap, ir.Sub(ir.Sub(value, g.Value(b.Let("after", ir.Sub(z, move)))), ir.Mul(move, ir.Sub(to, ir.Mul(ir.F(0.5), change)))))
			b.Set(greatest, ir.Max(greatest, ir.Abs(move)))
			b.Do(w.call("Moved", i, ir.Mul(change, move)))
		})
		b.If(w.ask(b, "few", "Focused"), func() { b.Return(ir.B(false)) })
		b.If(w.call("Whole").Returning(ir.Bool), func() {
			b.Set(w.objective, ir.Add(losses, w.Value(b, w.penalty(), scope.Vector{{Array: w.X[0].Like(w.head(w.x))}})))
			b.Set(w.mass, mass)
		})
		if w.HasIntercept {
			b.Comment("The duals should sum to 0. What is left of that moves the intercept's quadratic, and counts towards the gap.")
			drift := b.Let("drift", ir.Sub(w.last(w.v), w.last(w.anchor)))
			b.Set(w.last(w.anchor), w.last(w.v))
			b.Add(w.last(w.v), drift)
			b.Add(gap, ir.Abs(ir.Mul(w.objective, ir.Ratio(drift, ir.Mul(w.last(w.inverse), w.mass), zero))))
			b.Set(greatest, ir.Max(greatest, ir.Abs(drift)))
		}
		b.Return(w.ask(b, "settled", "Settled", gap, greatest, w.objective))
	})
}

func (w *writer) argument(b *ir.Builder, i ir.Expr) ir.Expr {
	z := b.Get("z", w.call("Dot", i, w.head(w.x)))
	if w.HasIntercept {
		return b.Let("shifted", ir.Add(z, w.last(w.v)))
	}
	return z
}

// pull brings v and x up to date after a change of one row's dual.
func (w *writer) pull(b *ir.Builder, i, change ir.Expr) {
	if w.HasIntercept {
		b.Set(w.last(w.v), ir.Sub(w.last(w.v), ir.Mul(change, w.last(w.inverse))))
	}
	if w.uniform && len(w.kinked) == 0 {
		b.Do(w.call("Add", ir.Out(w.head(w.v)), ir.Neg(ir.Mul(change, ir.At(w.inverse, ir.I(0)))), i))
		return
	}
	switch row := w.matrix.Row(b, "row", i); {
	case row.Col == nil:
		b.Set(w.head(w.v), ir.Sub(w.head(w.v), ir.Mul(change, w.head(w.inverse), row.Val)))
		w.resolve(b)
	default:
		b.For("e", ir.I(0), ir.LenOf(row.Col), func(e ir.Expr) {
			j := b.Let("j", ir.At(row.Col, e))
			u := b.Let("u", ir.Sub(ir.At(w.v, j), ir.Mul(change, ir.At(w.inverse, j), ir.At(row.Val, e))))
			b.Set(ir.At(w.v, j), u)
			for _, t := range w.kinked {
				b.Set(u, t.At(j).Prox(u, ir.At(w.inverse, j)))
			}
			if len(w.kinked) > 0 {
				b.Set(ir.At(w.x, j), u)
			}
		})
	}
}

// resolve sets x from v.
func (w *writer) resolve(b *ir.Builder) {
	if x := w.X[0].Like(w.head(w.x)); len(w.kinked) > 0 {
		x.Set(b, problem.Chain(b, w.kinked, x.Like(w.head(w.v)), w.head(w.inverse)))
	}
}

func (w *writer) penalty() []*term.Term {
	return append(append([]*term.Term(nil), w.quadratic...), w.kinked...)
}
