// Package problem is the objective as methods see it, F(x) + R(x) + H(Lx), and
// the stopping check that all methods share.
package problem

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Split assigns terms to the three parts of the objective.
type Split struct {
	F []*term.Term // used through their gradients
	R []*term.Term // act on x itself; their proxes, applied in this order, give the prox of their sum
	H []*term.Term // used through their proxes, each behind its own operator

	Rules []string // what was done to get here, for explain
}

// Style is the kind of split that a method wants.
type Style uint8

// The styles.
const (
	// Absorbing puts all that it can into R, operators included.
	Absorbing Style = iota
	// KeepOperators merges only terms on x itself, so that a primal-dual method has its L.
	KeepOperators
	// TwoProxes keeps two terms on x apart, as R and H, and merges only if there are more.
	TwoProxes
)

// Problem is a split objective, with the point that the stopping check judges.
//
// A method leaves its answer in X and Y, either all along or in Extract, and
// reads its start from them in Restart. Y is a subgradient of each term of H at
// its argument, as nearly as the method knows it.
type Problem struct {
	*scope.Scope
	Split
	Terms []*term.Term // as the spec lists them, before any rule

	X scope.Vector // x, and the intercept if there is one
	Y scope.Vector // a block for each term of H

	best scope.Vector
}

// New returns the problem, with its state declared.
func New(s *scope.Scope, terms []*term.Term, split Split) *Problem {
	p := &Problem{Scope: s, Split: split, Terms: terms}
	shape := s.Shape(s.Spec.Variable.Shape)
	space := scope.Vector{{Array: scope.Array{Shape: shape}}}
	if s.Spec.Variable.Intercept {
		space = append(space, scope.Block{Suffix: "Intercept"})
		if len(shape) > 1 {
			space[1].Shape = shape[1:]
		}
		p.checkIntercept(shape)
	}
	p.X = s.StateLike(space, "x", "the current point")
	p.best = s.StateLike(space, "best", "the best point that was checked")
	program := s.Program
	program.X, program.Best = ir.VarOf(p.X[0].Parts[0]), ir.VarOf(p.best[0].Parts[0])
	if len(space) > 1 {
		program.Intercept, program.BestIntercept = ir.VarOf(p.X[1].Parts[0]), ir.VarOf(p.best[1].Parts[0])
		if space[1].Shape == nil { // results hold it as a slice
			program.BestIntercept.Type, program.BestIntercept.Len = s.Elem, ir.I(1)
			p.best[1].Parts[0] = ir.Index{Var: program.BestIntercept, At: ir.I(0)}
		}
	}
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
		for _, l := range t.Operator {
			l.Costly = true
		}
	}
	return p
}

func (p *Problem) checkIntercept(shape []ir.Expr) {
	for _, t := range p.Terms {
		if t.Shifted && len(shape) > 1 && !slices.Equal(t.Shape[1:], shape[1:]) {
			p.Errorf(t.Spec.Pos, "there is an intercept for each column of x, %v, but the argument of %s has the shape %v",
				p.Spec.Variable.Shape, t.Spec.Kind.Name, t.Spec.Shape)
		}
	}
}

// SmoothHasMatrix reports whether F reads matrix data, which then dominates the cost of a gradient.
func (p *Problem) SmoothHasMatrix() bool {
	return slices.ContainsFunc(p.F, func(t *term.Term) bool { return t.Operator.HasMatrix() })
}

// SweepsDominate reports whether the work lies in element-wise loops, not in matrix products.
func (p *Problem) SweepsDominate() bool {
	return !slices.ContainsFunc(p.Terms, func(t *term.Term) bool { return t.Operator.HasMatrix() })
}

// Argument returns the operator of t applied to x, plus the intercept.
func (p *Problem) Argument(b *ir.Builder, t *term.Term, x scope.Vector) scope.Array {
	z := t.Operator.Apply(b, "z", x[0].Array)
	if !t.Shifted || x[1].IsZero() {
		return z
	}
	if x[1].Shape == nil {
		return z.Plus(z.Like(x[1].Parts[0]))
	}
	shifted, intercept := z.Copy(b, "shifted").View(), x[1].Stored(b, "intercept")
	p.eachRow(b, t, shifted, func(row ir.Expr) { b.Add(row, intercept) })
	return z.Like(shifted)
}

func (p *Problem) eachRow(b *ir.Builder, t *term.Term, z ir.Expr, body func(row ir.Expr)) {
	width := scope.Product(t.Shape[1:])
	b.For("row", ir.I(0), t.Shape[0], func(i ir.Expr) { body(ir.Slice(z, ir.Mul(i, width), width)) })
}

// Pullback is the adjoint of Argument.
func (p *Problem) Pullback(b *ir.Builder, name string, t *term.Term, u scope.Array) scope.Vector {
	result := p.X.Zero()
	if len(t.Operator) > 0 || t.Shifted {
		u = u.Let(b, "u")
	}
	switch {
	case !t.Shifted || u.IsZero():
	case p.X[1].Shape == nil:
		result[1].Array = result[1].Like(u.Sum(b, name+"Intercept"))
	default:
		result[1].Array = result[1].Copy(b, name+"Intercept")
		p.eachRow(b, t, u.Stored(b, "u"), func(row ir.Expr) { b.Add(result[1].View(), row) })
	}
	result[0].Array = t.Operator.Adjoint(b, name, u)
	return result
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

// ProxR returns the prox of step R at v. It leaves the intercept as it is.
func (p *Problem) ProxR(b *ir.Builder, v scope.Vector, step ir.Expr) scope.Vector {
	return ProxOf(b, p.R, v, step)
}

// ProxOf applies the proxes of terms that act on x itself, in order.
func ProxOf(b *ir.Builder, terms []*term.Term, v scope.Vector, step ir.Expr) scope.Vector {
	v = slices.Clone(v)
	for _, t := range terms {
		v[0].Array = t.Prox(b, v[0].Array, step)
	}
	return v
}

// DualProx returns the prox of tau H* at v.
func (p *Problem) DualProx(b *ir.Builder, v scope.Vector, tau ir.Expr) scope.Vector {
	return v.Each(func(i int, a scope.Array) scope.Array { return p.H[i].DualProx(b, a, tau) })
}

// SquaredNorm bounds the squared norm of Argument as a map, for use in Tune and later.
func (p *Problem) SquaredNorm(t *term.Term) ir.Expr {
	return p.withIntercept(t, operator.Product.SquaredNorm)
}

// RoughSquaredNorm is a looser SquaredNorm that needs no iteration for matrix data.
func (p *Problem) RoughSquaredNorm(t *term.Term) ir.Expr {
	return p.withIntercept(t, operator.Product.RoughSquaredNorm)
}

func (p *Problem) withIntercept(t *term.Term, norm func(operator.Product) ir.Expr) ir.Expr {
	switch {
	case !t.Shifted:
		return norm(t.Operator)
	case p.X[1].Shape == nil:
		return ir.Add(norm(t.Operator), scope.Product(t.Shape))
	}
	return ir.Add(norm(t.Operator), t.Shape[0])
}

// LSquaredNorm bounds the squared norm of L, for use in Tune and later.
func (p *Problem) LSquaredNorm() ir.Expr {
	sum := ir.F(0)
	for _, t := range p.H {
		sum = ir.Add(sum, p.SquaredNorm(t))
	}
	return sum
}

// Smoothness bounds the Lipschitz constant of the gradient of some terms, for use
// in Tune and later. It fails if a term has none.
func (p *Problem) Smoothness(terms []*term.Term) (ir.Expr, error) {
	sum := ir.F(0)
	for _, t := range terms {
		if t.Lipschitz() == nil {
			return nil, fmt.Errorf("the gradient of %s has no Lipschitz constant", t.Spec.Kind.Name)
		}
		sum = ir.Add(sum, ir.Mul(t.Lipschitz(), p.SquaredNorm(t)))
	}
	return sum, nil
}

// Convexity returns the strong convexity in x of the sum of some terms.
func Convexity(terms []*term.Term) ir.Expr {
	sum := ir.F(0)
	for _, t := range terms {
		sum = ir.Add(sum, t.StrongConvexity())
	}
	return sum
}
