// Package interior writes the primal-dual interior-point method of Mehrotra (1992),
// "On the implementation of a primal-dual interior point method". A term that is not
// smooth is the greatest y'(K x - b) over a set of duals y. Each bound on y has a
// margin, the distance of y from it, and a slack. The central path is where
//
//	the gradient of the smooth terms + the sum of K'y = 0
//	K x - b + the signed slacks = 0
//	margin slack = mu, for each bound
//
// and the gap is mu times the degree, which counts the bounds. An iteration
// eliminates slacks and duals, factorises P + the sum of K'W K, and solves twice:
//
//	the affine step aims at mu = 0
//	sigma = (the share of the gap that it would leave)³
//	the combined step aims at sigma mu, less the affine step's second-order term
//
// It then goes most of the way to the nearest bound. This file holds that
// iteration, and tuning.go its constants. The elimination for each kind of term
// is in kinked.go, smooth.go and cones.go; the last uses the scaling of Nesterov and Todd (1997).
package interior

import "github.com/proxgen/proxgen/gen/ir"

// path is the phase that follows the central path, by Mehrotra's predictor and corrector.
type path struct {
	w             *writer
	degree        ir.Expr // at least 1
	barrier       bool    // the degree is not 0
	infeasibility ir.Expr // the first gap, times the share of the first residuals that is left; "pending" in checkpoints
}

func (m *writer) newPath() *path {
	degree := ir.I(0)
	for _, p := range m.parts {
		degree = ir.Add(degree, p.degree())
	}
	return &path{
		w: m, degree: ir.Max(degree, ir.I(1)), barrier: !ir.Is(degree, 0),
		infeasibility: m.State("pending", "what is left of the first residuals, as a share of the first gap", nil),
	}
}

// linearize returns the gap, the objective, and the part of that which changes with the scale of x.
func (p *path) linearize() *ir.Func {
	w := p.w
	b := w.Func("linearize", "aims a Newton step at a gap of 0. It returns the gap, the objective, and the size of what varies in that.")
	w.locate(b)
	rise := b.Get("rise", w.Call("Linearize", w.x, w.gradientAtZero))
	gap, objective, varying := zero, ir.Add(w.valueAtZero, rise), ir.Abs(rise)
	for _, part := range w.parts {
		g, value := part.linearize(b)
		gap, objective = ir.Add(gap, g), ir.Add(objective, value)
		if _, isSmooth := part.(*smooth); !isSmooth {
			varying = ir.Add(varying, ir.Abs(value))
		}
	}
	b.Return(gap, objective, varying)
	return b.Func
}

// correct aims the step at a point of the central path, as far down as the predictor suggests.
func (p *path) correct() *ir.Func {
	w := p.w
	b := w.Func("correct", "takes the predictor, and aims the step at the central path. It returns the gap that it aims at.")
	gap, least := b.Param("gap", ir.Float), b.Param("least", ir.Float)
	w.solve(b)
	sum := affineStep{one, zero, zero}
	for _, part := range w.parts {
		next := part.predict(b)
		sum = affineStep{ir.Max(sum.inverseStep, next.inverseStep), ir.Add(sum.secondOrder, next.secondOrder), ir.Add(sum.decrement, next.decrement)}
	}
	alpha := b.Let("alpha", ir.Div(one, sum.inverseStep))
	left := b.Let("left", ir.Clamp(ir.Add(ir.Sub(one, alpha), ir.Div(ir.Mul(ir.Square(alpha), sum.secondOrder), gap)), zero, one))
	targetGap := ir.Max(ir.Mul(left, left, left, gap), least)
	if !ir.Is(sum.decrement, 0) {
		b.Comment("The gap must not close much faster than Newton's method converges on the smooth terms.")
		targetGap = ir.Max(targetGap, ir.Min(gap, ir.Mul(ir.F(gapPerDecrement), ir.Square(alpha), sum.decrement)))
	}
	targetGap = b.Let("targetGap", targetGap)
	target, share := b.Let("target", ir.Div(targetGap, p.degree)), b.Let("share", ir.Min(ir.Mul(ir.F(secondOrderShare), alpha), one))
	for _, part := range w.parts {
		part.correct(b, target, share)
	}
	b.Return(targetGap)
	return b.Func
}

func (p *path) follow() *ir.Func {
	w := p.w
	b := w.Func("follow", "takes one step along the central path.")
	stall := func() {
		w.Conclude(b, "Stalled")
		b.Return()
	}
	b.Add(w.steps, ir.I(1))
	results := invoke(b, p.linearize(), nil, "gap", "objective", "varying")
	gap, objective, varying := results[0], results[1], results[2]
	b.If(ir.Not(w.factor(b)), stall)
	targetGap := zero
	if p.barrier {
		least := b.Let("least", ir.Max(ir.Mul(ir.F(leastGap), ir.Abs(objective)), ir.Mul(ir.F(leastGapOfFirst), w.firstGap)))
		targetGap = invoke(b, p.correct(), []ir.Expr{gap, least}, "targetGap")[0]
		b.If(ir.LessEq(targetGap, least), func() { b.Set(w.last, ir.Min(w.last, ir.Add(w.steps, ir.I(stepsAfterRounding)))) })
	}
	w.solve(b)
	inverseStep := zero
	for _, part := range w.parts {
		inverseStep = ir.Max(inverseStep, part.inverseStepLength(b))
	}
	inverseStep = b.Let("inverseStep", inverseStep)
	b.If(ir.Not(finite(ir.Add(inverseStep, w.SquaredNorm(b, "length", w.dx)))), stall)
	alpha := b.Let("alpha", ir.Div(ir.F(stepFraction), ir.Max(inverseStep, ir.F(stepFraction))))
	w.damp(b, alpha, gap)
	for _, part := range w.parts {
		part.advance(b, alpha)
	}
	b.Add(w.x, ir.Mul(alpha, w.dx))
	b.Set(w.level, ir.Clamp(ir.Ratio(varying, ir.Add(w.SquaredNorm(b, "size", w.x), ir.Square(w.PrimalSize)), one), one, ir.F(mostLevel)))
	b.Set(w.objective, objective)
	b.Set(p.infeasibility, ir.Mul(ir.Sub(one, alpha), p.infeasibility))
	left := ir.Max(ir.Add(ir.Mul(ir.Sub(one, alpha), gap), ir.Mul(alpha, targetGap)), p.infeasibility)
	b.Set(w.estimate, ir.Div(ir.Mul(half, left), ir.Max(ir.Abs(objective), ir.Mul(ir.F(leastObjectiveShare), ir.Abs(w.valueAtZero)))))
	return b.Func
}
