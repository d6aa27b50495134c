package dys

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// acceptRows refuses an estimator that cannot be scaled.
func acceptRows(p *problem.Problem, m spec.Method) error {
	switch cmp.Or(m.Estimator, spec.Full) {
	case spec.Full:
		return nil
	case spec.SAGA, spec.LSVRG:
	default:
		return problem.Refuse("estimator", "automatic scaling takes the estimators full, saga and lsvrg")
	}
	if err := problem.RequireSmoothness(p.F); err != nil {
		return problem.Refuse("estimator", "rows cannot backtrack, and %v", err)
	}
	if i := estimator.LossOverRows(p.F); i < 0 || p.F[i].Spec.Target == nil {
		return problem.Refuse("estimator", "it draws rows, but no loss is a sum over the rows of a matrix")
	}
	return nil
}

// sample has the gradient of the smooth terms estimated from rows, and bounds it for that.
func (s *scaled) sample(m spec.Method) {
	loss, rest := s.smooth[estimator.LossOverRows(s.smooth)], *s.Problem
	a := loss.Operator[0]
	a.Bound = cmp.Or(a.Bound, a.Matrix.SquaredFrobenius()) // the unscaled norm is worth no passes
	rest.F = s.smooth
	s.estimator = estimator.New(&rest, m)
	s.smoothBound = s.ofRows(loss, m)
	for _, t := range s.smooth {
		if t != loss {
			s.smoothBound = s.smoothBound.Plus(s.ofSmooth(t, true))
		}
	}
}

// ofRows returns 3 (Lmax / B + (1 - 1/B) nu) times the columns' scales, with both constants in that scaling.
func (s *scaled) ofRows(loss *term.Term, m spec.Method) scope.Vector {
	b, a, one := s.Prepare, s.scalesOf(loss), ir.F(1)
	if loss == s.frame.Term {
		b.Do(scalingPkg.Call("Means", ir.Out(a.centre), a.data, ir.NilVector(ir.Float)))
	}
	b.Do(scalingPkg.Call("ColumnPeaks", ir.Out(a.columns), a.data, a.centre))
	columns, squares := s.allowed(loss.Block, a), b.TempOf("squares", ir.Float, a.Rows)
	b.Do(scalingPkg.Call("RowSquares", ir.Out(squares), a.data, a.centre, a.columns))
	s.Spend(b, one)
	if loss.Shifted {
		squares = ir.Add(squares, one)
	}
	squares = ir.Mul(cmp.Or(rowWeights(loss), loss.Context.GreatestWeight()), squares)
	row := s.Derive(b, "longestRow", "the greatest weighted squared norm of a scaled row, times n", ir.Mul(a.Rows, b.Max("longest", squares)))
	if m.Sampling == spec.Importance {
		row = ir.Mul(ir.F(2), row) // no row has less than half the uniform chance
	}
	if m.Batch > 1 {
		norm, share := s.frame.ScaledNorm(loss, columns, one), ir.Div(one, ir.Min(ir.I(m.Batch), a.Rows))
		if loss.Shifted {
			norm = ir.Max(norm, a.Rows)
		}
		row = ir.Add(ir.Mul(share, row), ir.Mul(ir.Sub(one, share), loss.Context.GreatestWeight(), norm))
	}
	return s.withIntercept(loss, columns, one).Times(ir.Mul(ir.F(3), loss.Scale, loss.Smoothness, row))
}
