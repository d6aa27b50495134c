package term

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// Term is one summand of the objective, g(u) = Scale f(u - Offset), where u is a
// sum of maps of blocks of x: Operator applied to Block, and those of Added. Its methods act on u.
type Term struct {
	Function
	Context *Context
	Spec    *spec.Term
	Shape   []ir.Expr // of u

	Block    int
	Operator operator.Product
	Added    operator.Sum // of other blocks, each at most once
	Shifted  bool         // all that is added is an intercept

	Lifted    *Term        // if the operator ends in a gather of groups: the term before that
	Bounded   *Term        // if f is an epigraph: the term that it bounds
	BoundMaps operator.Sum // and the maps that give its bound
	Absorbed  *Term        // if the operator has become part of f: the term before that

	Scale   ir.Expr // the weight, over the number of samples for a mean; valid in Tune
	Weights ir.Expr // of each element, for Formulas; else 1
	Offset  ir.Expr
}

// New returns a term of the spec, whose argument is the given sum.
func New(s *scope.Scope, t *spec.Term, argument operator.Sum) *Term {
	c := &Context{Scope: s, Term: t, Shape: s.Shape(t.Shape)}
	result := &Term{
		Context: c, Spec: t, Shape: c.Shape, Block: argument[0].Block, Operator: argument[0].Product,
		Weights: ir.F(1), Offset: ir.F(0),
	}
	if len(argument) > 1 {
		result.Added = argument[1:]
	}
	weight := s.Number(t.Weight, spec.NonNegative, "a weight")
	result.Function = Of(t).Define(c)
	result.Recession = result.impliedRecession()
	summands := c.Weights()
	if result.Each != nil {
		result.Weights = c.elementWeights()
		summands = result.Weights
	}
	result.Scale = s.Derive(s.Tune, result.Label()+"Scale", "the weight of each summand", ir.Div(weight, c.samples(summands)))
	if t.Offset != nil {
		result.Offset = s.Number(*t.Offset, spec.Real, "an offset")
	}
	if result.Constraint() {
		result.Floor = ir.F(0)
	}
	return result
}

// Maps returns all summands of u.
func (t *Term) Maps() operator.Sum {
	return append(operator.Sum{{Block: t.Block, Product: t.Operator}}, t.Added...)
}

// Direct reports whether u is a block itself.
func (t *Term) Direct() bool { return len(t.Operator) == 0 && t.Added == nil }

// Couples reports whether u reads several blocks, not counting an intercept.
func (t *Term) Couples() bool { return t.Added != nil && !t.Shifted }

// Summands returns t as each block alone would see it. An intercept stays with its block.
func (t *Term) Summands() (alone []*Term) {
	if !t.Couples() {
		return []*Term{t}
	}
	for _, m := range t.Maps() {
		part := *t
		part.Block, part.Operator, part.Added = m.Block, m.Product, nil
		alone = append(alone, &part)
	}
	return alone
}

// Matrix returns the matrix data that u is a product with, but for an intercept, or nil.
func (t *Term) Matrix() *operator.Matrix {
	if t.Couples() {
		return nil
	}
	return t.Operator.Matrix()
}

// HasMatrix reports whether any factor of u is matrix data.
func (t *Term) HasMatrix() bool {
	return slices.ContainsFunc(t.Maps(), func(m operator.Map) bool { return m.Product.HasMatrix() })
}

// SquaredDistance reports whether f is half the squared distance from a point.
func (t *Term) SquaredDistance() bool { return t.Each != nil && t.Each.Centre != nil }

// Ridge reports whether f is half the squared norm.
func (t *Term) Ridge() bool { return t.SquaredDistance() && t.Geometry&Radial != 0 }

// Linear reports whether f is linear. Its Slope then holds the coefficients.
func (t *Term) Linear() bool {
	return t.Each != nil && t.Each.Curvature != nil && ir.Is(t.Each.Curvature, 0)
}

// Softmax reports whether f is, by row, logsumexp(z) less one element.
func (t *Term) Softmax() bool { return t.Joint != nil && t.Joint.Classes != nil }

// Equality reports whether f is the constraint that z is one point.
func (t *Term) Equality() bool { return t.Lower != nil && t.Lower == t.Upper }

// Ranged reports whether f is a box whose data gives both bounds, which may then meet in places.
func (t *Term) Ranged() bool {
	return t.Lower != t.Upper && ir.LenOf(t.Lower) != nil && ir.LenOf(t.Upper) != nil
}

// Is reports whether t is of the given type. One that has absorbed its operator is of none.
// Only rewrites may ask: a method asks what a term can do.
func (t *Term) Is(d *Definition) bool {
	return t.Absorbed == nil && t.Bounded == nil && t.Spec.Kind == &d.TermKind
}

// Constraint reports whether f is 0 on a set and infinite outside.
func (t *Term) Constraint() bool {
	return t.Spec.Kind.Constraint || t.Joint != nil && t.Joint.Violation != nil
}

// HasGradient reports whether f is differentiable.
func (t *Term) HasGradient() bool {
	return t.Each != nil && t.Each.Slope != nil || t.Joint != nil && t.Joint.Gradient != nil
}

// HasProx reports whether the prox of f can be computed, though overlapping groups need Lift first.
func (t *Term) HasProx() bool {
	return t.Each != nil && t.Each.Prox != nil || t.Joint != nil && t.Joint.Prox != nil
}

// Label returns the type of t as the start of a variable's name.
func (t *Term) Label() string {
	label := ""
	for word := range strings.SplitSeq(t.Spec.Kind.Name, "_") {
		label += ir.Exported(word)
	}
	return ir.Unexported(label)
}

// String returns t in plain notation, as in "l1 * l1(D x)".
func (t *Term) String() string {
	if t.Lifted != nil {
		return t.Lifted.String()
	}
	if t.Absorbed != nil {
		return t.Absorbed.String()
	}
	if t.Bounded != nil {
		return t.Bounded.String() + " <= " + cmp.Or(t.origin().Bound, t.boundString())
	}
	var summands []string
	for i, m := range t.Maps() {
		if t.Spec.Kind.Implies != "" && i == 0 && len(m.Product) > 0 {
			m.Product = m.Product[:len(m.Product)-1]
		}
		if t.Shifted && i > 0 {
			m.Product = nil
		}
		summands = append(summands, m.Product.Of(t.Context.BlockName(m.Block)))
	}
	text := strings.Join(summands, " + ")
	if t.Spec.Offset != nil {
		text += " - " + scope.Describe(*t.Spec.Offset)
	}
	if text = cmp.Or(t.origin().Argument, text); t.Spec.Target != nil {
		text += ", " + scope.Describe(*t.Spec.Target)
	}
	for _, f := range t.Spec.Kind.Fields {
		if arg := t.Spec.Args[f.Name]; arg != nil && arg.Data != nil {
			text += fmt.Sprintf(", %s %s", f.Name, arg.Data.Name)
		} else if arg != nil && (f.Type == spec.ScalarField || f.Type == spec.ElementField) {
			text += fmt.Sprintf(", %s %s", f.Name, scope.Describe(arg.Number))
		}
	}
	if t.Spec.Weights != nil {
		text += ", weights " + scope.Describe(*t.Spec.Weights)
	}
	if text = t.Spec.Kind.Name + "(" + text + ")"; t.Spec.Mean {
		text = "mean " + text
	}
	if weight := scope.Describe(t.Spec.Weight); weight != "1" {
		text = weight + " * " + text
	}
	return text
}

// origin returns what t was made from, if it comes from a formula.
func (t *Term) origin() formula.Origin {
	s := t.Context.Spec
	if i := slices.Index(s.Terms, t.Spec); i >= 0 && s.Formulas != nil {
		return s.Formulas.Lowered.Origins[i]
	}
	return formula.Origin{}
}

// Lipschitz returns the Lipschitz constant of the gradient of g, or nil if there is none.
func (t *Term) Lipschitz() ir.Expr {
	if t.Smoothness == nil {
		return nil
	}
	return ir.Mul(t.Scale, t.Context.GreatestWeight(), t.Smoothness)
}

// StrongConvexity returns that of the whole term, as a function of its Block.
func (t *Term) StrongConvexity() ir.Expr {
	if t.Convexity == nil || !t.Direct() {
		return ir.F(0)
	}
	return ir.Mul(t.Scale, t.Context.LeastWeight(), t.Convexity)
}
