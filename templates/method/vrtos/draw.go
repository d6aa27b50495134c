package vrtos

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// draw is the rows of one step.
type draw struct {
	i, following ir.Expr // a single row, and the one that is likely to come next
	row          operator.Row
	shard        ir.Expr      // if set, the step is for the columns and blocks of this shard alone
	rows         ir.Expr      // the View of a batch's rows, or nil
	kick         scope.Vector // gamma times the sparse part of the gradient estimate
	remember     func()       // brings the memory up to date, and clears kick

	// For a single sparse row with a scalar slope, kick is push times the row, and SAGA's mean gains change times the row.
	push, change ir.Expr
}

func (d *draw) kickAt(at site) ir.Expr { return at.of(d.kick[0].Parts[0]) }

// next returns the row of this step and of the one after. For sparse data it draws one
// step ahead, since where a row starts must be in the cache before the row can be asked for.
func (v *writer) next(b *ir.Builder) (i, following ir.Expr) {
	if !v.Matrix.Sparse {
		return v.Next(b)
	}
	upcoming := scope.Field(ir.State, ir.Int, "upcoming", "the row of the next step", nil)
	first, _ := v.Next(v.Restart)
	v.Restart.Set(upcoming, first)

	i = b.Let("i", upcoming)
	following, later := v.Next(b)
	ir.VarOf(following).Name, ir.VarOf(later).Name = "following", "later"
	b.Set(upcoming, following)
	b.If(ir.Less(ir.I(cachedRows), v.Matrix.Rows), func() {
		b.Prefetch(ir.Slice(b.Alias("rowStart", ir.Int, nil, v.Matrix.Data, "RowStart"), later, ir.I(2)))
		v.prefetchLabels(b, following)
	})
	return i, following
}

// prefetchLabels asks for the numbers that the slope of row i reads, and for its memory.
func (v *writer) prefetchLabels(b *ir.Builder, i ir.Expr) {
	if v.Matrix.Width != nil || v.Loss.Each == nil {
		return
	}
	seen := map[ir.Expr]bool{}
	ir.Visit(ir.Sub(v.Loss.Run(i, ir.I(1)).Slope(zero), ir.Slice(v.table.Slopes, i, ir.I(1))), func(e ir.Expr) bool {
		if _, perRow := e.(ir.View); perRow && !seen[e] {
			seen[e] = true
			b.Prefetch(e)
		}
		return true
	})
}

// cachedRows is how many rows' labels, memory and starts stay in the cache unasked.
const cachedRows = 1 << 15

// slopeChange returns the slope of row i at z, and how far that is from the memory.
func (v *writer) slopeChange(b *ir.Builder, i ir.Expr, row operator.Row) (slope, change ir.Expr) {
	slope = v.Slope(b, i, row, v.z)
	return slope, b.Let("change", ir.Sub(slope, v.Entry(v.table.Slopes, i)))
}

func (v *writer) drawRow(b *ir.Builder) *draw {
	d := &draw{kick: v.X.Zero()}
	d.i, d.following = v.next(b)
	d.row = v.centred(b, v.Matrix.Row(b, "row", d.i), ir.I(0))
	d.row.Following = new(v.Matrix.Row(b, "nextRow", d.following))
	slope, change := v.slopeChange(b, d.i, d.row)
	if v.saga() {
		b.Set(v.Entry(v.table.Slopes, d.i), slope)
	}
	boost := ir.Mul(v.gamma, v.Boost(d.i))
	d.remember = func() {
		if v.saga() {
			v.AddRow(b, v.table.Mean, d.row, one, change)
		}
	}
	if v.Matrix.Width != nil || v.Matrix.Sparse && v.elements == nil {
		d.kick = v.newKick()
		v.AddRow(b, d.kick, d.row, boost, change)
		remember := d.remember
		d.remember = func() { remember(); v.clearKick(b, d.kick, d.row) }
		return d
	}

	push := b.Let("push", ir.Mul(boost, change))
	if v.Loss.Shifted {
		d.kick[1].Array = d.kick[1].Like(push)
	}
	if !v.Matrix.Sparse {
		d.kick[0].Array = d.kick[0].Like(ir.Mul(push, d.row.Val))
		return d
	}
	d.push, d.change = push, change
	v.scatter(b, d)
	d.remember = func() { // the loop over the elements has done the rest
		if v.saga() && v.Loss.Shifted {
			b.Add(v.table.Mean[1].Parts[0], change)
		}
	}
	return d
}

// scatter stores the kick of a single sparse row, if any blocks need it.
func (v *writer) scatter(b *ir.Builder, d *draw) {
	if len(v.stepped()) == 0 {
		return
	}
	d.kick[0] = v.newKick()[0]
	d.row.AddTo(b, d.kick[0].View(), d.push)
	if v.elements == nil || d.following == nil { // the border has no elements
		return
	}
	touch(b, v.elements.copies, cellSize, d.row.Col)
	if _, vectorised := v.penalties[0].(*runs); !vectorised { // vector code reads many blocks at once anyway
		touch(b, v.mean(), 1, d.row.Col)
		touch(b, v.spread, 1, d.row.Col)
	}
}

// drawBatch leaves the memory alone until the step is over, which keeps the estimate unbiased if a row comes twice.
func (v *writer) drawBatch(b *ir.Builder) *draw {
	d := &draw{kick: v.newKick(), rows: b.TempOf("drawn", ir.Int32, v.Batch)}
	slopes := b.Temp("slopes", ir.Mul(v.Batch, v.width()))
	b.For("r", ir.I(0), v.Batch, func(r ir.Expr) {
		i, row := v.Draw(b)
		row = v.centred(b, row, ir.I(0))
		slope, change := v.slopeChange(b, i, row)
		b.Set(ir.At(d.rows, r), i)
		b.Set(v.Entry(slopes, r), slope)
		v.AddRow(b, d.kick, row, ir.Mul(v.gamma, v.Boost(i)), change)
	})
	d.remember = func() {
		b.For("r", ir.I(0), v.Batch, func(r ir.Expr) {
			if !v.saga() && !v.Matrix.Sparse {
				return
			}
			i := b.Let("i", ir.At(d.rows, r))
			row := v.centred(b, v.Matrix.Row(b, "row", i), ir.I(0))
			if v.saga() {
				slope, memory := v.Entry(slopes, r), v.Entry(v.table.Slopes, i)
				v.AddRow(b, v.table.Mean, row, one, b.Let("change", ir.Sub(slope, memory)))
				b.Set(memory, slope)
			}
			if v.Matrix.Sparse {
				v.clearKick(b, d.kick[:1], row)
			}
		})
		if v.Matrix.Sparse {
			d.kick[1:].Set(b, v.X[1:].Zero())
		} else {
			d.kick.Set(b, v.X.Zero())
		}
	}
	return d
}

// newKick returns workspace that is 0 between steps.
func (v *writer) newKick() scope.Vector {
	if v.kick == nil {
		v.kick = v.stateLikeX("kick", "gamma times the drawn rows' part of the gradient; 0 between steps")
		for _, block := range v.kick {
			ir.VarOf(block.Parts[0]).Class = ir.Derived
		}
	}
	return slices.Clone(v.kick)
}

func (v *writer) clearKick(b *ir.Builder, kick scope.Vector, row operator.Row) {
	if !v.Matrix.Sparse {
		kick.Set(b, kick.Zero())
		return
	}
	b.For("e", ir.I(0), ir.LenOf(row.Col), func(e ir.Expr) {
		b.Set(site{ir.Mul(ir.At(row.Col, e), v.width()), v.Matrix.Width}.of(kick[0].View()), zero)
	})
	kick[1:].Set(b, kick[1:].Zero())
}
