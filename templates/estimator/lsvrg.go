package estimator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// Loopless SVRG corrects the gradient at a reference point by the drawn rows. It
// keeps the rows' slopes there, not the point, so a step needs one product a row.
var _ = register(Definition{
	Name:    spec.LSVRG,
	Fields:  []string{"batch", "sampling"},
	Accepts: HasRows,
	Build: func(p *problem.Problem, m spec.Method) *Estimator {
		s := NewFiniteSum(p, m)
		table, e, refreshes := s.NewTable(), s.Estimator(), s.Coin()
		e.Cost = "one batch of rows an iteration, a full gradient with probability B/n, and a number remembered for each row"
		e.Refreshes = s.Share()
		e.Restart = func(b *ir.Builder, x scope.Vector) { s.Fill(b, table, x) }
		e.Gradient = func(b *ir.Builder, x scope.Vector) scope.Vector {
			b.If(refreshes(b), func() { s.Fill(b, table, x) })
			correction := s.BatchSum(b, "correction", func(i ir.Expr, row operator.Row) ir.Expr {
				return b.Let("change", ir.Mul(s.Boost(i), ir.Sub(s.Slope(b, i, row, x), s.Entry(table.Slopes, i))))
			})
			return table.Mean.Plus(correction).Plus(p.Gradient(b, s.Rest, x)).Let(b, "g")
		}
		return e
	},
})

// Coin returns a toss that comes up with probability B/n. It has a stream of its own.
func (s *FiniteSum) Coin() func(b *ir.Builder) ir.Expr {
	coin := scope.Object(ir.State, samplePkg.Type("Random"), "coin", "decides when the reference point moves")
	s.Restart.Do(ir.Method(coin, "Seed", s.Seed, ir.I(1)))
	return func(b *ir.Builder) ir.Expr {
		return ir.Less(b.Get("toss", ir.Method(coin, "Below", s.Matrix.Rows).Returning(ir.Int)), s.Batch)
	}
}
