package vrtos

import (
	"github.com/proxgen/proxgen/gen/ir"
)

// sweeps is the schedule of blocks: swept. The single elements then take all of
// the gradient and the ridge. A row moves no larger block, so those need not be
// updated when it is drawn: they are updated together, once in an interval.
type sweeps struct {
	interval ir.Expr // in steps
	period   ir.Expr // stands for d_B in every larger block
	since    ir.Expr
}

const (
	// rowsPerMember is how many entries of rows are read for each element that a sweep updates.
	rowsPerMember = 2
	// lightness is the period over the interval. Light copies do not hold back the elements of rare columns.
	lightness = 4
	// fewestSweeps and mostHaste bound the interval: in an epoch, and beside the one that balances the costs.
	fewestSweeps, mostHaste = 4, 4
)

func newSweeps() *sweeps {
	interval := derived("interval", "the steps between two sweeps", nil)
	return &sweeps{interval, ir.Mul(ir.F(lightness), interval), state("sinceSweep", "the steps since the last sweep", nil)}
}

// spaceSweeps has Prepare set the interval.
func (v *writer) spaceSweeps() {
	b, n, members := v.Prepare, v.Matrix.Rows, ir.I(0)
	for _, p := range v.penalties {
		members = ir.Add(members, p.members())
	}
	entries := ir.ToFloat(v.size)
	if v.Matrix.Sparse {
		stored := ir.Package("").Call("len", ir.Member{Of: v.Matrix.Data, Name: "Val", Type: ir.Object}).Returning(ir.Int)
		entries = ir.Add(one, ir.Div(ir.Mul(stored, v.width()), n))
	}
	balanced := b.Let("balanced", ir.Div(ir.Mul(ir.F(rowsPerMember), members), entries))

	// A sweep takes 1 / (period gamma h) off the error of a dual, where h is the curvature
	// along its element. For the heaviest column, that should add up to 2 in an epoch.
	rowSquares, columnSquares := v.metric.RowSquares, v.counts
	if !v.scaled() {
		rowSquares, columnSquares = v.Matrix.RowSquares(), v.Matrix.ColumnSquares()
	}
	slack := ir.Ratio(b.Max("longestRow", rowSquares), b.Max("longestColumn", columnSquares), one)
	brisk := ir.Mul(n, ir.Sqrt(ir.Mul(ir.F(3.0/(2*lightness)), slack)))
	rows := ir.Min(ir.Clamp(brisk, ir.Div(balanced, ir.F(mostHaste)), balanced), ir.Div(n, ir.F(fewestSweeps)))
	b.Set(v.swept.interval, ir.Max(one, ir.Floor(ir.Div(rows, v.Batch))))
	v.Restart.Set(v.swept.since, zero)
}

// sweep has f update every block, or those of one shard.
func (v *writer) sweep(f *ir.Builder, shard ir.Expr) *ir.Func {
	f.Elem = ir.Float
	v.updateBlocks(f, &draw{kick: v.X.Zero(), shard: shard}, v.penalties, func() {})
	return f.Func
}

// sweepAfter counts steps, and sweeps if they end an interval.
func (v *writer) sweepAfter(b *ir.Builder, steps ir.Expr, sweep func()) {
	b.Add(v.swept.since, steps)
	b.If(ir.LessEq(v.swept.interval, v.swept.since), func() {
		b.Set(v.swept.since, zero)
		sweep()
	})
}
