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

var samplePkg = ir.Runtime("sample")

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

	draws, chance ir.Expr
}

// NewFiniteSum finds the rows to sample, and sets up the draws.
func NewFiniteSum(p *problem.Problem, m spec.Method) (*FiniteSum, error) {
	overRows := func(t *term.Term) bool {
		return t.Operator.Matrix() != nil && (t.Each != nil || t.Joint.RowGradient != nil)
	}
	i := slices.IndexFunc(p.F, func(t *term.Term) bool { return overRows(t) && t.Spec.Target != nil })
	if i < 0 {
		i = slices.IndexFunc(p.F, overRows)
	}
	if i < 0 {
		return nil, problem.Refuse("estimator", "it draws rows, but no smooth term is a sum over the rows of a matrix")
	}
	s := &FiniteSum{
		Problem: p, Loss: p.F[i], Matrix: p.F[i].Operator.Matrix(), Rest: slices.Delete(slices.Clone(p.F), i, i+1),
		Batch: ir.I(max(m.Batch, 1)), Sampling: cmp.Or(m.Sampling, spec.Uniform),
	}
	if m.Batch > 1 {
		s.Batch = p.Derive(p.Bind, "batch", "the rows of one step", ir.Min(s.Batch, s.Matrix.Rows))
	}
	s.draws = scope.Object(ir.State, samplePkg.Pointer("Draws"), "draws", "")
	scheme := ir.Symbol{Pkg: samplePkg, Name: ir.Exported(string(s.Sampling))}
	p.Build.Do(samplePkg.Call("NewDraws", scheme, s.Matrix.Rows, s.Batch), s.draws)
	p.Restart.Do(ir.Method(s.draws, "Seed", p.Seed))
	if s.Sampling == spec.Importance {
		s.weigh()
	}
	return s, nil
}

// weigh draws half in proportion to the rows' smoothness and half uniformly, so
// that no row's memory goes stale, and no row has the chance 0.
func (s *FiniteSum) weigh() {
	b, n := s.Prepare, s.Matrix.Rows
	weights := s.rowWeights()
	total := b.Sum("total", weights)
	s.chance = scope.Field(ir.Derived, ir.Float, "chance", "of each row, at one draw", n)
	b.Set(s.chance, ir.Mul(ir.F(0.5), ir.Add(ir.Div(ir.F(1), n), ir.Ratio(weights, total, ir.Div(ir.F(1), n)))))
	b.Do(ir.Method(s.draws, "Weigh", s.chance))
}

// rowWeights returns the squared norm of each row, with the intercept's 1, times the row's weight.
func (s *FiniteSum) rowWeights() ir.Expr {
	squares, c := s.Matrix.RowSquares(), s.Loss.Context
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

// Boost returns the factor that makes the sum over a batch an unbiased estimate, for row i.
func (s *FiniteSum) Boost(i ir.Expr) ir.Expr {
	if s.chance != nil {
		return ir.Div(ir.F(1), ir.Mul(s.Batch, ir.At(s.chance, i)))
	}
	return ir.Div(s.Matrix.Rows, s.Batch)
}

// Share returns the cost of one batch, in passes.
func (s *FiniteSum) Share() ir.Expr { return ir.Div(s.Batch, s.Matrix.Rows) }

// Next returns the next index, and one that is likely to follow it.
func (s *FiniteSum) Next(b *ir.Builder) (i, following ir.Expr) {
	i, following = ir.NewLocal("i", ir.Int), ir.NewLocal("following", ir.Int)
	b.Do(ir.Method(s.draws, "Next"), i, following)
	return i, following
}

// Draw returns the next index and its row, and prefetches the row after.
func (s *FiniteSum) Draw(b *ir.Builder) (ir.Expr, operator.Row) {
	i, following := s.Next(b)
	row := s.Matrix.Row(b, "row", i)
	if s.Matrix.Width == nil {
		row.Following = new(s.Matrix.Row(b, "nextRow", following))
	}
	return i, row
}

// Entry returns the part of a table over the loss's argument that belongs to row i.
func (s *FiniteSum) Entry(table, i ir.Expr) ir.Expr {
	if width := s.Matrix.Width; width != nil {
		return ir.Slice(table, ir.Mul(i, width), width)
	}
	return ir.At(table, i)
}

// Slope returns the slope of the loss of row i at x, with its weight.
func (s *FiniteSum) Slope(b *ir.Builder, i ir.Expr, row operator.Row, x scope.Vector) ir.Expr {
	width := s.Matrix.Width
	var z ir.Expr
	if width == nil {
		z = row.Dot(b, "z", x[0].Stored(b, "x"))
	} else {
		point := x[0].Stored(b, "x")
		z = b.Temp("z", width)
		b.Do(samplePkg.Call(s.Matrix.Form()+"RowMul", slices.Concat([]ir.Expr{ir.Out(z)}, row.Args(), []ir.Expr{point})...))
	}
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
		row.AddTo(b, dst[0].View(), ir.Mul(alpha, slope))
	} else {
		b.Do(samplePkg.Call(s.Matrix.Form()+"RowOuter", slices.Concat([]ir.Expr{ir.Out(dst[0].View()), alpha}, row.Args(), []ir.Expr{slope})...))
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
		sum[0].Array = sum[0].Like(ir.Mul(slope, row.Val))
		if s.Loss.Shifted {
			sum[1].Array = sum[1].Like(slope)
		}
		return sum
	}
	sum = sum.Copy(b, name)
	s.EachDraw(b, func(i ir.Expr, row operator.Row) { s.AddRow(b, sum, row, ir.F(1), coefficient(i, row)) })
	return sum
}

// EachDraw runs body for each row of a new batch.
func (s *FiniteSum) EachDraw(b *ir.Builder, body func(i ir.Expr, row operator.Row)) {
	if ir.Is(s.Batch, 1) {
		body(s.Draw(b))
		return
	}
	b.For("k", ir.I(0), s.Batch, func(ir.Expr) { body(s.Draw(b)) })
}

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

// Estimator returns an estimator with the cost and step rule of variance reduction, for its caller to finish.
func (s *FiniteSum) Estimator() *Estimator {
	e := &Estimator{Stochastic: true, Passes: s.Share(), Rule: "1 / (3 (Lmax / B + (1 - 1/B) nu))"}
	rest, err := s.Smoothness(s.Rest)
	if err != nil || s.Loss.Smoothness == nil {
		return e
	}
	rowBound := s.Derive(s.Tune, "lMax", "the smoothness of one draw", ir.Add(s.RowSmoothness(), rest))
	nu := ir.Add(ir.Mul(s.Loss.Lipschitz(), s.roughNorm()), rest)
	e.Smoothness = s.Derive(s.Tune, "nu", "the smoothness of F", ir.Min(nu, rowBound))
	share := ir.Div(ir.F(1), s.Batch)
	e.Caution = ir.Mul(ir.F(3), ir.Add(ir.Mul(share, rowBound), ir.Mul(ir.Sub(ir.F(1), share), e.Smoothness)))
	return e
}

// roughNorm bounds the squared norm of the loss's operator. Single draws do not
// need it for their step, so it is not worth any passes to them.
func (s *FiniteSum) roughNorm() ir.Expr {
	if ir.Is(s.Batch, 1) && s.Spec.Method.Step == nil && s.Spec.Method.Relaxation == nil {
		return s.RoughSquaredNorm(s.Loss)
	}
	return s.SquaredNorm(s.Loss)
}
