package lower

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/gen/reduce/value"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// term returns a term of the argument a, with the weight 1. If its kind has a target, that is what a subtracts.
func (l *lowering) term(d *term.Definition, a affine) *spec.Term {
	t := value.NewTerm(d, a.constant.Shape, l.pos())
	if t.Maps = l.mapsOf(a); d.Target == spec.RealTarget {
		t.Target = new(l.Field(l.Neg(a.constant), l.pos()))
		a.constant = l.Number(0)
	}
	t.Offset, l.arguments[t] = l.offset(a), l.text(a)
	return t
}

// against returns a term whose target is no part of its argument.
func (l *lowering) against(d *term.Definition, a affine, target *formula.Node) *spec.Term {
	t := value.NewTerm(d, a.constant.Shape, l.pos())
	t.Maps, t.Offset, t.Target = l.mapsOf(a), l.offset(a), new(l.Field(target, l.pos()))
	if l.arguments[t] = l.text(a); d.Target == spec.TwoClasses {
		term.TakeLabelsLiterally(t)
	}
	return t
}

func (l *lowering) arg(n *formula.Node) *spec.Arg {
	if scalar := n.Uniform(); scalar != nil {
		n = l.tidy(scalar)
	}
	return &spec.Arg{Pos: l.pos(), Number: l.Field(n, l.pos())}
}

// function returns the term for the sum of weight times f, or times -f if f is concave.
func (l *lowering) function(f, weight *formula.Node) *spec.Term {
	var t *spec.Term
	switch {
	case f.Op == formula.Term:
		return l.catalogued(f, weight)
	case f.Op.ByElement():
		t, weight = l.byElement(f, weight)
	default:
		t, weight = l.byGroup(f, weight)
	}
	l.weigh(t, weight)
	return t
}

func (l *lowering) byElement(f, weight *formula.Node) (*spec.Term, *formula.Node) {
	x := f.Args[0]
	switch f.Op {
	case formula.Abs:
		return l.absolute(x, weight)
	case formula.Power:
		return l.power(x, f.Args[1], weight)
	case formula.Maximum:
		return l.kinked(f, weight)
	case formula.Huber:
		return l.huber(x, f.Args[1]), l.Scale(2, weight)
	case formula.Logistic:
		return l.logistic(x), weight
	case formula.Exp:
		return l.against(term.Poisson, l.affine(x), l.Number(0)), weight
	case formula.Log:
		return l.term(term.LogBarrier, l.affine(x)), weight
	case formula.Entr:
		return l.term(term.Entropy, l.affine(x)), weight
	case formula.KLDiv:
		if x.Constant {
			return l.against(term.PoissonIdentity, l.affine(f.X()), x), weight
		}
		return l.against(term.KL, l.affine(x), f.X()), weight
	}
	t := l.term(term.RelativeEntropy, l.affine(l.Stack(0, l.Broadcast(x, padded(f)), l.Broadcast(f.X(), padded(f)))))
	t.Args["groups"] = l.groups([]int{0})
	return t, weight
}

// padded returns the shape of x with at least one axis.
func padded(x *formula.Node) formula.Shape {
	if x.Scalar() {
		return formula.Shape{formula.Fixed(1)}
	}
	return x.Shape
}

func (l *lowering) power(x, p, weight *formula.Node) (*spec.Term, *formula.Node) {
	switch {
	case p.Is(2):
		return l.squares(x, weight)
	case p.Value < 1 || formula.Even(p):
	case x.Op == formula.Abs:
		x = x.X()
	case !formula.Nonnegative(x) && x.Affine:
		leave := l.within(nil, "this power is convex only where its argument is at least 0")
		l.box(x, l.Number(0), nil)
		leave()
	}
	t := l.term(term.Power, l.affine(x))
	t.Args["exponent"] = l.arg(p)
	return t, weight
}

// groups returns the field that makes a group of the elements along some axes.
func (l *lowering) groups(axes []int) *spec.Arg {
	if len(axes) == 1 {
		return &spec.Arg{Pos: l.pos(), Groups: spec.Groups{Form: spec.AxisGroups, Axis: axes[0]}}
	}
	return &spec.Arg{Pos: l.pos(), Groups: spec.Groups{Form: spec.AxesGroups, Axes: axes}}
}

func (l *lowering) byGroup(f, weight *formula.Node) (*spec.Term, *formula.Node) {
	x := f.Args[0]
	d, fields := value.TermOf(f)
	var a affine
	switch {
	case f.Op == formula.Max && x.Op == formula.Abs:
		if d, fields = term.LpNorm, map[string]*formula.Node{"p": l.Number(math.Inf(1))}; f.Scalar() {
			d, fields = term.Linf, nil
		}
		a, weight = l.withoutFactor(x.X(), weight, 1, false)
	case slices.Contains([]formula.Op{formula.Norm, formula.Nuclear, formula.SigmaMax}, f.Op):
		if d == term.L2 && !f.Scalar() {
			d = term.GroupL2
		}
		a, weight = l.withoutFactor(x, weight, 1, false)
	case f.Op == formula.QuadForm:
		a, weight = l.withoutFactor(x, l.Scale(2, weight), 2, false)
		t := l.term(term.Quadratic, a)
		t.Args["matrix"] = &spec.Arg{Pos: l.pos(), Data: l.Matrix(f.X())}
		return t, weight
	case f.Op == formula.QuadOverLin:
		a = l.affine(l.Concatenate(0, l.Flatten(f.X()), l.Flatten(x)))
	default:
		a = l.affine(x)
	}
	t := l.term(d, a)
	for name, field := range fields {
		t.Args[name] = l.arg(field)
	}
	if !f.Scalar() {
		t.Args["groups"] = l.groups(f.Axes)
	}
	return t, weight
}

// catalogued returns a term that a formula calls by its name.
func (l *lowering) catalogued(f, weight *formula.Node) *spec.Term {
	t, a := *l.spec.Formulas.Terms[f.Use], l.affine(f.X())
	if t.Kind == &term.TotalVariation.TermKind { // its gradient is already in the argument
		t.Kind, t.Args = &term.GroupL2.TermKind, spec.Args{"groups": l.groups([]int{0})}
	}
	t.Maps, t.Offset, t.Weight = l.mapsOf(a), l.offset(a), l.Field(l.tidy(weight), l.pos())
	l.arguments[&t] = l.text(a)
	return &t
}
