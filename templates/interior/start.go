package interior

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/system"
)

// balance finds the scales that make the method indifferent to the units of the data.
func (m *method) balance() *ir.Func {
	b := m.Func("balance", "finds a scale for each unknown and each row.")
	b.Func.Cold = true
	for _, cost := range m.costs {
		cost(b)
	}
	value := zero
	for _, t := range m.Quadratics {
		value = ir.Add(value, t.Value(b, m.Argument(b, t, m.X.Zero())))
	}
	m.valueAtZero = m.Derive(b, "valueAtZero", "of the quadratic terms", value)
	own := make([]ir.Expr, len(m.parts))
	for i, p := range m.parts {
		r := p.common()
		if own[i] = zero; r.loss {
			own[i] = system.LossWeights(b, r.term)
		}
		b.Do(m.Call("Weigh", r.block, r.stored(b, "weights", own[i])))
	}
	curved := b.Get("curved", m.Call("Balance", ir.Out(m.metric)).Returning(ir.Bool))
	sizes := func() (dual, primal ir.Expr) {
		dual, primal, nearest := b.Sum("gradientSquares", ir.Div(ir.Square(m.gradientAtZero), m.metric)), zero, ir.Inf(1)
		for i, p := range m.parts {
			r := p.common()
			if b.Do(m.Call("Natural", ir.Out(r.natural), r.block)); !ir.Is(own[i], 0) {
				b.Set(r.natural, ir.Select(ir.Less(ir.Mul(ir.F(1e-20), r.natural), own[i]), own[i], r.natural))
			}
			d, z, near := p.demands(b)
			dual, primal, nearest = ir.Add(dual, d), ir.Add(primal, z), ir.Min(nearest, near)
		}
		// If 0 is feasible, the nearest bound tells the size of x.
		return dual, ir.Select(ir.And(ir.Equal(primal, zero), ir.Less(nearest, ir.F(1e150))), nearest, primal)
	}
	dual, primal := sizes()
	m.dualSize, m.primalSize = m.Derived("dualSize", "of the data, in the metric", nil), m.Derived("primalSize", "", nil)
	b.Set(m.dualSize, ir.Sqrt(dual))
	b.Set(m.primalSize, ir.Sqrt(primal))
	b.If(ir.And(ir.Not(curved), ir.Less(zero, m.dualSize), ir.Less(zero, m.primalSize)), func() {
		b.Comment("With no curvature to go by, the duals are made as large as the unknowns.")
		factor := b.Let("factor", ir.Div(m.dualSize, m.primalSize))
		b.Do(m.Call("Rescale", ir.Out(m.metric), factor))
		for _, p := range m.parts {
			b.Set(p.common().natural, ir.Mul(factor, p.common().natural))
		}
		b.Set(m.primalSize, ir.Mul(m.primalSize, ir.Sqrt(factor)))
		b.Set(m.dualSize, m.primalSize)
	})
	return b.Func
}

// begin finds the first point, by a least squares fit in which every piece pulls towards its kink.
func (p *path) begin() *ir.Func {
	b := p.Func("begin", "finds a first point, well inside all bounds.")
	b.Func.Cold = true
	b.Set(p.x, zero)
	b.Do(p.Call("Linearize", p.x, p.gradientAtZero))
	for _, part := range p.parts {
		part.attract(b)
	}
	b.If(p.factor(b), func() { b.Do(p.Call("Solve", ir.Out(p.x), ir.I(refinements))) })
	p.locate(b)
	gap := ir.Mul(ir.F(1e-6), p.squaredNorm(b, "size", p.x))
	for _, part := range p.parts {
		gap = ir.Add(gap, part.misfit(b))
	}
	gap = b.Let("gap", gap)
	b.Set(p.pending, ir.Select(ir.Less(ir.F(1e-80), gap), gap, ir.F(1e-80)))
	if len(partsOf[*smooth](p.method)) > 0 {
		b.Comment("The fit gives the scale, but may lie far up the side of a smooth term.")
		b.Set(p.x, zero)
		p.locate(b)
	}
	mu := b.Let("mu", ir.Div(p.pending, p.pairs))
	for _, part := range p.parts {
		part.centre(b, mu)
	}
	b.Set(p.firstGap, p.pending)
	b.Set(p.level, one)
	b.Set(p.phase, following)
	b.Set(p.steps, ir.I(0))
	return b.Func
}
