package quadratic

import (
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/num"
)

// How far the weights may have moved for an earlier product to serve.
const (
	// driftPerPass is their relative change, by its root mean square, for each pass that a new product would
	// cost. Changes of both signs mostly cancel in the Hessian, so a step leaves far less of the error than that.
	driftPerPass, mostDrift = 0.02, 0.25
	// A step still falls towards the solution if no weight has doubled.
	mostRatio = 2
)

// extensionPasses is about what it costs to add the columns that join a set before the weights have moved too far.
const extensionPasses = 16

// RecentGram is Gram for dense data, but may give the Hessian at the weights of an earlier
// call if a new one would be dear. Only the columns that are new to it then cost anything.
func (d *Design[A]) RecentGram(h *Hessian, weights []float64, columns []int32) (work float64) {
	if len(columns) == 0 || d.steady() {
		return d.Gram(h, weights, columns)
	}
	own, whole := d.gramCost(d.order(columns), 0), d.gramCost(d.order(nil), 0)
	takesAll := d.product.Holds(d.order(nil)) && whole < own+extensionPasses*d.PassCost()
	kept, missing := len(d.listed), len(columns)-d.locate(columns)
	extensible := missing == 0 || !takesAll && kept+missing < d.cols && d.product.Holds(d.order(d.listed)+missing)
	switch recent := kept > 0 && len(d.weights) > 0 && extensible && d.areRecent(weights, num.Select(takesAll, whole, own)); {
	case !recent && takesAll:
		d.listed = d.listed[:d.cols]
		for j := range d.listed {
			d.listed[j] = int32(j)
		}
		work = d.keep(weights, d.listed)
	case !recent:
		work = d.keep(weights, columns)
	case missing > 0:
		for k, j := range columns {
			if d.located[k] < 0 {
				d.listed = append(d.listed, j)
			}
		}
		d.product.resizeInPlace(d.order(d.listed))
		d.gram.Dense(d.product.entries, d.dense, linalg.GramOptions{Weights: d.weights, Columns: d.listed, Center: d.means, Ones: d.means != nil, Known: kept})
		work = d.extensionCost(d.order(d.listed), kept)
	}
	d.loadPart(h, columns)
	return work
}

// areRecent reports whether the kept weights can stand in for these, where a new product takes so much work.
func (d *Design[A]) areRecent(weights []float64, work float64) bool {
	var total, squares float64
	for i, kept := range d.weights {
		w := weights[i]
		if !(w <= mostRatio*kept && kept <= mostRatio*w) {
			return false
		}
		if kept > 0 {
			total, squares = total+kept, squares+(w-kept)*(w-kept)/kept
		}
	}
	drift := min(mostDrift, driftPerPass*work/d.PassCost())
	return squares <= drift*drift*total
}
