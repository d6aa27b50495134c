package interior

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/term"
)

// smooth is a term with two derivatives that is not quadratic.
type smooth struct {
	*rows
	each             term.Element
	slope, curvature ir.Expr
	value            ir.Expr
}

func newSmooth(r *rows) *smooth {
	r.loss = true
	return &smooth{
		r, r.term.Run(ir.I(0), r.n), r.field(ir.Derived, "Slope", ""), r.field(ir.Derived, "Curvature", ""),
		r.m.Derived(r.term.Label()+"Value", "", nil),
	}
}

func (s *smooth) degree() ir.Expr { return ir.I(0) }

func (s *smooth) magnitudes(*ir.Builder) (dual, primal, nearest ir.Expr) {
	return zero, zero, ir.Inf(1)
}

func (s *smooth) modelForStart(b *ir.Builder) {
	s.model(b, s.natural, s.each.Slope(s.term.Offset), zero)
}

func (s *smooth) startingGap(*ir.Builder) ir.Expr { return zero }

func (s *smooth) centre(*ir.Builder, ir.Expr) {}

func (s *smooth) linearize(b *ir.Builder) (gap, value ir.Expr) {
	b.Set(s.slope, s.each.Slope(s.z))
	b.Set(s.curvature, s.each.Curvature(s.z))
	b.Set(s.value, s.sum(b, "value", s.each.Value(s.z)))
	s.model(b, s.curvature, s.slope, zero)
	return zero, s.value
}

func (s *smooth) predict(b *ir.Builder) affineStep { return affineStep{zero, zero, s.decrement(b)} }

func (s *smooth) decrement(b *ir.Builder) ir.Expr {
	return s.sum(b, "decrement", ir.Mul(s.curvature, ir.Square(s.dz)))
}

func (s *smooth) correct(b *ir.Builder, _, _ ir.Expr) { s.push(b, s.slope, zero) }

func (s *smooth) inverseStepLength(*ir.Builder) ir.Expr { return zero }

func (s *smooth) advance(*ir.Builder, ir.Expr) {}

// damp halves alpha until the smooth terms rise above their tangents by little
// more than their curvature foretold. With no other terms that is Armijo's rule.
func (m *writer) damp(b *ir.Builder, alpha, gap ir.Expr) {
	terms := partsOf[*smooth](m)
	if len(terms) == 0 {
		return
	}
	base, allowed := zero, ir.Mul(half, gap)
	for _, s := range terms {
		base = ir.Add(base, s.value, ir.Mul(ir.F(valueRounding), ir.Abs(s.value)))
		allowed = ir.Add(allowed, s.sum(b, "tangent", ir.Mul(s.slope, s.dz)), ir.Mul(ir.F(allowedCurvature), s.decrement(b)))
	}
	base, allowed = b.Let("base", base), b.Let("allowed", allowed)
	b.For("halvings", ir.I(0), ir.I(mostHalvings), func(ir.Expr) {
		value := zero
		for _, s := range terms {
			value = ir.Add(value, s.sum(b, "trial", s.each.Value(ir.Add(s.z, ir.Mul(alpha, s.dz)))))
		}
		b.If(ir.LessEq(value, ir.Add(base, ir.Mul(alpha, allowed))), b.Break)
		b.Set(alpha, ir.Mul(half, alpha))
	})
}

func partsOf[T part](m *writer) (list []T) {
	for _, p := range m.parts {
		if p, ok := p.(T); ok {
			list = append(list, p)
		}
	}
	return list
}
