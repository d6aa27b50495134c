package dys

import (
	"cmp"
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

const (
	lbfgsTrials   = 12   // of the line search
	lbfgsDecrease = 1e-4 // of the envelope, in units of V² / gamma
)

// lbfgs runs on the residual of the proximal gradient step, and searches on the
// forward-backward envelope. Without R those are the gradient and, nearly, F.
func (h *hybrid) lbfgs(m spec.Method) accelerator {
	// Without H all preconditioners take the same steps, and this one's state is a point x.
	h.iteration = none.iterate(h.splitting)
	memory := cmp.Or(m.Memory, 20)
	h.declare("LBFGS", memory)
	gamma := h.fullStep(m, 0.95)
	envelope := h.State("envelope", "the forward-backward envelope at point", nil)
	tried := h.Derived("triedEnvelope", "and at the last point tried", nil)
	return accelerator{
		memory: memory,
		formulas: []string{
			"T is the proximal gradient step from z = x; V(z) = |z - T(z)|",
			fmt.Sprintf("z+ = z - B (z - T(z)), where B is the L-BFGS inverse of the last %d steps", memory),
			"z+ moves towards T(z) until the forward-backward envelope falls",
		},
		step: func(b *ir.Builder) scope.Vector {
			x := h.blocks(h.proposal).Let(b, "x")
			value, g := h.ValueAndGradient(b, h.F, x)
			value, g = b.Let("value", value), g.Let(b, "g")
			u := h.ProxR(b, x.Minus(g.Times(gamma)), gamma).Let(b, "u")
			move := u.Minus(x)
			if h.smooth() {
				move = g.Times(ir.Neg(gamma))
			}
			model := move.Dot(b, "model", g.Plus(move.Times(ir.Div(ir.F(0.5), gamma))))
			b.Set(tried, ir.Add(value, model, h.Value(b, h.R, u)))
			h.state.Set(b, u)
			if h.restart != nil {
				h.X.Set(b, u)
			}
			return g.Times(gamma)
		},
		try: func(b *ir.Builder, apply *ir.Func, merit ir.Expr) ir.Expr {
			decrease := ir.Div(ir.Mul(ir.F(lbfgsDecrease), ir.Square(ir.Method(h.safeguard, "Merit"))), gamma)
			target := b.Let("target", ir.Sub(ir.Add(envelope, h.RoundingOf(envelope)), decrease))
			b.For("trial", ir.I(0), ir.I(lbfgsTrials), func(trial ir.Expr) {
				b.Set(merit, b.Invoke(apply)[0])
				b.If(ir.LessEq(tried, target), b.Break)
				keep := b.Let("keep", ir.Div(ir.F(1), ir.Add(trial, ir.I(2))))
				b.Set(h.proposal, ir.Add(h.image, ir.Mul(keep, ir.Sub(h.proposal, h.image))))
			})
			return ir.LessEq(tried, target)
		},
		remember: func(b *ir.Builder) {
			b.Set(envelope, tried)
			b.Do(ir.Method(h.history, "Push", h.point, h.residual))
		},
	}
}
