package lower

import (
	"cmp"
	"math"
	"slices"

	"github.com/proxgen/proxgen/gen/reduce/value"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// Each function here that adds a constraint returns its multipliers, as an expression that is linear in those of its terms.

func (l *lowering) constraints(named []*spec.Dual) {
	simplices := l.simplices()
	for i, k := range l.model.Constraints {
		l.place, l.why = k.Source, ""
		multipliers := simplices[i]
		if multipliers == nil {
			multipliers = l.constraint(k)
		}
		if k.Name == "" {
			continue
		}
		dual := *named[slices.IndexFunc(named, func(d *spec.Dual) bool { return d.Name == k.Name })]
		if k.Relation != formula.Member {
			dual.Shape = value.Shape(k.Sides[0].Shape)
		}
		for _, piece := range l.affine(multipliers).pieces {
			part := l.parts[l.root(piece).Use]
			part.Operator = l.operators(piece)
			dual.Sum = append(dual.Sum, part)
		}
		l.spec.Duals = append(l.spec.Duals, &dual)
	}
}

func (l *lowering) multipliers(t *spec.Term, side spec.Side, shape formula.Shape) *formula.Node {
	l.parts = append(l.parts, spec.DualPart{Term: t, Side: side})
	return l.Dual(len(l.parts)-1, shape)
}

func (l *lowering) constraint(k formula.Constraint) *formula.Node {
	sides := k.Sides
	switch k.Relation {
	case formula.Member:
		return l.multipliers(l.add(l.catalogued(sides[0], l.Number(1))), spec.WholeTerm, nil)
	case formula.Semidefinite:
		return l.semidefinite(sides[0])
	}
	if len(sides) == 3 && k.Relation == formula.Rising && sides[0].Constant && sides[2].Constant {
		return l.box(sides[1], sides[0], sides[2])
	}
	sum := l.Filled(sides[0].Shape, 0)
	for i, lesser := range sides[:len(sides)-1] {
		switch greater := sides[i+1]; {
		case lesser.Constant && greater.Constant:
			l.holds(l.Sub(greater, lesser), k.Relation)
		case k.Relation == formula.Equal:
			sum = l.box(l.Sub(lesser, greater), l.Number(0), l.Number(0))
		case len(sides) == 3 && i == 0:
			sum = l.Neg(l.inequality(l.Sub(lesser, greater)))
		default:
			sum = l.Add(sum, l.inequality(l.Sub(lesser, greater)))
		}
	}
	return sum
}

// holds has the solver check a link of a chain that has no variable.
func (l *lowering) holds(gap *formula.Node, relation formula.Relation) {
	a := formula.Assumption{Node: cmp.Or(gap.Uniform(), gap), Upper: math.Inf(1), Pos: l.place.Pos, Rule: l.place.String() + " needs " + gap.String() + " to be at least 0"}
	if relation == formula.Equal {
		a.Upper, a.Rule = 0, l.place.String()+" needs "+gap.String()+" to be 0"
	}
	l.model.Assumptions = append(l.model.Assumptions, a)
}

// inequality adds g <= 0 for a convex g.
func (l *lowering) inequality(g *formula.Node) *formula.Node {
	a := l.affine(g)
	for i, piece := range a.pieces {
		rest := l.negated(affine{slices.Delete(slices.Clone(a.pieces), i, i+1), a.constant})
		if multipliers := l.boundOn(piece, rest); multipliers != nil {
			return multipliers
		}
	}
	return l.box(g, nil, l.Number(0))
}

// boundOn adds piece <= bound as one term, if piece is a function or a weighted sum of one. Otherwise it returns nil.
func (l *lowering) boundOn(piece *formula.Node, bound affine) *formula.Node {
	shape := piece.Shape
	if piece.Scaled() && piece.X().Op == formula.Reshape || piece.Op == formula.Reshape {
		factor, reshape := l.factored(piece)
		piece = l.Mul(factor, reshape.X())
		bound = l.through(bound, func(x *formula.Node) *formula.Node { return l.Reshape(x, piece.Shape) })
	}
	weight, f := l.factored(piece)
	if y := l.set(f, weight, bound); y != nil {
		return l.Reshape(y, shape)
	}
	if f.Op == formula.Sum && f.Scalar() {
		inner, summand := l.factored(f.X())
		weight, f = l.Mul(weight, inner), summand
	}
	if !l.isSummand(f) || l.standIns[f.ID] != nil {
		return nil
	}
	if weight = l.Broadcast(weight, f.Shape); !f.Convex() {
		weight = l.Neg(weight)
	}
	return l.Reshape(l.multipliers(l.atMost(f, weight, bound), spec.WholeTerm, piece.Shape), shape)
}

// box adds lower <= x <= upper, where a bound that is nil is none. Its multipliers are the upper less the lower.
func (l *lowering) box(x, lower, upper *formula.Node) *formula.Node {
	t, k := l.boxTerm(x, lower, upper)
	if t.Kind == &term.Nonnegative.TermKind { // its multipliers are those of the lower bound
		k = -k
	}
	return l.Scale(1/k, l.multipliers(t, spec.WholeTerm, x.Shape))
}

// boxTerm returns the term of a box, whose argument is the part of x that varies, divided by k.
func (l *lowering) boxTerm(x, lower, upper *formula.Node) (t *spec.Term, k float64) {
	a := l.affine(x)
	equal := lower != nil && upper != nil && lower.ID == upper.ID
	if k = l.leading(a); len(a.pieces) > 1 || !hasLiteralFactor(a.pieces) {
		k = math.Copysign(1, k)
	}
	bounds := []*formula.Node{lower, upper}
	for i, bound := range bounds {
		if bound != nil {
			bounds[i] = l.Scale(1/k, l.Sub(bound, a.constant))
		}
	}
	if lower, upper = bounds[0], bounds[1]; k < 0 {
		lower, upper = upper, lower
	}
	a = l.times(l.Number(1/k), affine{a.pieces, l.Filled(x.Shape, 0)})
	if lower != nil && len(a.pieces) == 1 {
		l.bounded[a.pieces[0].ID] = true
	}
	if equal {
		t = l.term(term.Equal, a)
		t.Args["value"] = l.arg(upper)
		return l.add(t), k
	}
	if upper == nil && lower.Is(0) {
		return l.add(l.term(term.Nonnegative, a)), k
	}
	if t = l.term(term.Box, a); lower != nil {
		t.Args["lower"] = l.arg(lower)
	}
	if upper != nil {
		t.Args["upper"] = l.arg(upper)
	}
	return l.add(t), k
}

// hasLiteralFactor reports whether there is one piece, and dividing by its literal leaves it bare.
func hasLiteralFactor(pieces []*formula.Node) bool {
	return len(pieces) == 1 && pieces[0].Scaled() && pieces[0].Args[0].Op == formula.Number && literalOf(pieces[0])*(1/literalOf(pieces[0])) == 1
}

func (l *lowering) semidefinite(x *formula.Node) *formula.Node {
	a := l.affine(x)
	if len(a.pieces) == 1 {
		if factor, v := l.factored(a.pieces[0]); l.isSymmetric(v) && factor.Op == formula.Number {
			l.symmetric[v.ID] = false // the term sees to that
			a.constant = l.Symmetric(a.constant)
			return l.multipliers(l.add(l.term(term.PSD, a)), spec.WholeTerm, x.Shape)
		}
	}
	return l.multipliers(l.add(l.term(term.PSD, l.through(a, l.Symmetric))), spec.WholeTerm, x.Shape)
}

func (l *lowering) isSymmetric(n *formula.Node) bool {
	return slices.ContainsFunc(l.model.Variables, func(v formula.Unknown) bool { return v.ID == n.ID && v.Symmetric })
}
