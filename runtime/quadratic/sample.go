package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// On very tall data a sample of the rows gives nearly the Hessian, for a small share of the work.
const (
	rowsPerColumn = 8  // in a sample
	likelyRounds  = 10 // of Refine, that make up for the sample's error
)

// WorthRefining reports whether a sampled Gram product of all columns, and the
// rounds of Refine that it needs, should cost much less than the exact one.
func (d *Design[A]) WorthRefining() bool {
	share := float64(rowsPerColumn*(d.cols+1)) / float64(d.rows)
	exact := d.gramCost(d.cols, d.entries(nil))
	return d.product.Holds(d.cols+min(len(d.means), 1)) && 1.5*(share*exact+likelyRounds*d.PassCost()) < exact
}

// sample draws about count rows in proportion to their weights, evenly along a
// sequence that no period in the rows can fall in step with. It returns weights
// that make up for the others.
func (d *Design[A]) sample(weights []float64, count float64) []float64 {
	const golden = 0x9e3779b9 // of 2³², so that the phase wraps by itself
	total, phase := 0.0, uint32(0)
	for _, w := range weights {
		total += w
	}
	drawn, each := d.drawn[:len(weights)], total/count
	for i, w := range weights {
		phase += golden
		// The bits of numbers that are not negative are in their order, and spare a branch that nothing predicts.
		weight, bits := math.Float64bits(w), uint64(0)
		if kept := max(weight, math.Float64bits(each)); math.Float64bits(float64(phase)*(each/(1<<32))) < weight {
			bits = kept
		}
		drawn[i] = math.Float64frombits(bits)
	}
	return drawn
}

// Estimate makes the Gram product of all columns from a sample of the rows, for
// Refine to improve, and returns the work done. No diagonal entry is left below
// that of the given vector, since a sample may miss a rare column.
func (d *Design[A]) Estimate(weights, diagonal []float64) (work float64) {
	count := float64(rowsPerColumn * (d.cols + 1))
	work = d.multiply(d.sample(weights, count), nil) * count / float64(d.rows)
	for j, least := range diagonal {
		d.product.row(j)[j] = max(d.product.row(j)[j], least)
	}
	return work
}

// Refine corrects the estimate by the formula of Broyden, Fletcher, Goldfarb and
// Shanno, given a true step and the exact Hessian times that. It overwrites both.
func (d *Design[A]) Refine(step, image []float64) {
	if d.means != nil {
		step[d.cols] += kernel.Dot(d.means, step)
		d.Centre(image)
	}
	h, guess := d.product, d.perColumn[:len(step)]
	h.mul(guess, step)
	exact, estimated := kernel.Dot(step, image), kernel.Dot(step, guess)
	if !(exact > 0 && estimated > 0) {
		return
	}
	h.exchange(guess, estimated, image, exact)
}

// Sketch is Gram for a model that need only be roughly right: where the product
// would cost more than a gradient, it takes a sample of the rows. The diagonal,
// which has an entry for every column, is as for Estimate.
func (d *Design[A]) Sketch(h *Hessian, weights []float64, columns []int32, diagonal []float64) (work float64) {
	rows := float64(d.rows)
	exact := d.gramCost(len(columns), d.entries(columns))
	count := max(float64(4*rowsPerColumn*(len(columns)+1)), rows*d.PassCost()/(2*exact))
	if 2*count > rows {
		return d.Gram(h, weights, columns)
	}
	work = d.multiply(d.sample(weights, count), columns) * count / rows
	d.Load(h)
	for k, j := range columns {
		h.row(k)[k] = max(h.row(k)[k], diagonal[j]/2)
	}
	return work
}
