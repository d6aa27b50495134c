// Package quadratic holds the storage and the small dense algebra behind the
// methods coordinate and newton, which minimise quadratic models of an objective.
//
// A flat vector holds x and then the intercept, whose elements are called free.
// Work is counted in elements of a dense vector operation, so that every choice
// made here follows from sizes alone and runs repeat exactly. Nothing allocates
// after its constructor or Bind.
//
// This package is for generated code.
package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// The costs of things, in elements of a dense vector operation.
const (
	callCost       = 40  // starting a vector operation
	sparseCost     = 4   // a stored entry of a sparse matrix
	firstTouchCost = 5e6 // the page faults of a first Gram product, its copy and its factor
	productRate    = 5   // how many multiplications of a blocked product make one element
)

// pivotFloor is the share of its diagonal entry that a pivot keeps, so that
// dependent columns can be factorised.
const pivotFloor = 1e-12

func choleskyCost(order int) float64 {
	m := float64(order)
	return m*m*m/(4*productRate) + 4*m*m + 10*callCost*m
}

// Capacity returns the greatest order of a dense matrix that is worth keeping for
// so many unknowns, given the number of entries of the data.
func Capacity(unknowns, entries int) int {
	const usual, most = 2048, 4096
	if unknowns <= most && unknowns*unknowns <= entries {
		return unknowns
	}
	return min(unknowns, usual)
}

// SetCapacity is Capacity where there are working sets, and a residual form for
// those that do not fit. The Gram form is of little use far beyond the rank.
func SetCapacity(unknowns, rows, entries int) int {
	const least = 400
	most := Capacity(unknowns, entries)
	if most < unknowns {
		most = min(most, int(math.Sqrt(float64(entries))))
	}
	return min(unknowns, max(least, min(most, 4*rows)))
}

// Hessian is a dense symmetric matrix of any order up to a capacity, with both triangles stored.
type Hessian struct {
	entries  matrix.Dense[float64]
	storage  []float64
	capacity int
}

// NewHessian allocates for orders up to capacity. Small orders touch little of the memory.
func NewHessian(capacity int) *Hessian {
	return &Hessian{storage: kernel.Aligned(capacity * kernel.Stride(capacity)), capacity: capacity}
}

// Holds reports whether h can take the given order.
func (h *Hessian) Holds(order int) bool { return order <= h.capacity }

func (h *Hessian) resize(order int) {
	stride := kernel.Stride(order)
	h.entries = matrix.Dense[float64]{Rows: order, Cols: order, Stride: stride, Data: h.storage[:order*stride]}
}

// resizeInPlace is resize with the stride of the greatest order, so that entries stay where they are.
func (h *Hessian) resizeInPlace(order int) {
	h.entries = matrix.Dense[float64]{Rows: order, Cols: order, Stride: kernel.Stride(h.capacity), Data: h.storage}
}

func (h *Hessian) row(k int) []float64 { return h.entries.Row(k) }

// Zero makes h the zero matrix of the given order.
func (h *Hessian) Zero(order int) {
	h.resize(order)
	clear(h.entries.Data)
}

// AddRow adds v to row k. The caller keeps h symmetric.
func (h *Hessian) AddRow(k int, v []float64) { kernel.Axpy(h.row(k), 1, v) }

// mul sets dst to the product of v with the leading block of h that is as large as v.
func (h *Hessian) mul(dst, v []float64) {
	dst = dst[:len(v)]
	clear(dst)
	kernel.AddMulVecTrans(dst, 1, kernel.View(h.entries).Slice(0, len(v), 0, len(v)), v)
}

// eliminate minimises over the unknowns from kept on, last first. Their rows then
// hold what substitute needs, and the rest of h and slope is the reduced model.
func (h *Hessian) eliminate(slope []float64, kept int) {
	for c := kept + 1; c < h.entries.Rows; c++ { // the intercepts of classes may all move together at no cost
		h.row(c)[c] *= 1 + pivotFloor
	}
	for c := h.entries.Rows - 1; c >= kept; c-- {
		pivot := h.row(c)
		for k, coupling := range pivot[:c] {
			kernel.Axpy(h.row(k), -coupling/pivot[c], pivot[:c])
		}
		kernel.Axpy(slope, -slope[c]/pivot[c], pivot[:c])
	}
}

// substitute completes a step whose first kept elements are given.
func (h *Hessian) substitute(step, slope []float64, kept int) {
	for c := kept; c < h.entries.Rows; c++ {
		pivot := h.row(c)
		step[c] = -(slope[c] + kernel.Dot(pivot[:c], step)) / pivot[c]
	}
}

// widen raises the order, and keeps the entries that there are.
func (h *Hessian) widen(order int) {
	old := h.entries
	if h.resize(order); h.entries.Stride != old.Stride {
		for i := old.Rows - 1; i > 0; i-- {
			copy(h.row(i), old.Row(i))
		}
	}
}

// exchange is the update of Broyden, Fletcher, Goldfarb and Shanno. It takes the image of a step under h and
// the one that is wanted, each with its product with the step.
func (h *Hessian) exchange(image []float64, curvature float64, wanted []float64, wantedCurvature float64) {
	for j := range image {
		kernel.Axpy(h.row(j), wanted[j]/wantedCurvature, wanted)
		kernel.Axpy(h.row(j), -image[j]/curvature, image)
	}
}
