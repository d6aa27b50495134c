package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// Cones is a cone program under construction, into which a term writes its cone form.
// A form is a kkt.Form from the program's unknowns to some rows.
type Cones interface {
	// Auxiliary adds n unknowns, and returns the place of the first.
	Auxiliary(n ir.Expr) (first ir.Expr)
	// Cost adds one unknown, times weight, to the objective.
	Cost(unknown, weight ir.Expr)
	// Bound adds the constraint that the n rows of form, less offset, lie from lower to upper. It returns their dual.
	Bound(form, n, lower, upper, offset ir.Expr) (dual ir.Expr)
	// SecondOrder adds a second-order cone for each group of the term's argument, or one for all of it.
	SecondOrder(form ir.Expr, use ConeUse, bound ir.Expr) Dual
}

// Dual computes the subgradient of a term at its argument, from the duals of its cone form.
type Dual func(b *ir.Builder) ir.Expr

// ConeUse says how a term rests on the second-order cone. The names are those of package cone.
type ConeUse string

// The uses.
const (
	ConeNorm  ConeUse = "Norm"  // the norm, times the bound, is added to the objective
	ConeBall  ConeUse = "Ball"  // the norm is at most the bound
	ConeWhole ConeUse = "Whole" // the first element bounds the norm of the others
)

// sumOfNorms is the InteriorForm of an l2 norm, and of a sum of them.
func sumOfNorms(program Cones, t *Term, form ir.Expr) Dual {
	return program.SecondOrder(form, ConeNorm, t.Scale)
}

// boundMagnitudes adds count auxiliaries that bound the magnitudes of t's argument in turn. It returns the first.
func boundMagnitudes(program Cones, t *Term, form, count ir.Expr) (first ir.Expr, dual Dual) {
	n, first, zero := scope.Product(t.Shape), program.Auxiliary(count), ir.F(0)
	below := program.Bound(operator.Form("Beside", form, first, count, ir.F(-1)), n, ir.Inf(-1), zero, t.Offset)
	above := program.Bound(operator.Form("Beside", form, first, count, ir.F(1)), n, zero, ir.Inf(1), t.Offset)
	return first, func(*ir.Builder) ir.Expr { return ir.Add(below, above) }
}
