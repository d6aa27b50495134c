package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// Form returns a call of a function of the runtime that makes a kkt.Form.
func Form(name string, args ...ir.Expr) ir.Expr {
	return ir.Runtime("kkt").Call(name, args...).Returning(ir.Object)
}

// Explicit returns the entries of p as a kkt.Form, for use in Analyse, or nil if
// only products with p can tell them. Its argument has the given size.
func (p Product) Explicit(size ir.Expr) ir.Expr {
	if len(p) == 0 {
		return Form("Identity", size)
	}
	var form ir.Expr
	for _, l := range p {
		switch next := l.explicit(); {
		case next == nil:
			return nil
		case form == nil:
			form = next
		default:
			form = Form("Product", next, form)
		}
	}
	return form
}

func (l *Linear) explicit() ir.Expr {
	switch n := scope.Product(l.In); {
	case l.Explicit != nil:
		return l.Explicit()
	case l.Relabels:
		return Form("Identity", n)
	case l.Gathers:
		return Form("Selection", l.ofPositions(), n)
	case l.Factor == nil, (Product{l}).Tuned():
		return nil
	case ir.LenOf(l.Factor) == nil:
		return Form("Multiple", l.Factor, n)
	}
	return Form("Diagonal", l.Factor)
}

// explicitParts returns the Explicit that joins the forms of a map's parts by a function of package kkt.
func explicitParts(join string, parts []Product, in []ir.Expr) func() ir.Expr {
	return func() ir.Expr {
		forms := make([]ir.Expr, len(parts))
		for k, part := range parts {
			if forms[k] = part.Explicit(scope.Product(in)); forms[k] == nil {
				return nil
			}
		}
		return Form(join, forms...)
	}
}

// HasEntries reports whether Explicit gives the entries of p. It writes no code.
func (p Product) HasEntries() bool {
	return !slices.ContainsFunc(p, func(l *Linear) bool {
		known := l.Explicit != nil || l.Relabels || l.Gathers || l.Factor != nil && !(Product{l}).Tuned()
		return !known || slices.ContainsFunc(l.Parts, func(part Product) bool { return !part.HasEntries() })
	})
}

// ofPositions has Analyse apply l to 0, 1, 2, ..., which tells where a map that only moves elements takes each from.
func (l *Linear) ofPositions() ir.Expr {
	b := *l.scope.Analyse
	b.Elem = ir.Float
	return l.Apply(&b, "sources", scope.NewArray(l.In, ir.Position{Len: scope.Product(l.In)})).StoredAs(&b, "sources", ir.Float)
}
