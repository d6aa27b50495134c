package estimator

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
)

// rowWeights returns the squared norm of each row, with the intercept's 1, times the row's weight.
func (s *FiniteSum) rowWeights() ir.Expr {
	squares, c := s.metric.RowSquares, s.Loss.Context
	if squares == nil {
		squares = s.Matrix.RowSquares()
	}
	if s.Loss.Shifted {
		squares = ir.Add(squares, ir.F(1))
	}
	if w := s.Loss.Spec.Weights; w != nil && len(w.Data.Shape) == 1 {
		return ir.Mul(c.Weights(), squares)
	}
	return ir.Mul(c.GreatestWeight(), squares)
}

// RowSmoothness returns Lmax: the greatest smoothness of a row's loss over its chance.
// The loss must have a Smoothness. It is valid in Tune.
func (s *FiniteSum) RowSmoothness() ir.Expr {
	b := s.Prepare
	over := ir.Mul(s.Matrix.Rows, s.rowWeights())
	if s.chance != nil {
		over = ir.Div(s.rowWeights(), s.chance)
	}
	greatest := s.Derive(b, "heaviestRow", "the greatest weighted squared norm of a row, over its chance", b.Max("heaviest", over))
	return ir.Mul(s.Loss.Scale, s.Loss.Smoothness, greatest)
}

// Estimator returns an estimator with the cost and step rule of variance reduction, for its caller to finish.
func (s *FiniteSum) Estimator() *Estimator {
	e := &Estimator{Stochastic: true, Passes: s.Share(), Rule: "1 / (3 (Lmax / B + (1 - 1/B) nu))"}
	rest := problem.Smoothness(s.Rest)
	if rest == nil || s.Loss.Smoothness == nil {
		return e
	}
	rowBound := s.Derive(s.Tune, "lMax", "the smoothness of one draw", ir.Add(s.RowSmoothness(), rest))
	nu := ir.Add(ir.Mul(s.Loss.Lipschitz(), s.roughNorm()), rest)
	e.Smoothness = s.Derive(s.Tune, "nu", "the smoothness of F", ir.Min(nu, rowBound))
	share := ir.Div(ir.F(1), s.Batch)
	e.InverseStep = ir.Mul(ir.F(3), ir.Add(ir.Mul(share, rowBound), ir.Mul(ir.Sub(ir.F(1), share), e.Smoothness)))
	return e
}

// roughNorm bounds the squared norm of the loss's operator. Single draws do not
// need it for their step, so it is not worth any passes to them.
func (s *FiniteSum) roughNorm() ir.Expr {
	if s.metric.RowSquares != nil {
		return cmp.Or(s.metric.SquaredNorm, ir.Inf(1))
	}
	if ir.Is(s.Batch, 1) && s.Spec.Method.Step == nil && s.Spec.Method.Relaxation == nil {
		return s.Loss.Maps().RoughSquaredNorm()
	}
	return s.Loss.Maps().SquaredNorm()
}
