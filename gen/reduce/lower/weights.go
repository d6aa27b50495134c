package lower

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// monomial is a constant scalar as a number times whole powers of what is no product.
type monomial struct {
	literal float64
	powers  []power
}

type power struct {
	base     *formula.Node
	exponent int
}

// mostFactors keeps a product whose factors are shared from expanding without bound.
const mostFactors = 64

// include multiplies m by n, or with an exponent of -1 divides it.
func (l *lowering) include(m *monomial, n *formula.Node, exponent int, budget *int) {
	*budget--
	switch {
	case n.Op == formula.Number:
		m.literal *= math.Pow(n.Value, float64(exponent))
		return
	case *budget < 0:
	case n.Op == formula.Mul:
		l.include(m, n.Args[0], exponent, budget)
		l.include(m, n.X(), exponent, budget)
		return
	case n.Op == formula.Reciprocal:
		l.include(m, n.X(), -exponent, budget)
		return
	case n.Op == formula.SizeOf && len(n.Size) == 1 && (n.Size[0].Times != 1 || len(n.Size[0].Factors) > 1):
		m.literal *= math.Pow(float64(n.Size[0].Times), float64(exponent))
		for _, f := range n.Size[0].Factors {
			l.include(m, l.SizeOf(formula.Size{{Times: 1, Factors: []formula.Factor{f}}}), exponent, budget)
		}
		return
	}
	if i := slices.IndexFunc(m.powers, func(p power) bool { return p.base.ID == n.ID }); i >= 0 {
		m.powers[i].exponent += exponent
	} else {
		m.powers = append(m.powers, power{n, exponent})
	}
}

func (l *lowering) monomialOf(n *formula.Node) monomial {
	m := monomial{literal: 1}
	l.include(&m, n, 1, new(mostFactors))
	m.powers = slices.DeleteFunc(m.powers, func(p power) bool { return p.exponent == 0 })
	order.By(m.powers, func(p, q power) int { return p.base.ID - q.base.ID })
	return m
}

// tidy returns a constant scalar with its common factors cancelled, so that l2 / 2 * 2 is the param l2.
func (l *lowering) tidy(n *formula.Node) *formula.Node {
	m := l.monomialOf(n)
	above, below := l.Number(1), l.Number(1)
	for _, p := range m.powers {
		for range p.exponent {
			above = l.Mul(above, p.base)
		}
		for range -p.exponent {
			below = l.Mul(below, p.base)
		}
	}
	return l.Scale(m.literal, l.Div(above, below))
}

// weigh gives t a weight for each summand, which is at least 0. In the objective, one over their number makes t a mean.
func (l *lowering) weigh(t *spec.Term, weight *formula.Node) {
	scale := weight.Uniform()
	if scale == nil {
		scale = l.Number(1)
		// A factor stays apart only if its sign is plain, since each of the two must be at least 0.
		if weight.Scaled() && l.surelyNonnegative(weight.Args[0]) && (!weight.Args[0].Tuned || l.surelyNonnegative(weight.X())) {
			scale, weight = weight.Args[0], weight.X()
		}
		if t.Kind.Summands == spec.EachGroup {
			weight = l.Flatten(weight)
		}
		t.Weights = &spec.Number{Pos: l.pos(), Data: l.Array(weight)}
	} else if !l.bounding && t.Target != nil {
		total := l.Mul(l.SizeOf(weight.Shape.Count()), scale)
		sum, mean := l.monomialOf(scale), l.monomialOf(total)
		_, fixed := weight.Shape.Count().Fixed()
		const rounding = 1e-15
		if fixed && math.Abs(mean.literal-1) < rounding && sum.literal != 1 {
			total, t.Mean = l.Scale(1/mean.literal, total), true
		}
		if t.Mean = t.Mean || len(mean.powers) < len(sum.powers); t.Mean {
			scale = total
		}
	}
	t.Weight = l.Field(l.tidy(scale), l.pos())
}

// surelyNonnegative reports whether a constant is at least 0 by its form, or by what the solver checks.
func (l *lowering) surelyNonnegative(n *formula.Node) bool {
	for n.Op == formula.Broadcast || n.Op == formula.Reshape {
		n = n.X()
	}
	if l.nonnegative == nil {
		l.nonnegative = map[int]bool{}
		for _, a := range l.model.Assumptions {
			l.nonnegative[a.Node.ID] = l.nonnegative[a.Node.ID] || a.Lower >= 0
		}
	}
	if _, known := l.nonnegative[n.ID]; !known {
		l.nonnegative[n.ID] = formula.Nonnegative(n) || (n.Op == formula.Mul || n.Op == formula.Reciprocal) && l.surelyNonnegative(n.Args[0]) && l.surelyNonnegative(n.X())
	}
	return l.nonnegative[n.ID]
}

// magnitude returns the absolute value of a constant to the power 1 or 2.
func (l *lowering) magnitude(n *formula.Node, degree float64) *formula.Node {
	switch {
	case n.Scaled():
		return l.Mul(l.magnitude(n.Args[0], degree), l.magnitude(n.X(), degree))
	case n.Op == formula.Reciprocal:
		return l.Function(formula.Reciprocal, l.magnitude(n.X(), degree))
	case degree == 2 && n.Op == formula.Power && n.Args[1].Is(0.5) && l.surelyNonnegative(n.Args[0]):
		return n.Args[0]
	case degree == 2:
		return l.Function(formula.Power, n, l.Number(2))
	case l.surelyNonnegative(n):
		return n
	}
	return l.Function(formula.Abs, n)
}

// withoutFactor returns the argument of a function with f(k x) = abs(k)^degree f(x), without the factors that
// it can give to the weight, and that weight. Unless f acts by element, only a scalar can go.
func (l *lowering) withoutFactor(x, weight *formula.Node, degree float64, byElement bool) (affine, *formula.Node) {
	peel := func(x *formula.Node) *formula.Node {
		for ; x.Op == formula.Mul && (byElement || x.Scaled()); x = x.X() {
			weight = l.Mul(l.magnitude(x.Args[0], degree), weight)
		}
		return x
	}
	a := l.affine(peel(x))
	if len(a.pieces) == 1 && a.constant.Is(0) {
		a.pieces = []*formula.Node{peel(a.pieces[0])}
	}
	if byElement && len(a.pieces) > 0 { // the order of the elements does not matter, so the first piece keeps its own
		if _, first := l.factored(a.pieces[0]); first.Op == formula.Transpose {
			back := func(x *formula.Node) *formula.Node { return l.Transpose(x, formula.Inverse(first.Axes)) }
			a, weight = l.through(a, back), back(weight)
		}
	}
	if k := l.leading(a); math.Abs(k) != 1 && !slices.ContainsFunc(a.pieces, func(piece *formula.Node) bool { return math.Abs(literalOf(piece)) != math.Abs(k) }) {
		a, weight = l.times(l.Number(1/k), a), l.Scale(math.Pow(math.Abs(k), degree), weight)
	}
	a, _ = l.oriented(a)
	return a, weight
}
