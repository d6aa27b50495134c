package quadratic

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// closeWeights is by how much of itself each weight may have changed for the kept
// product to serve. A Newton step then leaves at most that share of the error.
const closeWeights = 0.05

// Gram sets h to the Hessian in centred variables, for the listed columns and the
// intercept, and returns the work done. A nil list means all columns. The product is
// kept, so asking for a part of it again, at nearly the same weights, costs only a copy.
func (d *Design[A]) Gram(h *Hessian, weights []float64, columns []int32) (work float64) {
	if len(columns) == d.cols && slices.IsSorted(columns) {
		columns = nil
	}
	if !d.has(weights, columns) {
		work = d.keep(weights, columns)
	}
	if slices.Equal(columns, d.listed) {
		d.Load(h)
	} else {
		d.loadPart(h, columns)
	}
	return work
}

// has reports whether the kept product can serve for these weights and columns.
func (d *Design[A]) has(weights []float64, columns []int32) bool {
	if !areClose(weights, d.weights) {
		return false
	}
	if len(columns) == 0 { // all of them, or none
		return len(d.listed) == 0 && d.order(columns) == d.product.entries.Rows
	}
	return d.locate(columns) == len(columns)
}

func areClose(weights, kept []float64) bool {
	return slices.EqualFunc(weights, kept, func(w, k float64) bool { return math.Abs(w-k) <= closeWeights*k })
}

// keep makes the kept product that of the columns, in some order, and returns the work done.
func (d *Design[A]) keep(weights []float64, columns []int32) (work float64) {
	if growth, possible := d.growthCost(columns); possible && growth < d.gramCost(d.order(columns), d.entries(columns)) && slices.Equal(weights, d.weights) {
		d.grow(columns)
		return growth
	}
	if d.steady() && len(columns) > 0 {
		work = d.extend(weights, columns)
	} else {
		work = d.multiply(weights, columns)
		d.listed = append(d.listed[:0], columns...)
	}
	d.weights = append(d.weights[:0], weights...)
	return work
}

// locate finds the place of each column in the kept product, or -1, and returns how many have one.
func (d *Design[A]) locate(columns []int32) (found int) {
	listed := d.listed
	if len(d.weights) == 0 {
		listed = nil
	}
	for p, j := range listed {
		d.place[j] = int32(p + 1)
	}
	d.located = d.located[:len(columns)]
	for k, j := range columns {
		d.located[k] = d.place[j] - 1
		found += int(min(d.place[j], 1))
	}
	for _, j := range listed {
		d.place[j] = 0
	}
	return found
}

// loadPart sets h to the rows and columns of the kept product that belong to these columns and the intercept.
func (d *Design[A]) loadPart(h *Hessian, columns []int32) {
	d.locate(columns)
	if d.means != nil {
		d.located = append(d.located, int32(len(d.listed)))
	}
	h.resize(len(d.located))
	d.loading = loading{d.product, h, d.located}
	d.pool.Run(&d.loading, d.pool.Parts(len(d.located)*len(d.located)))
}

// loading copies the rows and columns at some places of one Hessian to another.
type loading struct {
	from, to *Hessian
	places   []int32
}

func (l *loading) Run(part, parts int) {
	lo, hi := parallel.Span(len(l.places), part, parts)
	for p := lo; p < hi; p++ {
		from, to := unchecked.Of(l.from.row(int(l.places[p]))), l.to.row(p)[:len(l.places)]
		for q, k := range l.places {
			to[q] = from[uint32(k)]
		}
	}
}

// Load sets h to the last Gram product.
func (d *Design[A]) Load(h *Hessian) {
	h.resize(d.product.entries.Rows)
	for k := range h.entries.Rows {
		copy(h.row(k), d.product.row(k))
	}
}
