package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Factor returns what p multiplies each element by, if it does nothing else, or nil.
func (p Product) Factor() ir.Expr { return p.multiplied(func(l *Linear) ir.Expr { return l.Factor }) }

// Tight returns the a for which p times its adjoint is a I, or nil.
func (p Product) Tight() ir.Expr { return p.multiplied(func(l *Linear) ir.Expr { return l.Tight }) }

func (p Product) multiplied(trait func(*Linear) ir.Expr) ir.Expr {
	product := ir.F(1)
	for _, l := range p {
		if trait(l) == nil {
			return nil
		}
		product = ir.Mul(product, trait(l))
	}
	return product
}

// Orthogonal reports whether the adjoint of p is its inverse.
func (p Product) Orthogonal() bool {
	return !slices.ContainsFunc(p, func(l *Linear) bool { return !l.Orthogonal })
}

// Tuned reports whether p reads a param, so that whatever is made from it belongs in Tune, not Prepare.
func (p Product) Tuned() bool {
	return slices.ContainsFunc(p, func(l *Linear) bool {
		isParam := func(n spec.Number) bool { return n.Param != nil && l.scope.Varies(n.Param) }
		if l.Spec == nil {
			return false
		}
		for _, arg := range l.Spec.Args {
			if isParam(arg.Number) || slices.ContainsFunc(arg.Numbers, isParam) {
				return true
			}
		}
		return slices.ContainsFunc(l.Parts, Product.Tuned)
	})
}

// Sparsity returns that of the least sparse factor that is not matrix data.
func (p Product) Sparsity() Sparsity {
	least := Banded
	for _, l := range p {
		if l.Matrix == nil {
			least = min(least, l.Sparsity)
		}
	}
	return least
}
