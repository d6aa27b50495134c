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
