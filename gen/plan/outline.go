package plan

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// outline is what the choice of method goes by: structure and sizes, never names
// or values. A size that is not known is +Inf, so that a choice is safe for any.
type outline struct {
	*problem.Problem
	unknowns float64
	loss     *operator.Matrix // the data of a smooth term, if any
	rows     float64          // of all matrix data together
}

func describe(s *spec.Spec, hints scope.Hints) outline {
	o := outline{Problem: split(s, hints, problem.Absorbing)}
	o.unknowns = o.size(o.X.Size())
	for _, t := range o.Terms {
		for _, l := range t.Operator {
			if l.Matrix != nil {
				o.rows += o.size(scope.Product(l.Out))
			}
		}
	}
	if i := slices.IndexFunc(o.F, func(t *term.Term) bool { return t.Operator.Matrix() != nil }); i >= 0 {
		o.loss = o.F[i].Operator.Matrix()
	}
	return o
}

func (o outline) size(n ir.Expr) float64 {
	if value, known := o.Typical(n); known {
		return value
	}
	return math.Inf(1)
}

// banded reports whether x is a sequence in which every term couples near neighbours only.
func (o outline) banded() bool {
	return len(o.Spec.Variable.Shape) == 1 && !o.Spec.Variable.Intercept && !slices.ContainsFunc(o.Terms, func(t *term.Term) bool {
		return t.Each == nil || slices.ContainsFunc(t.Spec.Operator, func(op *spec.Operator) bool {
			return op.Kind == nil || op.Kind.Name != operator.Diff.Name
		})
	})
}

// factorisable reports whether systems with all the operators can be factored many times over.
func (o outline) factorisable() bool {
	const mostFlops, mostSparse = 2e10, 3e4
	if o.banded() {
		return true
	}
	if o.rows == 0 {
		return o.unknowns <= mostSparse && (len(o.Spec.Variable.Shape) == 1 || o.unknowns <= mostSparse/10)
	}
	order := min(o.unknowns, o.rows)
	return order*order*max(o.unknowns, o.rows) <= mostFlops
}
