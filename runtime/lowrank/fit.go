package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/linalg"
)

// Sketch finds the leading eigenpairs of A'WA, and returns the passes over the data
// that it took. Nil weights are ones. A centre is taken off every row, and stands
// for an intercept. Both are borrowed.
func (h *Hessian[T]) Sketch(weights []T, centre []float64) (passes float64) {
	h.weights, h.centre, h.fitted = weights, centre, false
	return float64(h.lanczos())
}

// Fit sets the fields, given the squared norms of the centred rows, and returns the
// passes over the data that it took: none if scale and ridge are as last time.
func (h *Hessian[T]) Fit(scale, ridge float64, squares []float64) (passes float64) {
	if h.fitted && scale == h.scale && ridge == h.ridge {
		return 0
	}
	h.fitted, h.scale, h.ridge = true, scale, ridge
	value := func(k int) float64 { return scale*h.values[k] + ridge }
	h.Rank = max(h.found, 1)
	// Further eigenvectors cost time in every step, and would not even halve the condition number.
	for last := value(h.Rank - 1); h.rank == 0 && h.Rank > 1 && value(h.Rank-2) <= 2*last; {
		h.Rank--
	}
	if h.Top, h.Base = value(0), value(h.Rank-1); !(h.Base > 0) { // nothing is curved
		h.Top, h.Base = 1, 1
	}
	for k := range h.Rank {
		h.excess[k] = max(value(k)-h.Base, 0)
	}
	h.factorise()
	return h.weighRows(squares)
}

func (h *Hessian[T]) factorise() {
	h.factor.Cols, h.factor.Stride = h.Rank, h.Rank
	for k, excess := range h.excess[:h.Rank] {
		root := math.Sqrt(excess)
		for j, v := range h.basis.Row(k) {
			h.factor.Data[j*h.Rank+k] = root * v
		}
	}
	for j := range h.Diagonal {
		h.Diagonal[j] = h.Base + linalg.Dot(h.factor.Row(j), h.factor.Row(j))
	}
	h.Skewed = floats.Max(h.Diagonal) > max(1e3*h.Base, h.Top/10)
}

// weighRows finds a' H⁻¹ a for every row a.
func (h *Hessian[T]) weighRows(squares []float64) (passes float64) {
	leverage := h.Chances
	for i, square := range squares {
		leverage[i] = square / h.Base
	}
	for first := 0; first < h.Rank-1; first += h.block { // the last eigenvector has no excess
		count := min(h.block, h.Rank-1-first)
		h.forward(first, count)
		passes += float64(count) / 2
		for k, excess := range h.excess[first:][:count] {
			h.along[k] = 1/h.Base - 1/(h.Base+excess)
		}
		for i := range leverage {
			for k, z := range h.tall[i*h.block:][:count] {
				leverage[i] -= h.along[k] * z * z
			}
		}
	}
	total := 0.0
	for i := range leverage {
		total += h.weight(i)
	}
	if h.Intercept = h.scale * total; !(h.Intercept > 0) {
		h.Intercept = 1
	}
	for i, square := range squares {
		l := max(leverage[i], square/h.Top, 0) // the subtraction may have lost all digits
		if h.centre != nil {
			l += 1 / h.Intercept
		}
		leverage[i] = h.scale * h.weight(i) * l
	}
	h.Smoothness = floats.Sum(leverage)
	floats.AddConst(1e-12*h.Smoothness/float64(len(leverage))+1e-300, leverage) // a step divides by its row's chance
	floats.Scale(1/floats.Sum(leverage), leverage)
	return passes
}
