package quadratic

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// laterUses is how many models are likely to share the cost of an entry of a steady Hessian.
const laterUses = 2

// ExpectSameWeights says that the Hessian of dense data does not change from model
// to model, so that a working set need pay only for its new columns. It allocates.
func (d *Design[A]) ExpectSameWeights() {
	most, stride := d.product.capacity, kernel.Stride(d.rows)
	d.gathered = matrix.Dense[float64]{Rows: most, Cols: d.rows, Stride: stride, Data: kernel.Aligned(most * stride)}
	d.steadyGram = linalg.NewGram[float64](most, d.rows, most, d.pool)
}

func (d *Design[A]) steady() bool { return d.gathered.Data != nil }

// extensionCost is gramCost for dense data, less the products of the columns that are kept.
func (d *Design[A]) extensionCost(order, kept int) float64 {
	return d.gramCost(order, 0) - float64(d.rows)*float64(kept*kept)/(2*productRate)
}

// extend turns the kept product into that of the columns, which it lists with the
// new ones last. An entry has the same bits whenever it was computed.
func (d *Design[A]) extend(weights []float64, columns []int32) (work float64) {
	if !slices.Equal(weights, d.weights) {
		d.listed = d.listed[:0]
	}
	d.dropAllBut(columns)
	kept := d.locate(columns)
	for k, j := range columns {
		if d.located[k] < 0 {
			d.listed = append(d.listed, j)
		}
	}
	order := d.order(d.listed)
	d.gathering = gathering[A]{d, weights, kept}
	d.pool.Run(&d.gathering, d.pool.Parts(8*d.rows*(order-kept)))
	d.product.resizeInPlace(order)
	z := d.gathered
	z.Rows = order
	d.steadyGram.Outer(d.product.entries, z, linalg.GramOptions{Known: kept})
	return d.extensionCost(order, kept)
}

// dropAllBut fills the place of each listed column that is not among these with the last one.
func (d *Design[A]) dropAllBut(columns []int32) {
	for _, j := range columns {
		d.place[j] = 1
	}
	for p := len(d.listed) - 1; p >= 0; p-- {
		if d.place[d.listed[p]] != 0 {
			continue
		}
		last := len(d.listed) - 1
		d.listed[p] = d.listed[last]
		d.listed = d.listed[:last]
		copy(d.gathered.Row(p), d.gathered.Row(last))
		copy(d.product.row(p), d.product.row(last)[:last+1])
		for k := range last {
			row := d.product.row(k)
			row[p] = row[last]
		}
	}
	for _, j := range columns {
		d.place[j] = 0
	}
}

// gathering fills the rows of gathered from the first on: with listed columns, and then the intercept's.
type gathering[A num.Float] struct {
	design     *Design[A]
	newWeights []float64
	first      int
}

func (g *gathering[A]) Run(part, parts int) {
	const band = 128 // rows that are still in the cache when they are weighted
	lo, hi := parallel.Span(g.design.rows, part, parts)
	for top := lo; top < hi; top += band {
		var buffer [band]float64
		roots := buffer[:min(band, hi-top)]
		for i := range roots {
			roots[i] = math.Sqrt(g.newWeights[top+i])
		}
		from, to := g.design.dense, g.design.gathered
		from.Rows, from.Data = len(roots), from.Data[top*from.Stride:]
		to.Cols, to.Data = len(roots), to.Data[g.first*to.Stride+top:]
		linalg.GatherColumns(to, from, g.design.listed[g.first:], g.design.means)
		added := len(g.design.listed) - g.first
		for p := range added {
			column := to.Row(p)
			for i, root := range roots {
				column[i] *= root
			}
		}
		if g.design.means != nil {
			copy(to.Row(added), roots)
		}
	}
}
