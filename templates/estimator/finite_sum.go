package estimator

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// FiniteSum is F as a loss summed over the rows of a matrix, plus other terms
// whose gradients are computed in full. The slope of a row's loss is a scalar,
// or has an element for each column of x.
type FiniteSum struct {
	*problem.Problem
	Loss   *term.Term
	Matrix *operator.Matrix
	Rest   []*term.Term

	Batch    ir.Expr // at most the number of rows
	Sampling spec.Sampling

	metric        Metric
	draws, chance ir.Expr
}

// Metric measures the loss's matrix in the coordinates in which a method steps. The zero value is the user's own.
type Metric struct {
	RowSquares  ir.Expr // valid in Prepare
	SquaredNorm ir.Expr // with the intercept's column; needed only for batches
}

// LossOverRows returns the place in F of the term whose rows are drawn, or -1. One with a target comes first.
func LossOverRows(f []*term.Term) int {
	overRows := func(t *term.Term) bool { return t.Matrix() != nil && (t.Each != nil || t.Joint.RowGradient != nil) }
	if i := slices.IndexFunc(f, func(t *term.Term) bool { return overRows(t) && t.Spec.Target != nil }); i >= 0 {
		return i
	}
	return slices.IndexFunc(f, overRows)
}

// HasRows refuses a problem that has no rows to draw.
func HasRows(p *problem.Problem, _ spec.Method) error {
	if LossOverRows(p.F) < 0 {
		return problem.Refuse("estimator", "it draws rows, but no smooth term is a sum over the rows of a matrix")
	}
	return nil
}

// NewFiniteSum sets up the draws of a problem that HasRows.
func NewFiniteSum(p *problem.Problem, m spec.Method) *FiniteSum { return NewScaledSum(p, m, Metric{}) }

// NewScaledSum is NewFiniteSum for a method that steps in a metric of its own.
func NewScaledSum(p *problem.Problem, m spec.Method, metric Metric) *FiniteSum {
	i := LossOverRows(p.F)
	s := &FiniteSum{
		Problem: p, Loss: p.F[i], Matrix: p.F[i].Operator.Matrix(), Rest: slices.Delete(slices.Clone(p.F), i, i+1),
		Sampling: cmp.Or(m.Sampling, spec.Uniform), metric: metric,
	}
	s.draws, s.Batch = newDraws(p, m, s.Matrix.Rows)
	if s.Sampling == spec.Importance {
		s.weigh()
	}
	return s
}

// Entry returns the part of a table over the loss's argument that belongs to row i.
func (s *FiniteSum) Entry(table, i ir.Expr) ir.Expr {
	return entry(table, i, s.Matrix.Width)
}

// Slope returns the slope of the loss of row i at x, with its weight.
func (s *FiniteSum) Slope(b *ir.Builder, i ir.Expr, row operator.Row, x scope.Vector) ir.Expr {
	return s.SlopeAt(b, i, rowTimes(b, row, x[s.Loss.Block].Stored(b, "x"), s.Matrix.Width), x)
}

// SlopeAt is Slope where z is the product of the row with x, still without the intercept.
func (s *FiniteSum) SlopeAt(b *ir.Builder, i, z ir.Expr, x scope.Vector) ir.Expr {
	width := s.Matrix.Width
	if s.Loss.Shifted {
		z = b.Let("shifted", ir.Add(z, x[1].Parts[0]))
	}
	switch {
	case width == nil:
		return b.Let("slope", s.Loss.At(i).Slope(z))
	case s.Loss.Each != nil:
		return b.Let("slope", s.Loss.Run(ir.Mul(i, width), width).Slope(z))
	}
	z = b.Let("centred", ir.Sub(z, s.Entry(s.Loss.Offset, i)))
	return b.Let("slope", ir.Mul(s.Loss.Scale, s.Loss.Joint.RowGradient(b, i, z)))
}

// AddRow adds to dst, which must be storage, the gradient that a row has where its slope is alpha times slope.
func (s *FiniteSum) AddRow(b *ir.Builder, dst scope.Vector, row operator.Row, alpha, slope ir.Expr) {
	if s.Matrix.Width == nil {
		row.AddTo(b, dst[s.Loss.Block].View(), ir.Mul(alpha, slope))
	} else {
		b.Do(samplePkg.Call(s.Matrix.Form()+"RowOuter", slices.Concat([]ir.Expr{ir.Out(dst[s.Loss.Block].View()), alpha}, row.Args(), []ir.Expr{slope})...))
	}
	if s.Loss.Shifted {
		b.Add(dst[1].Parts[0], ir.Mul(alpha, slope))
	}
}

// BatchSum draws a batch, and returns the sum of the rows' gradients for the
// slopes that coefficient gives. That must be a scalar or a stored vector.
func (s *FiniteSum) BatchSum(b *ir.Builder, name string, coefficient func(i ir.Expr, row operator.Row) ir.Expr) scope.Vector {
	sum := s.X.Zero()
	if ir.Is(s.Batch, 1) && !s.Matrix.Sparse && s.Matrix.Width == nil { // a formula, which fuses with the step
		i, row := s.Draw(b)
		slope := coefficient(i, row)
		sum[s.Loss.Block].Array = sum[s.Loss.Block].Like(ir.Mul(slope, row.Val))
		if s.Loss.Shifted {
			sum[1].Array = sum[1].Like(slope)
		}
		return sum
	}
	sum = sum.Copy(b, name)
	s.EachDraw(b, func(i ir.Expr, row operator.Row) { s.AddRow(b, sum, row, ir.F(1), coefficient(i, row)) })
	return sum
}
