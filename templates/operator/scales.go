package operator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// Scalable returns m as package scaling takes it.
func (m *Matrix) Scalable() ir.Expr {
	return ir.Runtime("scaling").Call(m.Form(), ir.Address{Of: m.Data}).Returning(ir.Object)
}

// Diagonal returns a new field that Prepare sets to the diagonal of m, kept above 0.
func (m *Matrix) Diagonal() ir.Expr {
	d := scope.Field(ir.Derived, ir.Float, m.Spec.GoName+"Diagonal", "", m.Rows)
	m.scope.Prepare.Do(ir.Runtime("scaling").Call("Diagonal", ir.Out(d), m.Scalable()))
	return d
}

// Spread takes a number for each row or column of m, which Prepare has computed,
// and returns it for each element of an array that m gives or takes.
func (m *Matrix) Spread(name string, numbers ir.Expr) ir.Expr {
	if m.Width == nil {
		return numbers
	}
	b, count := m.scope.Prepare, ir.LenOf(numbers)
	all := scope.Field(ir.Derived, ir.Float, m.Spec.GoName+name, "", ir.Mul(count, m.Width))
	b.For("i", ir.I(0), count, func(i ir.Expr) { b.Set(ir.Slice(all, ir.Mul(i, m.Width), m.Width), ir.At(numbers, i)) })
	return all
}
