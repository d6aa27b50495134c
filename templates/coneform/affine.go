package coneform

import "github.com/proxgen/proxgen/gen/ir"

// Times returns each row times a scalar, or times its element of a vector, which repeats as needed.
func (a Affine) Times(factors ir.Expr) Affine { return a.unless(factors, 1, "Times") }

// Weigh is Times with a factor for each group.
func (a Affine) Weigh(factors ir.Expr) Affine {
	if ir.LenOf(factors) == nil {
		return a.Times(factors)
	}
	return a.unless(factors, 1, "Weigh")
}

// Shift returns each row plus a scalar, or plus its element of a vector.
func (a Affine) Shift(values ir.Expr) Affine { return a.unless(values, 0, "Shift") }

func (a Affine) unless(numbers ir.Expr, neutral float64, method string) Affine {
	if ir.Is(numbers, neutral) {
		return a
	}
	return a.call(method, a.model.Numbers(numbers))
}

// Negated returns -a.
func (a Affine) Negated() Affine { return a.Times(ir.F(-1)) }

// Plus returns a + b, in the groups of a. The rows of b repeat as needed. Either may be left out.
func (a Affine) Plus(b Affine) Affine {
	switch {
	case a.Absent():
		return b
	case b.Absent():
		return a
	}
	return a.call("Plus", b.value)
}

// Minus returns a - b, in the groups of a. The rows of b repeat as needed.
func (a Affine) Minus(b Affine) Affine { return a.call("Minus", b.value) }

// Apply returns a lift.Matrix times a.
func (a Affine) Apply(matrix ir.Expr) Affine { return a.call("Apply", matrix) }

// Slice returns n rows, from first on.
func (a Affine) Slice(first, n ir.Expr) Affine { return a.call("Slice", first, n) }

// Append returns the rows of a, and then those of b.
func (a Affine) Append(b Affine) Affine { return a.call("Append", b.value) }

// Repeat returns each row so many times in a row.
func (a Affine) Repeat(times ir.Expr) Affine { return a.call("Repeat", times) }

// Members returns the rows in the groups of a groups.Layout.
func (a Affine) Members(layout ir.Expr) Affine { return a.call("Members", layout).Named("members") }

// Runs returns the rows in consecutive groups of one length.
func (a Affine) Runs(length ir.Expr) Affine { return a.call("Runs", length).Named("rows") }

// Whole returns the rows as one group.
func (a Affine) Whole() Affine { return a.call("Whole") }

// Member returns row k of each group.
func (a Affine) Member(k int) Affine { return a.call("Member", ir.I(k)) }

// Chosen returns one row of each group, whose place a View of Int32 gives.
func (a Affine) Chosen(choices ir.Expr) Affine { return a.call("Chosen", choices) }

// Rest returns each group without its first row.
func (a Affine) Rest() Affine { return a.call("Rest") }

// Sums returns the sum of each group.
func (a Affine) Sums() Affine { return a.call("Sums") }

// Total returns the sum of all rows.
func (a Affine) Total() Affine { return a.Whole().Sums() }

// Spread returns row g for each row in group g of like.
func (a Affine) Spread(like Affine) Affine { return a.call("Spread", like.value) }

// Capped returns row g times the lesser of factor and the length of group g of like.
func (a Affine) Capped(factor ir.Expr, like Affine) Affine {
	return a.call("Capped", a.model.Numbers(factor), like.value)
}

// Diagonal returns the diagonal of a square matrix.
func (a Affine) Diagonal() Affine { return a.call("Diagonal") }

// OnDiagonal returns the square matrix with these rows on its diagonal.
func (a Affine) OnDiagonal() Affine { return a.call("OnDiagonal") }
