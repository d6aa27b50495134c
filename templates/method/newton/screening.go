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
		return !f.term.SquaredDistance() || f == w.loss && f.term.Spec.Weights != nil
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

// screenGradient lets the products of the matrix leave out the slopes that keep a coordinate or a group at 0.
// Neither the solution nor the certificate depends on their values. Few says that all are in the working set.
func (w *writer) screenGradient(few ir.Expr) {
	pullsAtZero := func(f *part) bool { return f != w.loss && (!f.term.Ridge() || f.term.Spec.Offset != nil) }
	if len(w.R) != 1 || w.R[0].Spec.Offset != nil || slices.ContainsFunc(w.parts, pullsAtZero) {
		return
	}
	a, point := w.loss.matrix, w.head(w.point)
	limits := func(share ir.Expr) ir.Expr {
		field := scope.Field(ir.Derived, ir.Float, "idleSlopes", "below which a coordinate at 0 is no candidate", w.size)
		w.Tune.Set(field, ir.Mul(share, w.R[0].Run(ir.I(0), w.size).Weight()))
		return field
	}
	var announce *ir.Call
	switch magnitudes := w.R[0].SumsMagnitudes(); {
	case a.Sparse && magnitudes: // it gives 0 for those, so they must stay out of the working set too
		announce = ir.Method(a.Op(), "Screen", point, limits(ir.Select(few, zero, ir.F(1/screenedSteepening))), cmp.Or(w.means, ir.NilVector(ir.Float)))
	case a.Sparse || !w.hasGram():
		return
	case magnitudes:
		announce = ir.Method(a.Op(), "Screen", point, limits(one))
	case w.norms != nil:
		announce = quadraticPkg.Call("Screen", a.Op(), w.blocks, point)
	default:
		return
	}
	if a.Sparse {
		w.Build.Do(ir.Method(a.Op(), "ReserveScreen"))
	} else {
		w.Restart.Do(ir.Method(a.Op(), "Follow", ir.Not(w.cold), a.ColumnSquares()))
	}
	w.screen = func(b *ir.Builder) { b.Do(announce) }
	w.screen(w.Check)
}
