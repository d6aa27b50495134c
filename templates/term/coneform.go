package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// ConeForm writes f(z) with linear and quadratic pieces and cones. It adds the constraints to m.
type ConeForm func(m *coneform.Model, z coneform.Affine) coneform.Value

// coneForm returns the cone form that f states, or that follows from its other traits, or nil.
func (f *Function) coneForm() ConeForm {
	switch {
	case f.ConeForm != nil:
		return f.ConeForm
	case f.Lower != nil:
		return set(func(m *coneform.Model, z coneform.Affine) { m.Between(z, f.Lower, f.Upper) })
	case f.Each == nil:
		return nil
	case f.Each.Centre != nil:
		return func(_ *coneform.Model, z coneform.Affine) coneform.Value {
			return coneform.Value{Squares: z.Shift(ir.Neg(f.Each.Centre))}
		}
	case f.Each.Curvature != nil && ir.Is(f.Each.Curvature, 0):
		return linear(func(_ *coneform.Model, z coneform.Affine) coneform.Affine { return z.Times(f.Each.Slope) })
	case f.Each.Pieces != nil:
		return func(m *coneform.Model, z coneform.Affine) coneform.Value { return writePieces(m, z, f.Each.Pieces) }
	}
	return nil
}

// linear is the ConeForm whose value is one linear function for each summand.
func linear(write func(m *coneform.Model, z coneform.Affine) coneform.Affine) ConeForm {
	return func(m *coneform.Model, z coneform.Affine) coneform.Value { return coneform.Value{Linear: write(m, z)} }
}

// bounding is the ConeForm whose value is a new unknown t for each element, which write ties to z.
func bounding(name string, write func(m *coneform.Model, z, t coneform.Affine)) ConeForm {
	return linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
		t := m.Like(name, z)
		write(m, z, t)
		return t
	})
}

// set is the ConeForm of a constraint.
func set(write func(m *coneform.Model, z coneform.Affine)) ConeForm {
	return func(m *coneform.Model, z coneform.Affine) coneform.Value {
		write(m, z)
		return coneform.Value{}
	}
}

// writePieces parts the distance from each kink into a soft share, which costs its
// square, and a rest, which costs the lower slope, and the upper one where it is positive.
func writePieces(m *coneform.Model, z coneform.Affine, pieces []Piece) (v coneform.Value) {
	var squares []coneform.Affine
	for _, p := range pieces {
		rest := z.Shift(ir.Neg(p.Kink))
		if !ir.Is(p.Softness, 0) {
			soft := m.Like("soft", z)
			squares, rest = append(squares, soft), rest.Minus(soft.Times(ir.Sqrt(p.Softness)))
		}
		switch {
		case p.Lower != nil:
			rest = rest.Named("rest")
			above := positivePart(m, rest)
			if v.Linear = v.Linear.Plus(above.Times(ir.Sub(p.Upper, p.Lower))); !ir.Is(p.Lower, 0) {
				v.Linear = v.Linear.Plus(rest.Times(p.Lower))
			}
		case p.Sign != nil:
			m.Nonnegative(rest.Times(ir.Neg(p.Sign)))
		default:
			m.Between(rest, ir.F(0), ir.F(0))
		}
	}
	for i, soft := range squares {
		if i == 0 {
			v.Squares = soft
		} else {
			v.Linear = v.Linear.Plus(halfSquares(m, soft))
		}
	}
	return v
}

// positivePart returns unknowns that are at least the rows of z, and at least 0.
func positivePart(m *coneform.Model, z coneform.Affine) coneform.Affine {
	above := m.Like("above", z)
	m.Nonnegative(above)
	m.AtMost(z, above)
	return above
}

// halfSquares returns an unknown for each group that is at least half the sum of its squares.
func halfSquares(m *coneform.Model, groups coneform.Affine) coneform.Affine {
	groups = groups.Named("squared")
	squares := m.Auxiliary("squares", groups.Groups())
	m.Rotated(squares, m.Ones(squares), groups)
	return squares
}

// HasConeForm reports whether Describe can write t.
func (t *Term) HasConeForm() bool {
	if t.Bounded != nil {
		return t.Bounded.coneForm() != nil
	}
	return t.Hessian != nil || t.coneForm() != nil
}

// Describe adds t to a cone program, given its argument u.
func (t *Term) Describe(m *coneform.Model, u coneform.Affine, operators *operator.Describer) {
	z := u.Shift(ir.Neg(t.Offset)).Named("centred")
	if t.Hessian != nil {
		m.MinimizeProduct(z, operators.Apply(operator.Product{t.Hessian}, z, scope.Product(t.Shape)).Times(t.Scale))
		return
	}
	v := t.coneForm()(m, z)
	if !v.Linear.Absent() {
		m.Minimize(v.Linear.Times(t.summandWeights(v)))
	}
	if !v.Squares.Absent() {
		squared := v.Squares.Named("squared")
		m.MinimizeProduct(squared, squared.Weigh(t.summandWeights(v)))
	}
}

// summandWeights returns the factor of each summand of a value.
func (t *Term) summandWeights(v coneform.Value) ir.Expr {
	if given := t.Context.Weights(); t.Each == nil && given != nil && !v.Weighted {
		return ir.Mul(t.Scale, given)
	}
	return ir.Mul(t.Scale, t.Weights)
}
