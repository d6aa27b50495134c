package estimator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// SGD takes the gradient of the drawn rows for that of all, and remembers nothing.
var _ = register(Definition{
	Name:    spec.SGD,
	Fields:  []string{"batch", "sampling"},
	Accepts: HasRows,
	Build: func(p *problem.Problem, m spec.Method) *Estimator {
		s := NewFiniteSum(p, m)
		e := s.Estimator()
		e.Cost, e.Fade = "one batch of rows an iteration, and no memory for the rows", s.Share()
		if s.Sampling != spec.Importance { // distinct rows: a batch of all has no noise
			e.Fade = ir.Mul(e.Fade, ir.Sub(ir.F(1), s.Share()))
		}
		e.Gradient = func(b *ir.Builder, x scope.Vector) scope.Vector {
			sum := s.BatchSum(b, "sum", func(i ir.Expr, row operator.Row) ir.Expr {
				return b.Let("boosted", ir.Mul(s.Boost(i), s.Slope(b, i, row, x)))
			})
			return sum.Plus(p.Gradient(b, s.Rest, x)).Let(b, "g")
		}
		return e
	},
})
