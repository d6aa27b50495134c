package interior

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/system"
)

// balance finds the scales that make the method indifferent to the units of the data.
func (m *writer) balance() *ir.Func {
	b := m.Func("balance", "finds a scale for each unknown and each row.")
	b.Func.Cold = true
	for _, set := range m.settings {
		set(b)
	}
	value := zero
	for _, t := range m.Quadratics {
		value = ir.Add(value, t.Value(b, m.Argument(b, t, m.X.Zero())))
	}
	m.valueAtZero = m.Derive(b, "valueAtZero", "of the quadratic terms", value)
	blocks := make([]system.Rows, len(m.parts))
	for i, p := range m.parts {
		r := p.common()
		blocks[i] = system.Rows{Block: r.block, Len: r.n, Natural: r.natural, Own: r.ownWeights, Demands: p.magnitudes}
	}
	m.Scales = m.Balance(b, m.gradientAtZero, blocks)
	return b.Func
}

// begin finds the first point, by a least squares fit in which every piece pulls towards its kink.
func (p *path) begin() *ir.Func {
	w := p.w
	b := w.Func("begin", "finds a first point, well inside all bounds.")
	b.Func.Cold = true
	b.Set(w.x, zero)
	b.Do(w.Call("Linearize", w.x, w.gradientAtZero))
	for _, part := range w.parts {
		part.modelForStart(b)
	}
	b.If(w.factor(b), func() { b.Do(w.Call("Solve", ir.Out(w.x))) })
	w.locate(b)
	gap := ir.Mul(ir.F(startingGapShare), w.SquaredNorm(b, "size", w.x))
	for _, part := range w.parts {
		gap = ir.Add(gap, part.startingGap(b))
	}
	gap = b.Let("gap", gap)
	b.Set(p.infeasibility, ir.Select(ir.Less(ir.F(leastStartingGap), gap), gap, ir.F(leastStartingGap)))
	if len(partsOf[*smooth](p.w)) > 0 {
		b.Comment("The fit gives the scale, but may lie far up the side of a smooth term.")
		b.Set(w.x, zero)
		w.locate(b)
	}
	mu := b.Let("mu", ir.Div(p.infeasibility, p.degree))
	for _, part := range w.parts {
		part.centre(b, mu)
	}
	b.Set(w.firstGap, p.infeasibility)
	b.Set(w.level, one)
	b.Set(w.phase, following)
	b.Set(w.steps, ir.I(0))
	return b.Func
}
