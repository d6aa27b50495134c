package estimator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// SAGA corrects the mean of all rows' last gradients by the change in the drawn ones.
var _ = register(Definition{
	Name:    spec.SAGA,
	Fields:  []string{"batch", "sampling"},
	Accepts: HasRows,
	Build: func(p *problem.Problem, m spec.Method) *Estimator {
		s := NewFiniteSum(p, m)
		table, e := s.NewTable(), s.Estimator()
		e.Cost = "one batch of rows an iteration, and a number remembered for each row"
		e.Restart = func(b *ir.Builder, x scope.Vector) { s.StartTable(b, table, x) }
		e.Gradient = func(b *ir.Builder, x scope.Vector) scope.Vector {
			if s.Sampling == spec.Importance && !ir.Is(s.Batch, 1) {
				return s.sagaWithRepeats(b, table, x)
			}
			var boost ir.Expr
			delta := s.BatchSum(b, "delta", func(i ir.Expr, row operator.Row) ir.Expr {
				slope := s.Slope(b, i, row, x)
				change := b.Let("change", ir.Sub(slope, s.Entry(table.Slopes, i)))
				b.Set(s.Entry(table.Slopes, i), slope)
				boost = s.Boost(i)
				return change
			})
			g := table.Mean.Plus(delta.Times(boost)).Plus(p.Gradient(b, s.Rest, x)).Let(b, "g")
			table.Mean.Set(b, table.Mean.Plus(delta))
			return g
		}
		return e
	},
})

// StartTable empties the table, unless x is a warm start, from which zeros would throw the method off.
func (s *FiniteSum) StartTable(b *ir.Builder, table Table, x scope.Vector) {
	b.IfElse(s.Warm(), func() { s.Fill(b, table, x) }, func() {
		b.Set(table.Slopes, ir.F(0))
		table.Mean.Set(b, s.X.Zero())
	})
}

// sagaWithRepeats serves batches that may hold a row twice. To stay unbiased, the
// estimate sees the table as it was before the batch.
func (s *FiniteSum) sagaWithRepeats(b *ir.Builder, table Table, x scope.Vector) scope.Vector {
	g := table.Mean.Plus(s.Gradient(b, s.Rest, x)).Copy(b, "g")
	drawn := b.TempOf("drawn", ir.Int, s.Batch)
	slopes := b.Temp("slopes", ir.Mul(s.Batch, scope.Product(s.Loss.Shape[1:])))
	change := func(k, i ir.Expr) ir.Expr {
		return b.Let("change", ir.Sub(s.Entry(slopes, k), s.Entry(table.Slopes, i)))
	}
	b.For("k", ir.I(0), s.Batch, func(k ir.Expr) {
		i, row := s.Draw(b)
		b.Set(ir.At(drawn, k), i)
		b.Set(s.Entry(slopes, k), s.Slope(b, i, row, x))
		s.AddRow(b, g, row, s.Boost(i), change(k, i))
	})
	b.For("k", ir.I(0), s.Batch, func(k ir.Expr) {
		i := b.Let("i", ir.At(drawn, k))
		s.AddRow(b, table.Mean, s.Matrix.Row(b, "row", i), ir.F(1), change(k, i))
		b.Set(s.Entry(table.Slopes, i), s.Entry(slopes, k))
	})
	return g
}
