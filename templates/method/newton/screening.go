package newton

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// screened returns, for each coordinate, whether the duality gap proves that it is
// zero at every solution. The proof is the gap-safe rule for the lasso (Fercoq,
// Gramfort and Salmon, 2015), so F must be a sum of squares;
// g is its gradient and metric its exact diagonal, both centred.
func (w *writer) screened(b *ir.Builder, x, g, metric ir.Expr) ir.Expr {
	unsuited := func(f *part) bool {
		return !f.SquaredDistance() || f == w.loss && f.Spec.Weights != nil
	}
	if len(w.R) != 1 || !w.R[0].SumsMagnitudes() || w.R[0].Spec.Offset != nil || slices.ContainsFunc(w.parts, unsuited) {
		return ir.B(false)
	}
	b.Comment("The residual, shrunk until it is dual feasible, bounds every slope at the solution.")
	weight, slope := w.R[0].Run(ir.I(0), w.size).Weight(), ir.Abs(g)
	share := b.Min("share", ir.Select(ir.Less(weight, slope), ir.Div(weight, slope), one))
	norm := b.Let("norm", w.penaltyAt(b, w.point))
	gap := ir.Add(ir.Mul(ir.Square(ir.Sub(one, share)), ir.Sub(w.value, norm)), norm, ir.Mul(share, b.Sum("along", ir.Mul(g, x))))
	squaredRadius := b.Let("squaredRadius", ir.Mul(ir.F(2), ir.Max(gap, ir.Mul(ir.F(gapRounding), w.value))))
	return ir.Less(ir.Add(ir.Mul(share, slope), ir.Sqrt(ir.Mul(squaredRadius, metric))), weight)
}

// screenGradient lets the products of a sparse matrix leave out the slopes that keep a coordinate at 0 and
// out of the working set. Neither the step nor the certificate depends on their values. Few says that all are in the set.
func (w *writer) screenGradient(few ir.Expr) {
	a := w.loss.matrix
	pullsAtZero := func(f *part) bool { return f != w.loss && (!f.Ridge() || f.Spec.Offset != nil) }
	if !a.Sparse || len(w.R) != 1 || !w.R[0].SumsMagnitudes() || w.R[0].Spec.Offset != nil || slices.ContainsFunc(w.parts, pullsAtZero) {
		return
	}
	limits := scope.Field(ir.Derived, ir.Float, "idleSlopes", "below which a coordinate at 0 is no candidate", w.size)
	w.Tune.Set(limits, ir.Mul(ir.Select(few, zero, ir.F(1/screenedSteepening)), w.R[0].Run(ir.I(0), w.size).Weight()))
	w.Build.Do(ir.Method(a.Op(), "ReserveScreen"))
	w.screen = func(b *ir.Builder) {
		b.Do(ir.Method(a.Op(), "Screen", w.head(w.point), limits, cmp.Or(w.means, ir.NilVector(ir.Float))))
	}
	w.screen(w.Check)
}
