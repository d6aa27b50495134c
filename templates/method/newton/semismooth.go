package newton

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// semismooth finishes a model that is too ill-conditioned for accelerated steps.
// It takes proximal-point steps of growing length sigma from a centre c. Each is
// the fixed point of w -> prox of sigma R at c - sigma q(w), where q is the
// model's gradient, and Newton's method finds that. Differences of the prox give
// its Jacobian, so any R will do. See Rockafellar (1976) for the outer steps, and
// Li, Sun and Toh (2018) for the semismooth Newton method on their dual.
type semismooth struct {
	*whole
	jacobian, sigma          ir.Expr
	centre, way, q, arg, out ir.Expr // w is the trial point plus way
	prox                     *ir.Func
}

func (s *whole) semismooth() *ir.Func {
	w := s.w
	field := func(name, doc string) ir.Expr { return scope.Field(ir.Derived, ir.Float, name, doc, w.size) }
	n := &semismooth{
		whole: s, jacobian: w.Workspace(quadraticPkg.Pointer("Jacobian"), "jacobian", quadraticPkg.Call("NewJacobian", w.hessian)),
		sigma: w.Derived("sigma", "the length of a proximal-point step", nil), centre: field("centre", "where that step starts"),
		way: field("way", "from the trial point to the Newton iterate"), q: field("waySlope", "the model's gradient there"),
		arg: field("proxArgument", ""), out: field("proxResult", ""),
	}
	n.prox = w.function("proxOfR", "sets proxResult to the prox of sigma R at proxArgument.", func(b *ir.Builder) {
		x := scope.Vector{{Array: w.X[0].Like(n.arg)}}
		w.X[0].Like(n.out).Set(b, w.ProxR(b, x, n.sigma)[0].Array)
	})
	solve := n.proximalPoint()
	return w.function("finishModel", "moves the trial point by proximal-point steps of growing length.", func(b *ir.Builder) {
		x, slope, direction, image := w.head(w.trial), w.head(s.slope), w.head(s.direction), w.head(s.image)
		stiffest := b.Max("stiffest", w.head(s.metric))
		softest := b.Max("softest", ir.Select(ir.Less(ir.Mul(ir.F(leastCurvatureShare), stiffest), w.head(s.metric)), ir.Div(one, w.head(s.metric)), zero))
		b.Set(n.sigma, ir.Div(ir.F(firstSigma), stiffest))
		b.Set(n.centre, x)
		b.Set(n.way, zero)
		b.Set(n.q, slope)
		gained, failures := b.Let("gained", zero), b.Let("failures", ir.I(0))
		b.For("round", ir.I(0), ir.I(proximalRounds), func(ir.Expr) {
			steps := b.Invoke(solve)[0]
			b.Set(direction, ir.Sub(n.out, x))
			b.Do(s.model.call("Multiply", ir.Out(s.image), s.direction))
			before := w.penaltyAt(b, w.trial)
			rise := b.Sum("rise", ir.Mul(direction, ir.Add(slope, ir.Mul(ir.F(0.5), image))))
			gain := b.Let("gain", ir.Sub(ir.Sub(before, w.Value(b, w.R, scope.Vector{{Array: w.X[0].Like(n.out)}})), rise))
			solved := b.Let("solved", ir.Less(steps, ir.I(newtonSteps)))
			b.If(ir.Or(solved, ir.Less(zero, gain)), func() {
				b.Set(n.way, ir.Sub(n.way, direction))
				b.Add(slope, image)
				b.Set(x, n.out)
				b.Set(n.centre, n.out)
				b.Add(gained, gain)
			})
			b.If(ir.Not(solved), func() { b.Add(failures, ir.I(1)) })
			long := ir.Less(ir.Mul(ir.F(longSigma), softest), n.sigma)
			idle := ir.LessEq(gain, ir.Add(ir.Mul(ir.F(idleShare), gained), w.enough()))
			b.If(ir.Or(ir.And(long, idle), ir.Less(ir.I(mostFailedRounds), failures), w.interrupted(b)), b.Break)
			growth := ir.Select(solved, ir.Select(ir.Less(steps, ir.I(easySteps)), ir.F(easyGrowth), ir.F(hardGrowth)), ir.F(failedGrowth))
			b.Set(n.sigma, ir.Min(ir.Mul(growth, n.sigma), ir.Mul(ir.F(longestSigma), softest)))
		})
	})
}

func (n *semismooth) proximalPoint() *ir.Func {
	w := n.w
	const doc = "leaves the proximal point of the centre in proxResult, and returns the Newton steps that it took."
	return w.function("proximalPoint", doc, func(b *ir.Builder) {
		x, direction, image := w.head(w.trial), w.head(n.direction), w.head(n.image)
		multiply := func() { b.Do(n.model.call("Multiply", ir.Out(n.image), n.direction)) }
		b.Set(n.arg, ir.Sub(n.centre, ir.Mul(n.sigma, n.q)))
		b.Invoke(n.prox)
		last := b.Let("last", ir.Inf(1))
		b.For("steps", ir.I(0), ir.I(newtonSteps), func(steps ir.Expr) {
			b.Set(direction, ir.Sub(ir.Sub(n.out, x), n.way))
			multiply()
			b.Comment("Half the mismatch is the duality gap of the step.")
			mismatch, moved := b.Sum("mismatch", ir.Mul(direction, image)), b.Sum("moved", ir.Square(ir.Sub(n.out, n.centre)))
			rounding := ir.Min(ir.Mul(ir.F(mismatchRounding), ir.Abs(w.value)), ir.Select(ir.Less(last, ir.Mul(ir.F(stagnation), mismatch)), mismatch, zero))
			allowed := b.Let("allowed", ir.Add(ir.Div(ir.Mul(ir.F(proximalAccuracy), moved), n.sigma), rounding))
			b.Set(last, mismatch)
			b.If(ir.Or(ir.Not(ir.Less(allowed, mismatch)), w.interrupted(b)), func() { b.Return(steps) })
			residual := b.Let("residual", direction)
			n.differentiate(b)
			b.Do(ir.Method(n.jacobian, "Solve", n.model.object, n.sigma, ir.Out(direction)))
			multiply()
			n.searchDual(b, b.Sum("descent", ir.Mul(image, residual)))
		})
		b.Return(ir.I(newtonSteps))
	})
}

// differentiate finds the Jacobian of the prox at its argument, and spoils its result.
func (n *semismooth) differentiate(b *ir.Builder) {
	base, h := b.Let("base", n.out), b.Let("h", ir.Mul(ir.F(jacobianStep), ir.Max(b.Max("largest", ir.Abs(n.arg)), ir.F(negligible))))
	b.For("k", ir.I(0), n.w.size, func(k ir.Expr) {
		kept := b.Let("kept", ir.At(n.arg, k))
		b.Set(ir.At(n.arg, k), ir.Add(kept, h))
		b.Invoke(n.prox)
		b.Set(ir.At(n.arg, k), kept)
		b.Set(n.out, ir.Div(ir.Sub(n.out, base), h))
		b.Do(ir.Method(n.jacobian, "SetColumn", k, ir.Out(n.out)))
	})
}

// searchDual moves along the direction until the dual's rate of descent, which starts as given, has nearly vanished.
func (n *semismooth) searchDual(b *ir.Builder, descent ir.Expr) {
	w := n.w
	x, direction, image := w.head(w.trial), w.head(n.direction), w.head(n.image)
	low, high, t := b.Let("low", zero), b.Let("high", one), b.Let("t", one)
	b.For("try", ir.I(0), ir.I(bisections), func(try ir.Expr) {
		b.If(ir.Less(ir.I(0), try), func() { b.Set(t, ir.Mul(ir.F(0.5), ir.Add(low, high))) })
		b.Set(n.arg, ir.Sub(n.centre, ir.Mul(n.sigma, ir.Add(n.q, ir.Mul(t, image)))))
		b.Invoke(n.prox)
		rate := b.Sum("rate", ir.Mul(image, ir.Sub(ir.Sub(n.out, x), ir.Add(n.way, ir.Mul(t, direction)))))
		b.If(ir.Or(ir.LessEq(ir.Abs(rate), ir.Mul(ir.F(dualSearchAccuracy), descent)), ir.And(ir.Equal(try, ir.I(0)), ir.Less(zero, rate))), b.Break)
		b.IfElse(ir.Less(zero, rate), func() { b.Set(low, t) }, func() { b.Set(high, t) })
	})
	b.Add(n.way, ir.Mul(t, direction))
	b.Add(n.q, ir.Mul(t, image))
}
