package plan

import (
	"fmt"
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
	entries  float64          // of the same; sparse data counts as full unless its nonzeros are known
}

func describe(s *spec.Spec, hints scope.Hints) outline {
	o := outline{Problem: split(s, hints, wishes{style: problem.Absorbing, named: s.Method.Algorithm != spec.Auto})}
	o.unknowns = o.size(o.X.Size())
	for _, p := range o.products() {
		for _, l := range p {
			if l.Matrix == nil {
				continue
			}
			rows, perRow := o.size(scope.Product(l.Out)), o.size(l.Matrix.Cols)
			if nonzeros, known := hints.Nonzeros[l.Matrix.Spec.Name]; known && l.Matrix.Sparse && !math.IsInf(rows, 1) {
				perRow = float64(nonzeros) / max(o.size(l.Matrix.Rows), 1)
			}
			o.rows, o.entries = o.rows+rows, o.entries+rows*perRow
		}
	}
	if i := slices.IndexFunc(o.F, func(t *term.Term) bool { return t.Matrix() != nil }); i >= 0 {
		o.loss = o.F[i].Matrix()
	}
	return o
}

func (o outline) size(n ir.Expr) float64 {
	if value, known := o.Typical(n); known {
		return value
	}
	return math.Inf(1)
}

func (o outline) sized() bool { return !math.IsInf(o.unknowns+o.rows, 1) }

// sizes says what is known of them.
func (o outline) sizes() string {
	switch {
	case !o.sized():
		return "the sizes are not known, so the choice is one that is safe at any size; give `sizes` or the data for a faster one"
	case o.rows == 0:
		return fmt.Sprintf("there are %.0f unknowns, and no operator is matrix data", o.unknowns)
	}
	return fmt.Sprintf("there are %.0f unknowns, and the matrix data has %.0f rows and %.0f entries", o.unknowns, o.rows, o.entries)
}

// products returns the maps of all terms, but for an intercept's.
func (o outline) products() (all []operator.Product) {
	for _, t := range o.Terms {
		for _, part := range t.Summands() {
			all = append(all, part.Operator)
		}
	}
	return all
}

// sparsity returns that of the least sparse operator that is not matrix data.
func (o outline) sparsity() operator.Sparsity {
	least := operator.Banded
	for _, p := range o.products() {
		least = min(least, p.Sparsity())
	}
	return least
}

// sequential reports whether every block has one axis.
func (o outline) sequential() bool {
	return !slices.ContainsFunc(o.Blocks, func(b *spec.Block) bool { return len(b.Shape) > 1 })
}

// banded reports whether x is a sequence in which every term couples near neighbours only.
func (o outline) banded() bool {
	return len(o.X) == 1 && o.sequential() && o.rows == 0 && o.sparsity() == operator.Banded &&
		!slices.ContainsFunc(o.Terms, func(t *term.Term) bool { return t.Each == nil && t.Geometry&term.Ordinal == 0 })
}

// separable reports whether R splits into coordinates or disjoint groups of them.
func (o outline) separable() bool {
	return !slices.ContainsFunc(o.R, func(t *term.Term) bool { return t.Each == nil && t.Groups == nil })
}

// round reports whether R is a Euclidean norm, ball or cone.
func (o outline) round() bool {
	return len(o.R) == 1 && o.R[0].Round
}

func (o outline) hasQuadratic() bool {
	return slices.ContainsFunc(o.F, func(t *term.Term) bool { return t.Hessian != nil })
}

// kinkedData reports whether a term that is not smooth reads matrix data, as in a linear program.
func (o outline) kinkedData() bool {
	return slices.ContainsFunc(o.H, (*term.Term).HasMatrix)
}

// factorWork returns the most flops that it takes to form and factorise one Newton system.
func (o outline) factorWork() float64 {
	const scattered = 20       // how much slower a flop is in sparse code
	const mostWrittenOut = 8e6 // entries of an operator that interior_point stores as a matrix
	if !o.sized() {
		return math.Inf(1)
	}
	order, longer := min(o.unknowns, o.rows), max(o.unknowns, o.rows)
	if o.rows == 0 || o.hasQuadratic() || o.sparsity() < operator.Grid {
		order = o.unknowns // a graph or a transform may fill the factor in
	}
	forming := min(order*order*longer, scattered*o.entries*o.entries/max(longer, 1))
	if o.sparsity() < operator.Local {
		if o.unknowns*longer > mostWrittenOut { // the other operators may have to be written out in full
			return math.Inf(1)
		}
		if o.rows == 0 && !o.hasQuadratic() {
			forming = scattered * order * order * order
		}
	}
	return forming + order*order*order/3
}
