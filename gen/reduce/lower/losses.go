package lower

import (
	"slices"

	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// isFit reports whether a is the residual of a linear model: matrix data times a variable, less observations.
func isFit(a affine) bool {
	return a.constant.Uniform() == nil && slices.ContainsFunc(a.pieces, hasMatrix)
}

func (l *lowering) absolute(x, weight *formula.Node) (*spec.Term, *formula.Node) {
	a, weight := l.withoutFactor(x, weight, 1, true)
	if isFit(a) { // as a loss it has an intercept, samples and a held-out error
		return l.pinball(a, l.Number(0.5)), l.Scale(2, weight)
	}
	return l.term(term.L1, a), weight
}

func (l *lowering) pinball(a affine, quantile *formula.Node) *spec.Term {
	t := l.term(term.Pinball, a)
	t.Args["quantile"] = l.arg(quantile)
	return t
}

func (l *lowering) squares(x, weight *formula.Node) (*spec.Term, *formula.Node) {
	if x.Op == formula.Maximum && len(x.Args) == 2 && x.X().Is(0) {
		z, labels := l.margin(x.Args[0])
		if z == nil { // pos(x) is pos(1 - b z) for the label -1
			z, labels = l.Sub(x.Args[0], l.Number(1)), l.Number(-1)
		}
		return l.against(term.SquaredHinge, l.affine(z), labels), weight
	}
	a, weight := l.withoutFactor(x, weight, 2, true)
	if a.constant.Is(0) {
		return l.term(term.SquaredL2, a), l.Scale(2, weight)
	}
	return l.term(term.LeastSquares, a), l.Scale(2, weight)
}

func (l *lowering) huber(x, threshold *formula.Node) *spec.Term {
	d, grouped := term.Huber, x.Op == formula.Norm && x.Args[1].Is(2) && threshold.Scalar()
	norm := x
	if grouped {
		d, x = term.HuberL2, x.Args[0]
	}
	a, _ := l.oriented(l.affine(x))
	t := l.term(d, a)
	if t.Args["delta"] = l.arg(threshold); grouped && !norm.Scalar() {
		t.Args["groups"] = l.groups(norm.Axes)
	}
	return t
}

// labelled returns z and b if x is -b * z, for an array b and an affine z.
func (l *lowering) labelled(x *formula.Node) (z, labels *formula.Node) {
	factor, z := l.factored(x)
	if factor.Uniform() != nil || !z.Affine {
		return nil, nil
	}
	return z, l.Neg(factor)
}

// margin returns z and b if x is 1 - b * z.
func (l *lowering) margin(x *formula.Node) (z, labels *formula.Node) {
	factor, x := l.factored(x)
	if x.Op != formula.Add || !factor.Is(1) && !factor.Is(-1) {
		return nil, nil
	}
	for i, one := range x.Args {
		if one.Is(factor.Value) {
			return l.labelled(l.Mul(factor, x.Args[1-i]))
		}
	}
	return nil, nil
}

func (l *lowering) logistic(x *formula.Node) *spec.Term {
	if z, labels := l.labelled(x); z != nil {
		return l.against(term.Logistic, l.affine(z), labels)
	}
	return l.term(term.Softplus, l.affine(x))
}

func (l *lowering) poisson(exp, weight, counts *formula.Node) *spec.Term {
	t := l.against(term.Poisson, l.affine(exp.X()), counts)
	t.Smooth = true
	l.weigh(t, weight)
	return t
}

// kinked returns the term for the greater of two things: pos(x), or the loss of a quantile.
func (l *lowering) kinked(f, weight *formula.Node) (*spec.Term, *formula.Node) {
	x, quantile := f.Args[0], l.Number(0)
	if !f.X().Is(0) {
		_, x = l.factored(x)
		x, quantile = l.Neg(x), l.quantileOf(f)
	} else if z, labels := l.margin(x); z != nil {
		return l.against(term.Hinge, l.affine(z), labels), weight
	} else if residual, epsilon := l.excess(x); residual != nil {
		a, _ := l.oriented(l.affine(residual))
		t := l.term(term.EpsilonInsensitive, a)
		t.Args["epsilon"] = l.arg(epsilon)
		return t, weight
	}
	a, sign := l.oriented(l.affine(x))
	if sign < 0 {
		quantile = l.Sub(l.Number(1), quantile)
	}
	return l.pinball(a, quantile), weight
}

// excess returns r and epsilon if x is abs(r) - epsilon, for a literal or param that is at least 0.
func (l *lowering) excess(x *formula.Node) (residual, epsilon *formula.Node) {
	if x.Op != formula.Add {
		return nil, nil
	}
	for i, magnitude := range x.Args {
		if other := x.Args[1-i].Uniform(); magnitude.Op == formula.Abs && other != nil && other.Value <= 0 {
			return magnitude.X(), l.Neg(other)
		}
	}
	return nil, nil
}
