package term

import (
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// Term is one summand of the objective, g(Operator x + intercept), where
// g(u) = Scale f(u - Offset). Its methods act on u.
type Term struct {
	Function
	Context  *Context
	Spec     *spec.Term
	Operator operator.Product
	Shape    []ir.Expr // of u
	Shifted  bool      // the intercept is added to u
	Lifted   *Term     // if the operator ends in a gather of groups: the term before that
	Absorbed *Term     // if the operator has become part of f: the term before that

	Scale   ir.Expr // the weight, over the number of samples for a mean; valid in Tune
	Weights ir.Expr // of each element, for Formulas; else 1
	Offset  ir.Expr
}

// New returns a term of the spec.
func New(s *scope.Scope, t *spec.Term) *Term {
	c := &Context{Scope: s, Term: t, Shape: s.Shape(t.Shape)}
	i := slices.IndexFunc(definitions, func(d *Definition) bool { return &d.TermKind == t.Kind })
	result := &Term{
		Context: c, Spec: t, Operator: operator.New(s, t.Operator), Shape: c.Shape,
		Shifted: s.Spec.Variable.Intercept && t.Target != nil, Weights: ir.F(1), Offset: ir.F(0),
	}
	weight := s.Number(t.Weight, spec.NonNegative, "a weight")
	result.Function = definitions[i].Define(c)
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

// Lift returns t with its groups made disjoint by a gather.
func (t *Term) Lift() *Term {
	gather, g := t.Groups.Lift()
	lifted := *t
	lifted.Function, lifted.Shape, lifted.Lifted = g, gather.Out, t
	lifted.Operator = append(slices.Clone(t.Operator), gather)
	if ir.LenOf(t.Offset) != nil {
		b := t.Context.Prepare
		lifted.Offset = t.Context.Derived("gatheredOffset", "", gather.Out[0])
		scope.NewArray(gather.Out, lifted.Offset).Set(b, gather.Apply(b, "gathered", scope.NewArray(t.Shape, t.Offset)))
	}
	return &lifted
}

// Is reports whether t is of the given type. One that has absorbed its operator is of none.
func (t *Term) Is(d *Definition) bool { return t.Absorbed == nil && t.Spec.Kind == &d.TermKind }

// Direct reports whether u is x itself.
func (t *Term) Direct() bool { return len(t.Operator) == 0 && !t.Shifted }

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
	words := []string{}
	written := t.Spec.Operator
	if t.Spec.Kind.Implies != "" {
		written = written[:len(written)-1]
	}
	for _, op := range slices.Backward(written) {
		if op.Name != "" {
			words = append(words, op.Name)
		} else {
			words = append(words, op.Kind.Name)
		}
	}
	text := strings.Join(append(words, "x"), " ")
	if t.Shifted {
		text += " + intercept"
	}
	if t.Spec.Offset != nil {
		text += " - " + scope.Describe(*t.Spec.Offset)
	}
	if t.Spec.Target != nil {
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

// Lipschitz returns the Lipschitz constant of the gradient of g, or nil if there is none.
func (t *Term) Lipschitz() ir.Expr {
	if t.Smoothness == nil {
		return nil
	}
	return ir.Mul(t.Scale, t.Context.GreatestWeight(), t.Smoothness)
}

// StrongConvexity returns that of the whole term, as a function of x.
func (t *Term) StrongConvexity() ir.Expr {
	if t.Convexity == nil || !t.Direct() {
		return ir.F(0)
	}
	return ir.Mul(t.Scale, t.Context.LeastWeight(), t.Convexity)
}
