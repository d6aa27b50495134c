package dys

import (
	"cmp"
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// anderson extrapolates the splitting's own map.
func (h *hybrid) anderson(m spec.Method) accelerator {
	memory := cmp.Or(m.Memory, 20)
	if h.SweepsDominate() { // the history then costs more than the map
		memory = cmp.Or(m.Memory, 10)
	}
	h.declare("Anderson", memory)
	gamma := h.gamma
	// Where the state is x itself, its fixed points do not depend on the step.
	if h.estimator.Stochastic && m.Step == nil && h.restart == nil && len(h.H) == 0 && !h.relaxed() {
		gamma = h.fullStep(m, 1)
	}
	return accelerator{
		memory: memory,
		formulas: []string{
			"T is that step with the full gradient, on its state z; V(z) = |z - T(z)|",
			fmt.Sprintf("z+ = the affine combination of the last %d values of T with the least combined residual", memory+1),
			"z+ must not double the least V so far, and V must fall by a tenth in 100 steps",
		},
		step: func(b *ir.Builder) (descent scope.Vector) {
			h.stepWith(b, gamma, func(b *ir.Builder, x scope.Vector) scope.Vector {
				g := h.Gradient(b, h.F, x).Let(b, "g")
				descent = g.Times(ir.Mul(h.rho, gamma))
				return g
			})
			return descent
		},
		try: func(b *ir.Builder, apply *ir.Func, merit ir.Expr) ir.Expr {
			b.Set(merit, b.Invoke(apply)[0])
			return ir.Method(h.safeguard, "Gains", merit).Returning(ir.Bool)
		},
		remember: func(b *ir.Builder) { b.Do(ir.Method(h.history, "Push", h.image, h.residual)) },
	}
}

// fullStep returns share / nu, or the spec's step if that is shorter or there is no nu.
func (h *hybrid) fullStep(m spec.Method, share float64) ir.Expr {
	nu := problem.Smoothness(h.F)
	if nu == nil {
		return h.gamma
	}
	step, rule := ir.Ratio(ir.F(share), nu, ir.F(1)), fmt.Sprintf("T takes the step %g / nu", share)
	if m.Step != nil {
		step, rule = ir.Min(step, h.gamma), rule+", or gamma if that is less"
	}
	h.rules = append(h.rules, rule)
	return h.Derive(h.Tune, "fullStep", "the step with the full gradient", step)
}
