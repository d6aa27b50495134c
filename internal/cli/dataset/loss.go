package dataset

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// LossTerm returns the loss of a linear model: the only term with a target, if
// that is data and its operator is a matrix of samples. Other specs give nil.
func LossTerm(s *spec.Spec) *spec.Term {
	losses := slices.DeleteFunc(slices.Clone(s.Terms), func(t *spec.Term) bool { return t.Target == nil })
	if len(losses) != 1 {
		return nil
	}
	if t := losses[0]; t.Target.Data != nil && len(t.Operator) == 1 && t.Operator[0].Matrix != nil {
		return t
	}
	return nil
}

// traits returns what the file of a loss says of it.
func traits(loss *spec.Term) *term.Loss { return cmp.Or(term.Of(loss).Loss, new(term.Loss)) }

// HasConstant reports whether a linear model is free to shift all its scores alike.
func HasConstant(s *spec.Spec) bool { return s.Variable.Intercept || traits(LossTerm(s)).Censored }

// Uses reports whether a term reads d.
func Uses(t *spec.Term, d *spec.Data) bool {
	return uses(t.Args, t.Operator, d) ||
		slices.ContainsFunc([]*spec.Number{t.Offset, t.Target, t.Weights}, func(n *spec.Number) bool { return n != nil && n.Data == d })
}

func uses(args spec.Args, product []*spec.Operator, d *spec.Data) bool {
	for _, op := range product {
		if op.Matrix == d || uses(op.Args, nil, d) {
			return true
		}
	}
	for _, arg := range args {
		if arg.Data == d || arg.Number.Data == d || slices.ContainsFunc(arg.Numbers, func(n spec.Number) bool { return n.Data == d }) {
			return true
		}
		for _, inner := range arg.Operators {
			if uses(nil, inner, d) {
				return true
			}
		}
	}
	return false
}

// onlyInLoss reports whether d is the matrix of a linear model, and nothing else.
func onlyInLoss(s *spec.Spec, d *spec.Data) bool {
	loss := LossTerm(s)
	return loss != nil && loss.Operator[0].Matrix == d && !uses(loss.Args, nil, d) &&
		!slices.ContainsFunc(s.Terms, func(t *spec.Term) bool { return t != loss && Uses(t, d) })
}

// Unpenalised reports whether s is a linear model whose other terms all have the weight 0.
// A param that is not in fixed may take any value.
func Unpenalised(s *spec.Spec, fixed map[*spec.Param]float64) bool {
	loss := LossTerm(s)
	return loss != nil && !slices.ContainsFunc(s.Terms, func(t *spec.Term) bool {
		weight, known := t.Weight.Literal, true
		if t.Weight.Param != nil {
			weight, known = fixed[t.Weight.Param]
		}
		return t != loss && (t.Kind.Constraint || !known || weight != 0)
	})
}
