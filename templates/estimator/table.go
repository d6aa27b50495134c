package estimator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// Table is what a variance-reduced estimator remembers.
type Table struct {
	Slopes ir.Expr      // of every row
	Mean   scope.Vector // the gradient of the loss that those slopes make
}

// NewTable declares a table.
func (s *FiniteSum) NewTable() Table {
	return Table{
		Slopes: s.State("memory", "each row's slope where it was last computed", scope.Product(s.Loss.Shape)),
		Mean:   s.StateLike(s.X, "mean", "the gradient that the memory makes"),
	}
}

// Fill sets the whole table at x, and counts the pass.
func (s *FiniteSum) Fill(b *ir.Builder, table Table, x scope.Vector) {
	slopes := scope.NewArray(s.Loss.Shape, table.Slopes)
	slopes.Set(b, s.Loss.Gradient(b, s.Argument(b, s.Loss, x)))
	table.Mean.Set(b, s.Pullback(b, "grad", s.Loss, slopes))
	s.Spend(b, ir.F(1))
}
