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
	c, args := &Context{Scope: l.scope, Op: l.Spec, In: l.In, Out: l.Out}, l.Spec.Args
	switch l.Spec.Kind.Name {
	case "diff":
		return Form("Diff", n, ir.I(args["order"].Int), scope.Product(l.In[1:]))
	case "gradient":
		return Form("Gradient", ints(l.In...), literalInts(GradientAxes(l.Spec)))
	case "incidence":
		return Form("Incidence", c.Data(args["graph"].Data), n)
	case "convolution":
		kernel := args["kernel"].Data
		return Form("Convolution", ints(l.In...), ints(c.Shape(kernel.Shape)...), c.Elements(kernel))
	case "sum":
		outer, length, inner := c.around()
		return Form("Sum", outer, length, inner)
	case "reshape":
		return Form("Identity", n)
	case "select", "transpose":
		return Form("Selection", l.ofPositions(), n)
	case "stack":
		parts := make([]ir.Expr, len(l.Parts))
		for k, part := range l.Parts {
			if parts[k] = part.Explicit(n); parts[k] == nil {
				return nil
			}
		}
		return Form("Stack", parts...)
	}
	switch {
	case l.Factor == nil, (Product{l}).Tuned():
		return nil
	case ir.LenOf(l.Factor) == nil:
		return Form("Multiple", l.Factor, n)
	}
	return Form("Diagonal", l.Factor)
}

// ofPositions has Analyse apply l to 0, 1, 2, ..., which tells where a map that only moves elements takes each from.
func (l *Linear) ofPositions() ir.Expr {
	b := *l.scope.Analyse
	b.Elem = ir.Float
	return l.Apply(&b, "sources", scope.NewArray(l.In, ir.Position{Len: scope.Product(l.In)})).View()
}
