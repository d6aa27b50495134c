package system

import "github.com/proxgen/proxgen/gen/ir"

// Scales are the fields by which a method measures the unknowns. Tune sets them.
type Scales struct {
	Metric               ir.Expr // the scale of the diagonal of the matrix
	PrimalSize, DualSize ir.Expr // of the data, in the metric
}

// Rows is a block whose slope the method supplies.
type Rows struct {
	Block, Len ir.Expr
	Natural    ir.Expr // a field for the ratio of the scale of each row's dual to its own
	// Own returns the weights that the term itself suggests, or the literal 0.
	Own func(b *ir.Builder) ir.Expr
	// Demands returns, in the natural weights, the squared sizes of the duals that the
	// term allows, of the move from 0 that it asks for, and of the way to its nearest bound.
	Demands func(b *ir.Builder) (dual, primal, nearest ir.Expr)
}

// Balance finds the scales that make a method indifferent to the units of the data.
func (s *System) Balance(b *ir.Builder, gradientAtZero ir.Expr, blocks []Rows) Scales {
	zero := ir.F(0)
	scales := Scales{
		Vector(ir.Derived, "metric", "the scale of each unknown", s.Size),
		s.Derived("primalSize", "of the data, in the metric", nil), s.Derived("dualSize", "", nil),
	}
	own := make([]ir.Expr, len(blocks))
	for i, r := range blocks {
		own[i] = r.Own(b)
		b.Do(s.Call("Weigh", r.Block, Stored(b, "weights", r.Len, own[i])))
		b.Do(s.Call("Scale", r.Block, ir.F(1)))
	}
	curved := b.Get("curved", s.Call("Balance", ir.Out(scales.Metric)).Returning(ir.Bool))
	s.Spend(b, ir.F(0.5))
	dual, primal, nearest := b.Sum("gradientSquares", ir.Div(ir.Square(gradientAtZero), scales.Metric)), zero, ir.Inf(1)
	for i, r := range blocks {
		if b.Do(s.Call("Natural", ir.Out(r.Natural), r.Block)); !ir.Is(own[i], 0) {
			b.Set(r.Natural, ir.Select(ir.Less(ir.Mul(ir.F(1e-20), r.Natural), own[i]), own[i], r.Natural))
		}
		d, p, near := r.Demands(b)
		dual, primal, nearest = ir.Add(dual, d), ir.Add(primal, p), ir.Min(nearest, near)
	}
	b.Set(scales.DualSize, ir.Sqrt(dual))
	b.Set(scales.PrimalSize, ir.Sqrt(ir.Select(ir.And(ir.Less(nearest, ir.F(1e150)), ir.Equal(primal, zero)), nearest, primal)))
	b.If(ir.And(ir.Not(curved), ir.Less(zero, scales.DualSize), ir.Less(zero, scales.PrimalSize)), func() {
		b.Comment("With no curvature to go by, the duals are made as large as the unknowns.")
		factor := b.Let("factor", ir.Div(scales.DualSize, scales.PrimalSize))
		b.Do(s.Call("Rescale", ir.Out(scales.Metric), factor))
		for _, r := range blocks {
			b.Set(r.Natural, ir.Mul(factor, r.Natural))
		}
		b.Set(scales.PrimalSize, ir.Mul(scales.PrimalSize, ir.Sqrt(factor)))
		b.Set(scales.DualSize, scales.PrimalSize)
	})
	return scales
}

// SquaredNorm measures a vector of the unknowns in the metric.
func (s Scales) SquaredNorm(b *ir.Builder, name string, v ir.Expr) ir.Expr {
	return b.Sum(name, ir.Mul(s.Metric, ir.Square(v)))
}

// Conclude ends the solve at the next check, with the status of that name.
func (s *System) Conclude(b *ir.Builder, status string) {
	b.Do(ir.Method(s.Monitor, "Conclude", ir.Symbol{Pkg: ir.Runtime("solver"), Name: status}))
}
