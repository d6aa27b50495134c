package estimator

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

var samplePkg = ir.Runtime("sample")

// newDraws returns the sample.Draws of indices below n that m asks for, and the size of a batch.
func newDraws(p *problem.Problem, m spec.Method, n ir.Expr) (draws, batch ir.Expr) {
	batch = ir.I(1)
	if m.Batch > 1 {
		batch = p.Derive(p.Bind, "batch", "the draws of one step", ir.Min(ir.I(m.Batch), n))
	}
	draws = scope.Object(ir.State, samplePkg.Pointer("Draws"), "draws", "")
	scheme := ir.Symbol{Pkg: samplePkg, Name: ir.Exported(string(cmp.Or(m.Sampling, spec.Uniform)))}
	p.Build.Do(samplePkg.Call("NewDraws", scheme, n, batch), draws)
	p.Restart.Do(ir.Method(draws, "Seed", p.Seed))
	return draws, batch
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

// EachDraw runs body for each row of a new batch.
func (s *FiniteSum) EachDraw(b *ir.Builder, body func(i ir.Expr, row operator.Row)) {
	if ir.Is(s.Batch, 1) {
		body(s.Draw(b))
		return
	}
	b.For("k", ir.I(0), s.Batch, func(ir.Expr) { body(s.Draw(b)) })
}
