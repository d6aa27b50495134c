// Package coneform is the notation in which a term writes its cone form. It mirrors
// package lift of the runtime, which documents each operation, and prints calls of it.
package coneform

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// Package is the runtime's side of this one.
var Package = ir.Runtime("lift")

// Model is a lift.Model, and the function that describes it.
type Model struct {
	*ir.Builder
	Object ir.Expr
}

// Affine is a vector of affine functions of the unknowns. Its rows may be parted into groups.
type Affine struct {
	model *Model
	value ir.Expr
}

// Value is a function for each summand of a term. Its least value over the auxiliaries,
// within the cones, is that of the summand. A constraint has the zero Value.
type Value struct {
	Linear  Affine // a row for each summand; may be left out
	Squares Affine // half the sum of the squares of each group is added; may be left out
	// Weighted says that the term's own weights are already in it, and that it is one summand.
	Weighted bool
}

// Absent reports whether a was left out.
func (a Affine) Absent() bool { return a.model == nil }

// Expr returns a as an argument of a call.
func (a Affine) Expr() ir.Expr { return a.value }

// Numbers returns a scalar or vector expression as a lift.Numbers.
func (m *Model) Numbers(e ir.Expr) ir.Expr {
	if n := ir.LenOf(e); n != nil {
		return Package.Call("Each", scope.NewArray([]ir.Expr{n}, e).StoredAs(m.Builder, "numbers", ir.Float)).Returning(ir.Object)
	}
	return Package.Call("All", ir.ToFloat(e)).Returning(ir.Object)
}

func (m *Model) function(receiver ir.Expr, method string, args ...ir.Expr) Affine {
	return Affine{m, ir.Method(receiver, method, args...).Returning(ir.Object)}
}

func (m *Model) state(method string, rows ...Affine) {
	args := make([]ir.Expr, len(rows))
	for i, a := range rows {
		args[i] = a.value
	}
	m.Do(ir.Method(m.Object, method, args...))
}

func (a Affine) call(method string, args ...ir.Expr) Affine {
	return a.model.function(a.value, method, args...)
}

// Named computes a once, for rows that are used twice.
func (a Affine) Named(name string) Affine {
	if call, ok := a.value.(*ir.Call); ok {
		a.value = a.model.Get(name, call)
	}
	return a
}

// Len returns the number of rows.
func (a Affine) Len() ir.Expr { return ir.Method(a.value, "Len").Returning(ir.Int) }

// Groups returns the number of groups.
func (a Affine) Groups() ir.Expr { return ir.Method(a.value, "Groups").Returning(ir.Int) }

// Unknowns returns n of the unknowns, from first on.
func (m *Model) Unknowns(first, n ir.Expr) Affine { return m.function(m.Object, "Unknowns", first, n) }

// Argument starts a term, and returns its argument.
func (m *Model) Argument(term string, definition Affine) Affine {
	return m.function(m.Object, "Argument", ir.Text(term), definition.value).Named("z")
}

// Auxiliary returns n new unknowns.
func (m *Model) Auxiliary(name string, n ir.Expr) Affine {
	return m.function(m.Object, "Auxiliary", n).Named(name)
}

// Like returns a new unknown for each row of a, in its groups.
func (m *Model) Like(name string, a Affine) Affine {
	return m.function(m.Object, "AuxiliaryLike", a.value).Named(name)
}

// Triangular returns a lower triangular matrix of new unknowns.
func (m *Model) Triangular(name string, order ir.Expr) Affine {
	return m.function(m.Object, "Triangular", order).Named(name)
}

// Constant returns n rows that hold a scalar or vector.
func (m *Model) Constant(n, values ir.Expr) Affine {
	return m.function(m.Object, "Constant", n, m.Numbers(values))
}

// Ones returns a 1 for each row of a.
func (m *Model) Ones(a Affine) Affine { return m.Constant(a.Len(), ir.F(1)) }

// Blocks returns a matrix whose symmetric part is [top, side; side', bottom].
func (m *Model) Blocks(top, side, bottom Affine) Affine {
	return m.function(m.Object, "Blocks", top.value, side.value, bottom.value)
}

// Minimize adds the sum of the rows to the objective.
func (m *Model) Minimize(rows Affine) { m.state("Minimize", rows) }

// MinimizeProduct adds half the inner product of left and right, a semidefinite map of it.
func (m *Model) MinimizeProduct(left, right Affine) { m.state("MinimizeProduct", left, right) }

// Between keeps each row from lower to upper.
func (m *Model) Between(rows Affine, lower, upper ir.Expr) {
	if lower == upper {
		m.Do(ir.Method(m.Object, "Equal", rows.value, m.Numbers(lower)))
		return
	}
	m.Do(ir.Method(m.Object, "Between", rows.value, m.Numbers(lower), m.Numbers(upper)))
}

// Domain keeps each row at or above lower, below which the function is infinite.
func (m *Model) Domain(rows Affine, lower ir.Expr) {
	m.Do(ir.Method(m.Object, "Domain", rows.value, m.Numbers(lower)))
}

// Nonnegative keeps each row at or above 0.
func (m *Model) Nonnegative(rows Affine) { m.state("Nonnegative", rows) }

// AtMost keeps each row of low at or below that of high.
func (m *Model) AtMost(low, high Affine) { m.Nonnegative(high.Minus(low)) }

// Magnitudes keeps the magnitude of each row at or below that of bounds.
func (m *Model) Magnitudes(rows, bounds Affine) {
	bounds = bounds.Named("bounds")
	m.Nonnegative(bounds.Minus(rows))
	m.Nonnegative(bounds.Plus(rows))
}

// SecondOrder keeps the l2 norm of each group at or below its bound.
func (m *Model) SecondOrder(bounds, groups Affine) { m.state("SecondOrder", bounds, groups) }

// Rotated keeps the sum of the squares of each group at or below 2 x y, with x, y >= 0.
func (m *Model) Rotated(x, y, groups Affine) { m.state("Rotated", x, y, groups) }

// Exponential keeps y exp(x / y) <= z, row by row.
func (m *Model) Exponential(x, y, z Affine) { m.state("Exponential", x, y, z) }

// Power keeps x^a y^(1-a) >= abs(z), row by row.
func (m *Model) Power(a ir.Expr, x, y, z Affine) {
	m.Do(ir.Method(m.Object, "Power", a, x.value, y.value, z.value))
}

// Semidefinite keeps the symmetric part of a square matrix positive semidefinite.
func (m *Model) Semidefinite(square Affine) { m.state("Semidefinite", square) }

// Symmetric keeps a square matrix equal to its transpose.
func (m *Model) Symmetric(square Affine) { m.state("Symmetric", square) }
