package interior

import "github.com/proxgen/proxgen/gen/ir"

// path is the phase that follows the central path, by Mehrotra's predictor and corrector.
type path struct {
	*method
	pairs   ir.Expr // at least 1
	barrier bool    // there are any
	pending ir.Expr // the first gap, times the share of the first residuals that is left
}

func (m *method) newPath() *path {
	pairs := ir.I(0)
	for _, p := range m.parts {
		pairs = ir.Add(pairs, p.pairs())
	}
	return &path{
		method: m, pairs: ir.Max(pairs, ir.I(1)), barrier: !ir.Is(pairs, 0),
		pending: m.State("pending", "what is left of the first residuals, as a share of the first gap", nil),
	}
}

// linearize returns the gap, the objective, and the part of that which changes with the scale of x.
func (p *path) linearize() *ir.Func {
	b := p.Func("linearize", "aims a Newton step at a gap of 0. It returns the gap, the objective, and the size of what varies in that.")
	p.locate(b)
	rise := b.Get("rise", p.Call("Linearize", p.x, p.gradientAtZero))
	gap, objective, varying := zero, ir.Add(p.valueAtZero, rise), ir.Abs(rise)
	for _, part := range p.parts {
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
	b := p.Func("correct", "takes the predictor, and aims the step at the central path. It returns the gap that it aims at.")
	gap, least := b.Param("gap", ir.Float), b.Param("least", ir.Float)
	p.solve(b)
	sum := prediction{one, zero, zero}
	for _, part := range p.parts {
		next := part.predict(b)
		sum = prediction{ir.Max(sum.crowding, next.crowding), ir.Add(sum.second, next.second), ir.Add(sum.bending, next.bending)}
	}
	alpha := b.Let("alpha", ir.Div(one, sum.crowding))
	left := b.Let("left", ir.Clamp(ir.Add(ir.Sub(one, alpha), ir.Div(ir.Mul(ir.Square(alpha), sum.second), gap)), zero, one))
	aim := ir.Max(ir.Mul(left, left, left, gap), least)
	if !ir.Is(sum.bending, 0) {
		b.Comment("The gap must not close much faster than Newton's method converges on the smooth terms.")
		aim = ir.Max(aim, ir.Min(gap, ir.Mul(ir.F(0.1), ir.Square(alpha), sum.bending)))
	}
	aim = b.Let("aim", aim)
	target, share := b.Let("target", ir.Div(aim, p.pairs)), b.Let("share", ir.Min(ir.Mul(ir.F(2), alpha), one))
	for _, part := range p.parts {
		part.correct(b, target, share)
	}
	b.Return(aim)
	return b.Func
}

func (p *path) follow() *ir.Func {
	b := p.Func("follow", "takes one step along the central path.")
	stall := func() {
		p.Conclude(b, "Stalled")
		b.Return()
	}
	b.Add(p.steps, ir.I(1))
	results := invoke(b, p.linearize(), nil, "gap", "objective", "varying")
	gap, objective, varying := results[0], results[1], results[2]
	b.If(ir.Not(p.factor(b)), stall)
	aim := zero
	if p.barrier {
		least := b.Let("least", ir.Max(ir.Mul(ir.F(1e-22), ir.Abs(objective)), ir.Mul(ir.F(1e-40), p.firstGap)))
		aim = invoke(b, p.correct(), []ir.Expr{gap, least}, "aim")[0]
		b.If(ir.LessEq(aim, least), func() { b.Set(p.last, ir.Min(p.last, ir.Add(p.steps, ir.I(lingering)))) })
	}
	p.solve(b)
	crowding := zero
	for _, part := range p.parts {
		crowding = ir.Max(crowding, part.measure(b))
	}
	crowding = b.Let("crowding", crowding)
	b.If(ir.Not(finite(ir.Add(crowding, p.SquaredNorm(b, "length", p.dx)))), stall)
	alpha := b.Let("alpha", ir.Div(ir.F(boundary), ir.Max(crowding, ir.F(boundary))))
	p.damp(b, alpha, gap)
	for _, part := range p.parts {
		part.advance(b, alpha)
	}
	b.Add(p.x, ir.Mul(alpha, p.dx))
	b.Set(p.level, ir.Clamp(ir.Ratio(varying, ir.Add(p.SquaredNorm(b, "size", p.x), ir.Square(p.PrimalSize)), one), one, ir.F(1e16)))
	b.Set(p.objective, objective)
	b.Set(p.pending, ir.Mul(ir.Sub(one, alpha), p.pending))
	left := ir.Max(ir.Add(ir.Mul(ir.Sub(one, alpha), gap), ir.Mul(alpha, aim)), p.pending)
	b.Set(p.estimate, ir.Div(ir.Mul(half, left), ir.Max(ir.Abs(objective), ir.Mul(ir.F(1e-6), ir.Abs(p.valueAtZero)))))
	return b.Func
}

// invoke calls f, and gives its results names.
func invoke(b *ir.Builder, f *ir.Func, args []ir.Expr, names ...string) []ir.Expr {
	results := b.Invoke(f, args...)
	for i, name := range names {
		ir.VarOf(results[i]).Name = name
	}
	return results
}

// boundary is the share of the way to the nearest bound that a step may go.
const boundary = 0.99
