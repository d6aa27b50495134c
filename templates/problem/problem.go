// Package problem is the objective as methods see it: F(x) + R(x) + H(Lx), where x is a list of blocks.
package problem

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Split assigns terms to the three parts of the objective.
type Split struct {
	F []*term.Term // used through their gradients
	R []*term.Term // act on a block itself; their proxes, applied in this order, give the prox of their sum
	H []*term.Term // used through their proxes, each behind its own operator

	Rules []string // what was done to get here, for explain
}

// Problem is a split objective, with the point that the stopping check judges.
//
// A method leaves its answer in X and Y, either all along or in Extract, and
// reads its start from them in Restart. Y is a subgradient of each term of H at
// its argument, as nearly as the method knows it.
type Problem struct {
	*scope.Scope
	Split
	Terms []*term.Term // as the spec lists them, before any rule

	X    scope.Vector // a block for each of Blocks
	Y    scope.Vector // a block for each term of H
	Best scope.Vector // the best X that was checked

	// HasIntercept says that X has two blocks, and that the second is only ever added to
	// every row of a loss's argument. Methods may centre the data against it.
	HasIntercept bool
}

// New returns the problem, with its state declared.
func New(s *scope.Scope, terms []*term.Term, split Split) *Problem {
	p := &Problem{Scope: s, Split: split, Terms: terms}
	p.HasIntercept = slices.ContainsFunc(terms, func(t *term.Term) bool { return t.Shifted })
	declareBlocks(p)
	program := s.Program
	for i, t := range split.H {
		block := scope.Block{Array: scope.Array{Shape: t.Shape}}
		if len(split.H) > 1 {
			block.Suffix = strconv.Itoa(i + 1)
		}
		block.Array = block.Like(s.State("y"+block.Suffix, "the dual of "+t.String(), block.Size()))
		p.Y, program.Duals = append(p.Y, block), append(program.Duals, ir.VarOf(block.Parts[0]))
	}

	// A pass is a product with the smooth part's data and its adjoint, or else with any operator.
	costly := split.F
	if !p.SmoothHasMatrix() {
		costly = slices.Concat(split.F, split.H)
	}
	for _, t := range costly {
		for _, m := range t.Maps() {
			for _, l := range m.Product {
				l.Costly = true
			}
		}
	}
	return p
}

// SmoothHasMatrix reports whether F reads matrix data, which then dominates the cost of a gradient.
func (p *Problem) SmoothHasMatrix() bool {
	return slices.ContainsFunc(p.F, (*term.Term).HasMatrix)
}

// SweepsDominate reports whether the work lies in element-wise loops, not in matrix products.
func (p *Problem) SweepsDominate() bool {
	return !slices.ContainsFunc(p.Terms, (*term.Term).HasMatrix)
}

// Argument returns the argument of t at x.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func (p *Problem) Argument(b *ir.Builder, t *term.Term, x scope.Vector) scope.Array {
	return t.Maps().Apply(b, "z", t.Shape, x)
}

// Pullback is the adjoint of Argument.
func (p *Problem) Pullback(b *ir.Builder, name string, t *term.Term, u scope.Array) scope.Vector {
	if !t.Direct() {
		u = u.Let(b, "u")
	}
	return t.Maps().Adjoint(b, name, p.X, u)
}

// Gradient returns the gradient of the sum of some smooth terms at x. It is a
// formula that may read x: Let it before x changes.
func (p *Problem) Gradient(b *ir.Builder, terms []*term.Term, x scope.Vector) scope.Vector {
	sum := p.X.Zero()
	for _, t := range terms {
		sum = sum.Plus(p.Pullback(b, "grad", t, t.Gradient(b, p.Argument(b, t, x))))
	}
	return sum
}

// Value returns the sum of some terms at x, without the constraints.
func (p *Problem) Value(b *ir.Builder, terms []*term.Term, x scope.Vector) ir.Expr {
	sum := ir.F(0)
	for _, t := range terms {
		if !t.Constraint() {
			sum = ir.Add(sum, t.Value(b, p.Argument(b, t, x)))
		}
	}
	return sum
}

// ValueAndGradient returns both for some smooth terms, with one application of each operator.
func (p *Problem) ValueAndGradient(b *ir.Builder, terms []*term.Term, x scope.Vector) (ir.Expr, scope.Vector) {
	value, gradient := ir.F(0), p.X.Zero()
	for _, t := range terms {
		z := p.Argument(b, t, x)
		value = ir.Add(value, t.Value(b, z))
		gradient = gradient.Plus(p.Pullback(b, "grad", t, t.Gradient(b, z)))
	}
	return value, gradient
}

// L returns the arguments of the terms of H at x.
func (p *Problem) L(b *ir.Builder, x scope.Vector) scope.Vector {
	return p.Y.Each(func(i int, _ scope.Array) scope.Array { return p.Argument(b, p.H[i], x) })
}

// LAdjoint returns L'y.
func (p *Problem) LAdjoint(b *ir.Builder, y scope.Vector) scope.Vector {
	sum := p.X.Zero()
	for i, t := range p.H {
		sum = sum.Plus(p.Pullback(b, "lty"+y[i].Suffix, t, y[i].Array))
	}
	return sum
}

// ProxR returns the prox of step R at v.
func (p *Problem) ProxR(b *ir.Builder, v scope.Vector, step ir.Expr) scope.Vector {
	return ProxOf(b, p.R, v, step)
}

// ProxOf applies the proxes of terms that act on a block itself, in order.
func ProxOf(b *ir.Builder, terms []*term.Term, v scope.Vector, step ir.Expr) scope.Vector {
	v = slices.Clone(v)
	for _, t := range terms {
		v[t.Block].Array = t.Prox(b, v[t.Block].Array, step)
	}
	return v
}

// DualProx returns the prox of tau H* at v.
func (p *Problem) DualProx(b *ir.Builder, v scope.Vector, tau ir.Expr) scope.Vector {
	return v.Each(func(i int, a scope.Array) scope.Array { return p.H[i].DualProx(b, a, tau) })
}

// LSquaredNorm bounds the squared norm of L, for use in Tune and later.
func (p *Problem) LSquaredNorm() ir.Expr {
	sum := ir.F(0)
	for _, t := range p.H {
		sum = ir.Add(sum, t.Maps().SquaredNorm())
	}
	return sum
}

// Smoothness bounds the Lipschitz constant of the gradient of some terms, for use
// in Tune and later. It is nil if a term has none.
func Smoothness(terms []*term.Term) ir.Expr {
	if RequireSmoothness(terms) != nil {
		return nil
	}
	sum := ir.F(0)
	for _, t := range terms {
		sum = ir.Add(sum, ir.Mul(t.Lipschitz(), t.Maps().SquaredNorm()))
	}
	return sum
}

// RequireSmoothness names a term whose gradient has no Lipschitz constant, if there is one.
func RequireSmoothness(terms []*term.Term) error {
	if i := slices.IndexFunc(terms, func(t *term.Term) bool { return t.Smoothness == nil }); i >= 0 {
		return fmt.Errorf("the gradient of %s has no Lipschitz constant", terms[i].Spec.Kind.Name)
	}
	return nil
}

// Convexity returns the strong convexity of the sum of some terms, in all blocks but an intercept.
func (p *Problem) Convexity(terms []*term.Term) ir.Expr {
	least := ir.Inf(1)
	for k := range p.Variables(p.X) {
		least = ir.Min(least, BlockConvexity(terms, k))
	}
	return least
}

// BlockConvexity returns the strong convexity in block k of the sum of some terms.
func BlockConvexity(terms []*term.Term, k int) ir.Expr {
	sum := ir.F(0)
	for _, t := range On(terms, k) {
		sum = ir.Add(sum, t.StrongConvexity())
	}
	return sum
}

// StorageEpsilon returns the relative rounding of stored vectors.
func (p *Problem) StorageEpsilon() float64 {
	if p.Elem == ir.Float32 {
		return 0x1p-23
	}
	return 0x1p-52
}

// RoundingOf returns how far rounding alone may move a computed objective value.
func (p *Problem) RoundingOf(value ir.Expr) ir.Expr {
	if p.Elem == ir.Float32 {
		return ir.Mul(ir.F(0x1p-21), ir.Abs(value))
	}
	return ir.Mul(ir.F(1e-12), ir.Abs(value))
}
