package quadratic

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// Along a path of least squares on sparse data, the weights stay the same and few columns join the
// working set. The kept product then grows by their products with the others, which needs no pass over the rows.

// Follow says whether the solve that begins is warm, where the weights do not change. Only then does the product
// of sparse data grow, since its entries round differently.
func (d *Design[A]) Follow(warm bool) {
	if d.grows && !warm {
		d.weights = d.weights[:0]
	}
	d.grows = warm
}

// growthCost returns the work of adding to the kept product those of the columns that it lacks, if it can grow.
func (d *Design[A]) growthCost(columns []int32) (work float64, possible bool) {
	if !d.grows || len(columns) == 0 || len(d.weights) == 0 || len(d.listed) == 0 || !d.op.UsesColumns() {
		return 0, false
	}
	missing := len(columns) - d.locate(columns)
	entries := d.entries(d.listed) + d.entries(columns)*float64(missing)/float64(len(columns))
	each := sparseCost*entries/2 + float64(callCost*len(d.listed)+d.rows*len(d.means)/d.cols)
	return float64(missing) * each, d.product.Holds(d.order(d.listed) + missing)
}

// grow adds the columns that growthCost has found missing.
func (d *Design[A]) grow(columns []int32) {
	known, h := len(d.listed), d.product
	for k, j := range columns {
		if d.located[k] < 0 {
			d.listed = append(d.listed, j)
		}
	}
	h.widen(d.order(d.listed))
	last := len(d.listed) // the intercept's place
	if d.means != nil {
		h.row(last)[last] = h.row(known)[known]
		for p := range known {
			h.row(p)[last], h.row(last)[p] = h.row(p)[known], h.row(p)[known]
		}
	}
	all, weighted := d.op.Transposed(), d.drawn
	clear(weighted)
	for p := known; p < last; p++ {
		rows, values := all.Row(int(d.listed[p]))
		mean := d.mean(d.listed[p])
		if mean != 0 {
			kernel.Scale(weighted, -mean, d.weights)
		}
		for e, i := range rows {
			weighted[i] = d.weights[i] * (float64(values[e]) - mean)
		}
		sum := 0.0
		if d.means != nil {
			for _, v := range weighted {
				sum += v
			}
			h.row(p)[last], h.row(last)[p] = sum, sum
		}
		for q, j := range d.listed[:p+1] {
			otherRows, others := all.Row(int(j))
			entry := kernel.RisingDot(otherRows, others, weighted) - d.mean(j)*sum
			h.row(p)[q], h.row(q)[p] = entry, entry
		}
		h.row(p)[p] = num.Select(h.row(p)[p] > 0, h.row(p)[p], 0)
		if mean != 0 {
			clear(weighted)
		}
		for _, i := range rows {
			weighted[i] = 0
		}
	}
}

func (d *Design[A]) mean(j int32) float64 {
	if d.means == nil {
		return 0
	}
	return d.means[j]
}
