package dys

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

var accelPkg = ir.Runtime("accel")

var hybridVariant = variant{
	field:    "acceleration",
	selected: func(m spec.Method) bool { return m.Acceleration == spec.Anderson || m.Acceleration == spec.LBFGS },
	accepts: func(p *problem.Problem, m spec.Method) error {
		if !slices.Contains([]spec.Estimator{spec.Full, spec.SAGA, spec.LSVRG}, cmp.Or(m.Estimator, spec.Full)) {
			return problem.Refuse("acceleration", "an acceleration goes with the estimators full, saga and lsvrg")
		}
		if m.Acceleration == spec.LBFGS && len(p.H) > 0 {
			return problem.Refuse("acceleration", "lbfgs takes one prox, on x itself, but %v needs another (anderson takes any)", p.H[0])
		}
		return preconditionerOf(m).accepts(p, m)
	},
	build: func(p *problem.Problem, m spec.Method) *method.Description {
		h := &hybrid{splitting: preconditionerOf(m).split(p, m)}
		accelerate := h.anderson
		if m.Acceleration == spec.LBFGS {
			accelerate = h.lbfgs
		}
		a := accelerate(m)
		h.write(a)
		return h.describe(m, a)
	},
}

// hybrid moves to the points that an acceleration proposes while the safeguards
// let them through, and otherwise runs the splitting. Between iterations the
// splitting's state is T(point), where T is one step with the full gradient.
type hybrid struct {
	*splitting
	history, safeguard ir.Expr
	// The splitting's state, laid end to end.
	point, image, proposal, residual ir.Expr
}

// accelerator is what differs between Anderson and L-BFGS.
type accelerator struct {
	formulas []string
	memory   int
	// step applies T to the splitting's state, and returns the gradient that it took, times the step.
	step func(b *ir.Builder) scope.Vector
	// try runs apply on the proposal, which it may change. It sets merit, and returns whether it vouches for the result.
	try func(b *ir.Builder, apply *ir.Func, merit ir.Expr) ir.Expr
	// remember adds the new point to the history.
	remember func(b *ir.Builder)
}

// declare makes the fields, with a history of the given type in package accel.
func (h *hybrid) declare(history string, memory int) {
	n := h.state.Size()
	h.point = h.State("point", "the last point that was accepted", n)
	h.image = h.State("image", "one step on from there, with the full gradient", n)
	h.proposal = h.State("proposal", "the point to try next", n)
	h.residual = h.Derived("residual", "the last point tried, less its image", n)
	h.safeguard = scope.Object(ir.State, accelPkg.Type("Safeguard"), "safeguard", "")
	h.history = scope.Object(ir.State, accelPkg.Pointer(history, h.Elem), "history", "")
	bytes := ir.Mul(ir.F(float64(2*h.Elem.Bytes())), n, ir.ToFloat(ir.Min(ir.I(memory), n)))
	h.Build.Try(ir.Runtime("solver").Call("Reserve", bytes))
	h.Build.Do(accelPkg.Call("New"+history, n, ir.I(memory)).Instance(h.Elem), h.history)
}

// blocks returns a flat vector in the shapes of the splitting's state.
func (h *hybrid) blocks(flat ir.Expr) scope.Vector { return h.state.Within(flat) }

// balanced scales the dual blocks of v, so that its norm weighs them as the splitting's metric does.
func (h *hybrid) balanced(v scope.Vector) scope.Vector {
	return v.Each(func(i int, a scope.Array) scope.Array {
		if i < len(h.X) {
			return a
		}
		return a.Times(ir.Sqrt(ir.Div(h.gamma, h.tau)))
	})
}

// stepWith writes one step of the splitting with another gradient and primal step.
func (h *hybrid) stepWith(b *ir.Builder, gamma ir.Expr, gradient func(*ir.Builder, scope.Vector) scope.Vector) {
	own, ownGamma := h.estimator, h.gamma
	other := *own
	other.Gradient = gradient
	h.estimator, h.gamma = &other, gamma
	h.step(b)
	h.estimator, h.gamma = own, ownGamma
}

func (h *hybrid) write(a accelerator) {
	proposed := scope.Field(ir.State, ir.Bool, "proposed", "whether the history made the proposal", nil)
	if h.restart != nil {
		h.restart(h.Restart)
	}
	h.Restart.Do(ir.Method(h.history, "Reset"))
	h.Restart.Do(ir.Method(h.safeguard, "Reset"))
	h.Restart.Set(proposed, ir.B(false))
	h.Tune.Do(ir.Method(h.Monitor, "Pace", ir.F(1)))
	if h.extract != nil {
		h.extract(h.Extract)
	}

	b, apply := h.Iterate, h.applyFunc(a)
	count := func(name string) { b.Add(ir.Member{Of: h.Monitor, Name: name, Type: ir.Int}, ir.I(1)) }
	b.For("k", ir.I(0), h.Count, func(ir.Expr) {
		accepted, merit := b.Let("accepted", ir.B(false)), b.Let("merit", ir.F(0))
		b.If(proposed, func() {
			move := h.balanced(h.blocks(h.proposal).Minus(h.blocks(h.point)))
			b.If(ir.Method(h.safeguard, "Near", ir.Sqrt(move.Dot(b, "distance", move))).Returning(ir.Bool), func() {
				vouched := a.try(b, apply, merit)
				b.Set(accepted, ir.And(vouched, ir.Method(h.safeguard, "Admits", merit).Returning(ir.Bool)))
			})
			b.IfElse(accepted, func() { count("Accepted") }, func() {
				count("Rejected")
				b.Do(ir.Method(h.history, "Reset"))
				h.state.Set(b, h.blocks(h.image))
				if h.estimator.Stochastic {
					h.fallBack(b)
				}
			})
		})
		b.If(ir.Not(accepted), func() {
			h.blocks(h.proposal).Set(b, h.state)
			b.Set(merit, b.Invoke(apply)[0])
		})
		b.Do(ir.Method(h.safeguard, "Move", merit, accepted))
		b.Set(h.point, h.proposal)
		h.blocks(h.image).Set(b, h.state)
		a.remember(b)
		b.Do(ir.Method(h.history, "Propose", ir.Out(h.proposal)), proposed)
	})
}

func (h *hybrid) smooth() bool { return len(h.R)+len(h.H) == 0 }

func (h *hybrid) applyFunc(a accelerator) *ir.Func {
	b := h.Func("applyMap", "takes one step with the full gradient from the proposal, and returns the norm of the residual.")
	b.Func.Threads = h.SweepsDominate()
	proposal, residual := h.blocks(h.proposal), h.blocks(h.residual)
	h.state.Set(b, proposal)
	if descent := a.step(b); h.smooth() { // a short step may vanish beside the point
		residual.Set(b, descent)
	} else {
		residual.Set(b, h.balanced(proposal.Minus(h.state)))
	}
	merit := ir.Sqrt(residual.Dot(b, "squares", residual))
	h.Spend(b, ir.F(1))
	b.Return(merit)
	return b.Func
}

// fallBack runs an epoch of the stochastic method. Its first step fills the
// estimator's memory, which the accepted steps have left behind.
func (h *hybrid) fallBack(caller *ir.Builder) {
	b, e := h.Func("runEpoch", "runs the stochastic method over as many rows as the data has."), h.estimator
	h.stepWith(b, h.gamma, func(b *ir.Builder, x scope.Vector) scope.Vector {
		e.Restart(b, x)
		return e.Gradient(b, x)
	})
	steps := b.Let("steps", ir.ToInt(ir.Add(ir.Div(ir.F(1), e.Passes), ir.F(0.5))))
	b.For("k", ir.I(1), steps, func(ir.Expr) { h.step(b) })
	h.Spend(b, ir.Mul(steps, e.Passes))
	caller.Invoke(b.Func)
}

func (h *hybrid) describe(m spec.Method, a accelerator) *method.Description {
	d := h.splitting.describe()
	joint, otherwise := "with", "z = T(z)"
	if h.estimator.Stochastic {
		joint, otherwise = "and", "an epoch of the steps above"
	}
	d.Name = fmt.Sprintf("%s %s %s", d.Name, joint, m.Acceleration)
	d.Iteration = slices.Concat(d.Iteration, []string{""}, a.formulas, []string{
		"z = z+ if also V(z+) <= 1e6 V(z0) / (accepted + 1)^(1 + 1e-6) and |z+ - z| <= 1e12 V(z)",
		"otherwise " + otherwise,
	})
	cost := fmt.Sprintf("one full gradient for each point tried, and %d copies of the state for the history", 2*a.memory+6)
	if h.estimator.Stochastic {
		cost += "; after a rejection, " + d.Cost
	}
	d.Cost = cost
	return d
}
