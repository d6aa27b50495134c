package operator

import (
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
	n := scope.Product(l.In)
	if m := l.Matrix; m != nil {
		if m.Width == nil {
			return Form(m.Form(), m.Data)
		}
		return Form("Widen", Form(m.Form(), m.Data), m.Width)
	}
	if l.Spec == nil {
		return nil
	}
	args := l.Spec.Args
	switch l.Spec.Kind.Name {
	case "diff":
		return Form("Diff", n, ir.I(args["order"].Int), scope.Product(l.In[1:]))
	case "gradient":
		return Form("Gradient", l.In...)
	case "incidence":
		return Form("Incidence", l.scope.Data(args["graph"].Data), n)
	}
	return nil
}
