package quadratic

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/linalg"
)

// laterUses is how many models are likely to share the cost of an entry of a steady Hessian.
const laterUses = 2

// closeWeights is by how much of itself each weight may have changed for the kept
// product to serve. A Newton step then leaves at most that share of the error.
const closeWeights = 0.05

// extension makes the Gram product of a working set from that of the last one.
type extension struct {
	steady   bool
	place    []int32 // by column, 1 more than its place in the kept product; all 0 between uses
	arranged []int32 // the set's columns, those that the kept product has first
	from     []int32 // for each row of one matrix, its row in the other
}

func newExtension(cols, capacity int) extension {
	return extension{place: make([]int32, cols), arranged: make([]int32, 0, capacity), from: make([]int32, 0, capacity)}
}

// ExpectSameWeights says that the Hessian of dense data does not change from model
// to model, so that a working set need pay only for its new columns.
func (d *Design[A]) ExpectSameWeights() { d.steady = true }

// Gram sets h to the Hessian in centred variables, for the listed columns and the
// intercept, and returns the work done. A nil list means all columns. The product is
// kept, so asking for a part of it again, at nearly the same weights, costs only a copy.
func (d *Design[A]) Gram(h *Hessian, weights []float64, columns []int32) (work float64) {
	if len(columns) == d.cols && slices.IsSorted(columns) {
		columns = nil
	}
	switch near := areClose(weights, d.weights); {
	case near && slices.Equal(columns, d.listed) && d.order(columns) == d.product.entries.Rows:
		d.Load(h)
		return 0
	case near && len(columns) > 0 && d.overlap(columns) == len(columns):
		h.resize(d.order(columns))
		if d.means != nil {
			d.from = append(d.from, int32(d.product.entries.Rows-1))
		}
		h.gather(d.product, d.from)
		return 0
	case d.steady && len(columns) > 0 && slices.Equal(weights, d.weights):
		work = d.extend(h, weights, columns)
	default:
		work = d.multiply(weights, columns)
	}
	d.weights, d.listed = append(d.weights[:0], weights...), append(d.listed[:0], columns...)
	d.Load(h)
	return work
}

func areClose(weights, kept []float64) bool {
	return slices.EqualFunc(weights, kept, func(w, k float64) bool { return math.Abs(w-k) <= closeWeights*k })
}

// overlap returns how many of the columns the kept product has. It arranges them
// first, and notes their places there.
func (d *Design[A]) overlap(columns []int32) (kept int) {
	listed := d.listed
	if len(d.weights) == 0 {
		listed = nil
	}
	for p, j := range listed {
		d.place[j] = int32(p + 1)
	}
	d.arranged, d.from = d.arranged[:0], d.from[:0]
	for _, j := range columns {
		if d.place[j] > 0 {
			d.arranged, d.from = append(d.arranged, j), append(d.from, d.place[j]-1)
		}
	}
	for _, j := range columns {
		if d.place[j] == 0 {
			d.arranged = append(d.arranged, j)
		}
	}
	for _, j := range listed {
		d.place[j] = 0
	}
	return len(d.from)
}

// extensionCost is gramCost for dense data, less the products of the columns that are kept.
func (d *Design[A]) extensionCost(order, kept int) float64 {
	return d.gramCost(order, 0) - float64(d.rows)*float64(kept*kept)/(2*productRate)
}

// extend is multiply for the weights of the kept product. It overwrites h.
func (d *Design[A]) extend(h *Hessian, weights []float64, columns []int32) (work float64) {
	kept, order := d.overlap(columns), d.order(columns)
	h.resize(order)
	h.gather(d.product, d.from)
	d.gram.Dense(h.entries, d.dense, linalg.GramOptions{Weights: weights, Columns: d.arranged, Center: d.means, Ones: d.means != nil, Known: kept})

	d.from = d.from[:order]
	d.from[order-1] = int32(order - 1) // the intercept's, if there is one
	old, added := 0, kept
	for p, j := range columns {
		if old < kept && d.arranged[old] == j {
			d.from[p], old = int32(old), old+1
		} else {
			d.from[p], added = int32(added), added+1
		}
	}
	d.product.resize(order)
	d.product.gather(h, d.from)
	return d.extensionCost(order, kept)
}

// gather sets the leading square of h to the listed rows and columns of source.
func (h *Hessian) gather(source *Hessian, listed []int32) {
	for p, k := range listed {
		from, to := source.row(int(k)), h.row(p)[:len(listed)]
		for q, l := range listed {
			to[q] = from[l]
		}
	}
}
