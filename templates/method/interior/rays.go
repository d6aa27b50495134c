package interior

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// constraint is a part whose rows must lie in a set.
type constraint interface {
	// separate returns its dual, and the greatest product of that with a point of the set.
	separate(b *ir.Builder) (dual, support ir.Expr)
	// outside returns the squared distance of the rows from the set, in their natural weights.
	outside(b *ir.Builder) ir.Expr
}

// rays returns the search for a proof that there is no solution, or nil if there always is one.
// The proofs are those of Farkas' lemma, read off the duals and the last step.
func (m *writer) rays() *ir.Func {
	constraints := slices.DeleteFunc(slices.Clone(m.parts), func(p part) bool { return !p.common().term.Constraint() })
	linear := m.HasLinear()
	if len(constraints) == 0 && !linear {
		return nil
	}
	b := m.Func("seekRay", "looks for a proof that the problem is infeasible or unbounded.")
	b.Func.Cold = true
	size := b.Let("size", ir.Sqrt(m.SquaredNorm(b, "squares", m.x)))
	if len(constraints) > 0 {
		m.infeasible(b, constraints, size)
	}
	if linear {
		m.unbounded(b, constraints, size)
	}
	return b.Func
}

func (m *writer) infeasible(b *ir.Builder, constraints []part, size ir.Expr) {
	normal, support, squares := b.Temp("normal", m.Size), zero, zero
	b.Set(normal, zero)
	for _, p := range constraints {
		r := p.common()
		dual, highest := p.(constraint).separate(b)
		dual = r.stored(b, "dual", dual)
		b.Do(m.Call("AddAdjoint", ir.Out(normal), r.block, dual))
		support, squares = ir.Add(support, highest), ir.Add(squares, r.sum(b, "dualSquares", ir.Div(ir.Square(dual), r.natural)))
	}
	b.If(m.Infeasible(b, normal, support, squares, size), func() {
		m.Conclude(b, "Infeasible")
		b.Return()
	})
}

// receding is a part that can tell what becomes of it far along the last step.
type receding interface {
	// recede returns its final slope, and the square of how far the step is from one along which that is finite.
	recede(b *ir.Builder) (slope, defect ir.Expr)
}

func (m *writer) unbounded(b *ir.Builder, constraints []part, size ir.Expr) {
	slope := b.Sum("slope", ir.Mul(m.gradientAtZero, m.dx))
	defect := ir.Abs(b.Get("curvature", m.Call("Curve", ir.Out(b.Temp("curved", m.Size)), m.dx)))
	for _, p := range m.parts {
		s, d := p.(receding).recede(b)
		slope, defect = ir.Add(slope, s), ir.Add(defect, d)
	}
	b.If(m.Endless(b, m.dx, slope, defect), func() {
		m.locate(b)
		outside := zero
		for _, p := range constraints {
			outside = ir.Add(outside, p.(constraint).outside(b))
		}
		b.If(m.Feasible(outside, size), func() { m.Conclude(b, "Unbounded") })
	})
}

func (k *kinked) separate(b *ir.Builder) (dual, support ir.Expr) {
	return k.dual(), k.sum(b, "support", k.total(func(p *piece) ir.Expr { return ir.Mul(p.y, p.Kink) }))
}

// beyond returns the weighted square of the part of v that meets no finite bound on the dual.
func (k *kinked) beyond(p *piece, v ir.Expr) ir.Expr {
	switch {
	case p.Lower != nil:
		return zero
	case p.Sign != nil:
		v = ir.Max(ir.Mul(p.Sign, v), zero)
	}
	return ir.Mul(k.natural, ir.Square(v))
}

func (k *kinked) outside(b *ir.Builder) ir.Expr {
	return k.sum(b, "outside", k.total(func(p *piece) ir.Expr { return k.beyond(p, k.excess(p)) }))
}

func (k *kinked) recede(b *ir.Builder) (slope, defect ir.Expr) {
	slope = k.sum(b, "slopes", k.total(func(p *piece) ir.Expr {
		if p.Lower == nil {
			return zero
		}
		return ir.Max(ir.Mul(p.Lower, k.dz), ir.Mul(p.Upper, k.dz))
	}))
	return slope, k.sum(b, "defect", k.total(func(p *piece) ir.Expr {
		return ir.Select(ir.Less(ir.Abs(p.Kink), ir.F(infiniteBound)), k.beyond(p, k.dz), zero)
	}))
}

func (s *smooth) recede(b *ir.Builder) (slope, defect ir.Expr) {
	return zero, s.sum(b, "defect", ir.Mul(s.natural, ir.Square(s.dz)))
}
