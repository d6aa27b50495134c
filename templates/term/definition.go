// Package term holds the terms of the language, one in each file: how a term is
// written, its formulas, and its traits. Weights, offsets, operators, conjugates
// and vector code are added around them.
package term

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// Definition is one type of term.
type Definition struct {
	spec.TermKind
	Define func(c *Context) Function

	Loss   *Loss  // how path and predict score it, if it has a target
	Origin Origin // what path needs to know of it at z = 0
}

// The placeholders that Formulas are written in.
var (
	Z   = ir.NewLocal("z", ir.Float)   // the argument
	T   = ir.NewLocal("t", ir.Float)   // the multiple of f whose prox is wanted
	Tau = ir.NewLocal("tau", ir.Float) // the step of a dual prox
)

// Function is a convex function f, without its weight. It has either Each or Joint.
// Traits that are left out cost speed or a proven gap, never correctness.
type Function struct {
	Each  *Formulas
	Joint *Routines

	Smoothness ir.Expr // the Lipschitz constant of the gradient, valid in Tune; nil if there is none
	Convexity  ir.Expr // the strong convexity; nil for 0
	Floor      ir.Expr // no summand (with Joint: no value) is lower; nil if unknown, but 0 for a constraint
	// Radius bounds the l2 norm of any z with f(z) <= level.
	Radius       func(b *ir.Builder, level ir.Expr) ir.Expr
	RadiusInL1   bool    // Radius bounds the l1 norm too
	Lower, Upper ir.Expr // set if f is a box, and nothing else
	Zeros        bool    // the prox sets elements to exactly 0
	Groups       *Groups // set for a sum over groups
	Geometry     Geometry
	Partial      bool             // f is no constraint, but is infinite somewhere
	Hessian      *operator.Linear // set if f is z' Hessian z / 2; its Matrix is the data
	Round        bool             // f has no kinks but at 0 or on a round boundary
	Recession    Recession

	// ConeForm is for the method conic. It follows by itself for a box, a linear or squared term, and Pieces.
	ConeForm ConeForm
	// InteriorForm writes a term that has no Pieces for interior_point, given the kkt.Form of its argument.
	InteriorForm func(program Cones, t *Term, form ir.Expr) Dual

	// Multipliers turns a normal y of a constraint's set into the multipliers of the constraint as
	// its Formula states it, if those are not y itself. LowerMultipliers gives those of bounds from below within it.
	Multipliers, LowerMultipliers func(b *ir.Builder, y scope.Array) scope.Array
}

// Formulas give f as a sum over elements. They may read scalars, and Views of the argument's size.
type Formulas struct {
	Value     ir.Expr // f(Z); nil for a constraint
	Slope     ir.Expr // f'(Z), of a smooth term
	Curvature ir.Expr // f''(Z), or an element of the generalised second derivative
	Prox      ir.Expr // the prox of T f at Z
	DualProx  ir.Expr // the prox of Tau (T f)* at Z, where Moreau's identity would be slower
	Violation ir.Expr // of a constraint: how far Z lies outside, and at most 0 inside

	Pieces    []Piece // set if f is piecewise linear or quadratic: it is their sum
	Centre    ir.Expr // set if f is (Z - Centre)² / 2
	Saturates bool    // far out on one side, the curvature vanishes but the slope does not
}

// Routines give an f that is no sum over elements. They apply the term's weights themselves.
type Routines struct {
	Value    func(b *ir.Builder, z scope.Array) ir.Expr // nil for a constraint
	Gradient func(b *ir.Builder, z scope.Array) scope.Array
	Prox     func(b *ir.Builder, v scope.Array, t ir.Expr) scope.Array
	DualProx func(b *ir.Builder, v scope.Array, t, tau ir.Expr) scope.Array // optional
	// Least returns the least of g'z + t f(z), over symmetric z alone if so told, or -Inf.
	// It is set where that costs far less than the prox.
	Least     func(b *ir.Builder, g scope.Array, t ir.Expr, symmetric bool) ir.Expr
	Violation func(b *ir.Builder, z scope.Array) ir.Expr
	// ProxInMetric, which is optional, is Prox for the distance whose square is the sum of metric (z - v)².
	ProxInMetric func(b *ir.Builder, v scope.Array, t, metric ir.Expr) scope.Array
	// RowGradient, if f is a sum over rows, returns the gradient of summand i at the View z of that row.
	RowGradient func(b *ir.Builder, i, z ir.Expr) ir.Expr
	// Classes is set if f is, by row, logsumexp(z) less one element. It is the View of those elements' columns.
	Classes ir.Expr
	// Events is set if f is a partial likelihood of them. It then ignores a shift of all of z, and the
	// gradient plus this View gives the expected events, a diagonal that lies above the Hessian.
	Events ir.Expr
	// PerGroup is set if f is a sum over disjoint groups.
	PerGroup *PerGroup
}

// Overlap says whether groups share elements.
type Overlap uint8

// The answers.
const (
	Disjoint Overlap = iota
	Overlapping
	MayOverlap // only the data can tell; the prox then refuses groups that do
)

// Groups describes a sum of the l2 norms of groups.
type Groups struct {
	Overlap Overlap
	Layout  func() ir.Expr // the *groups.Layout, which Bind makes
	// Lift writes f as g(gather z), where g has disjoint groups.
	Lift func() (gather *operator.Linear, g Function)
	// Length and Stride are set if the groups are evenly spaced runs, of which the last may be shorter.
	Length, Stride ir.Expr
}

// definitions is filled while the package is initialised, and never changes after.
var definitions []*Definition

func register(d Definition) *Definition {
	definitions = append(definitions, &d)
	return &d
}

// Kinds returns the catalogue of terms, by name.
func Kinds() []*spec.TermKind {
	var kinds []*spec.TermKind
	for _, d := range definitions {
		kinds = append(kinds, &d.TermKind)
	}
	order.By(kinds, func(a, b *spec.TermKind) int { return cmp.Compare(a.Name, b.Name) })
	return kinds
}

var half, tiny = ir.F(0.5), ir.F(1e-300)

// within returns z clamped to a magnitude of limit, and beyond what that takes off.
func within(z, limit ir.Expr) ir.Expr { return ir.Clamp(z, ir.Neg(limit), limit) }
func beyond(z, limit ir.Expr) ir.Expr { return ir.Sub(z, within(z, limit)) }

// norm is the Radius of a function that is at least the l2 norm.
func norm(_ *ir.Builder, level ir.Expr) ir.Expr { return level }

// Find returns the type of term of that name, or nil. Of two that share a name, it is either.
func Find(name string) *Definition {
	if i := slices.IndexFunc(definitions, func(d *Definition) bool { return d.Name == name }); i >= 0 {
		return definitions[i]
	}
	return nil
}

// Of returns the type of a spec's term.
func Of(t *spec.Term) *Definition {
	return definitions[slices.IndexFunc(definitions, func(d *Definition) bool { return &d.TermKind == t.Kind })]
}
