package operator

import (
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Product is a chain of maps in the order applied. An empty one is the identity.
type Product []*Linear

// New returns the product of a spec's factors.
func New(s *scope.Scope, factors []*spec.Operator) Product {
	p := make(Product, len(factors))
	for i, op := range factors {
		p[i] = newLinear(s, op)
	}
	return p
}

// Apply returns the map of x. What it computes is called name.
func (p Product) Apply(b *ir.Builder, name string, x scope.Array) scope.Array {
	for _, l := range p {
		x = l.Apply(b, name, x)
	}
	return x
}

// Adjoint returns the adjoint map of y. What it computes is called name.
func (p Product) Adjoint(b *ir.Builder, name string, y scope.Array) scope.Array {
	for _, l := range slices.Backward(p) {
		y = l.Adjoint(b, name, y)
	}
	return y
}

// SquaredNorm returns a bound on the squared norm, for use in Tune and later.
func (p Product) SquaredNorm() ir.Expr {
	bound := ir.F(1)
	for _, l := range p {
		bound = ir.Mul(bound, l.SquaredNorm())
	}
	return bound
}

// RoughSquaredNorm is a looser SquaredNorm that needs no iteration for matrix data.
func (p Product) RoughSquaredNorm() ir.Expr {
	bound := ir.F(1)
	for _, l := range p {
		if l.Matrix != nil {
			bound = ir.Mul(bound, l.Matrix.SquaredFrobenius())
		} else {
			bound = ir.Mul(bound, l.SquaredNorm())
		}
	}
	return bound
}

// Matrix returns the matrix data that p consists of, or nil if it is anything else.
func (p Product) Matrix() *Matrix {
	if len(p) != 1 {
		return nil
	}
	return p[0].Matrix
}

// HasMatrix reports whether any factor is matrix data.
func (p Product) HasMatrix() bool {
	return slices.ContainsFunc(p, func(l *Linear) bool { return l.Matrix != nil || slices.ContainsFunc(l.Parts, Product.HasMatrix) })
}

// Of returns the map of the named argument in plain notation, as in "D A x".
func (p Product) Of(argument string) string {
	var words []string
	for _, l := range slices.Backward(p) {
		words = append(words, l.Name)
	}
	return strings.Join(append(words, argument), " ")
}

// Recurs reports whether p relates each slice of its argument to a neighbour along the first axis.
func (p Product) Recurs() bool {
	lags := p.lags()
	return slices.ContainsFunc(lags, func(lag ir.Expr) bool { return lag != lags[0] })
}

// lags returns the places from which p reads runs of slices.
func (p Product) lags() (lags []ir.Expr) {
	switch {
	case len(p) == 0:
	case p[0].Lag != nil:
		return []ir.Expr{p[0].Lag}
	case p[0].Taps != nil && p[0].Taps.Stride != nil:
		return []ir.Expr{ir.I(0), ir.I(1)}
	default:
		for _, part := range p[0].Parts {
			lags = append(lags, part.lags()...)
		}
	}
	return lags
}
