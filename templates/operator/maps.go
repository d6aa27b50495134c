package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// Map is a product applied to one block of x.
type Map struct {
	Block   int
	Product Product
}

// Sum is a linear map of x that adds up maps of its blocks.
type Sum []Map

// Apply returns the sum of the maps of x, which has the given shape. What it computes is called name.
func (s Sum) Apply(b *ir.Builder, name string, shape []ir.Expr, x scope.Vector) scope.Array {
	sum := scope.NewArray(shape, ir.F(0))
	for _, m := range s {
		sum = sum.Plus(m.Product.Apply(b, name, x[m.Block].Array))
	}
	if addsOneNumber := len(s) == 2 && x[s[1].Block].Shape == nil; len(s) > 1 && !addsOneNumber {
		sum = sum.Let(b, name) // or else every use would add the vectors up again
	}
	return sum
}

// Adjoint returns the adjoint map of y, in the space of x.
func (s Sum) Adjoint(b *ir.Builder, name string, x scope.Vector, y scope.Array) scope.Vector {
	result := x.Zero()
	for _, m := range slices.Backward(s) {
		block := &result[m.Block]
		block.Array = block.Plus(m.Product.Adjoint(b, name+block.Suffix, y))
	}
	return result
}

// SquaredNorm returns a bound on the squared norm, for use in Tune and later. No block may stand in s twice.
func (s Sum) SquaredNorm() ir.Expr { return s.total(Product.SquaredNorm) }

// RoughSquaredNorm is a looser SquaredNorm that needs no iteration for matrix data.
func (s Sum) RoughSquaredNorm() ir.Expr { return s.total(Product.RoughSquaredNorm) }

func (s Sum) total(of func(Product) ir.Expr) ir.Expr {
	sum := ir.F(0)
	for _, m := range s {
		sum = ir.Add(sum, of(m.Product))
	}
	return sum
}

// HasEntries reports whether every map has an explicit form.
func (s Sum) HasEntries() bool {
	return !slices.ContainsFunc(s, func(m Map) bool { return !m.Product.HasEntries() })
}

// Explicit returns the entries of s as a kkt.Form over the blocks of x, laid end to end, or nil.
func (s Sum) Explicit(x scope.Vector) ir.Expr {
	if !s.HasEntries() {
		return nil
	}
	forms := make([]ir.Expr, len(s))
	for i, m := range s {
		if forms[i] = m.Product.Explicit(x[m.Block].Size()); m.Block > 0 {
			forms[i] = Form("From", x[:m.Block].Size(), forms[i])
		}
	}
	if len(forms) == 1 {
		return forms[0]
	}
	return Form("Add", forms...)
}
