package accel

import (
	"math"

	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// tikhonov is the ridge on each coefficient, relative to its column's squared norm.
const tikhonov = 1e-10

// Anderson accelerates a fixed-point map T (Anderson, 1965; in the form of Walker
// and Ni, 2011). It proposes the affine combination of the last images T(z)
// whose residuals combine to the least norm. A step costs three sweeps over memory vectors.
type Anderson[T num.Float] struct {
	history[T]
	gram, factor, weights []float64
}

// NewAnderson returns an empty history of up to memory steps on vectors of n elements.
func NewAnderson[T num.Float](n, memory int) *Anderson[T] {
	h := newHistory[T](n, memory)
	m := h.memory
	return &Anderson[T]{h, make([]float64, m*m), make([]float64, m*m), make([]float64, m)}
}

// ResetTo forgets all steps, and goes on with vectors of n elements, at most as many as at first.
func (a *Anderson[T]) ResetTo(n int) {
	a.Reset()
	a.n, a.point, a.residual = n, a.point[:n], a.residual[:n]
}

// Push adds the image T(z) of a point and its residual z - T(z). The residual may
// be scaled by any fixed linear map, which chooses the norm.
func (a *Anderson[T]) Push(image, residual []T) {
	if !a.push(image, residual) {
		return
	}
	_, newest := a.slot(a.newest)
	for k := range a.count {
		_, change := a.slot(k)
		product := linalg.Dot(change, newest)
		a.gram[k*a.memory+a.newest], a.gram[a.newest*a.memory+k] = product, product
	}
}

// Propose sets dst to the extrapolated point. If the history is too short or not
// finite, it sets dst to the last image and returns false.
func (a *Anderson[T]) Propose(dst []T) bool {
	copy(dst, a.point)
	if a.count == 0 || !a.solve() {
		return false
	}
	for k, weight := range a.weights[:a.count] {
		step, _ := a.slot(k)
		linalg.Axpy(dst, -weight, step)
	}
	return true
}

// solve fits the last residual by the changes, through a Cholesky factor of their Gram matrix.
func (a *Anderson[T]) solve() bool {
	m, w := a.memory, a.weights[:a.count]
	for i := range w {
		row := a.factor[i*m:][:i+1]
		for j := range i {
			row[j] = (a.gram[i*m+j] - linalg.Dot(row[:j], a.factor[j*m:])) / a.factor[j*m+j]
		}
		pivot := (1+tikhonov)*a.gram[i*m+i] - linalg.Dot(row[:i], row)
		if row[i] = math.Sqrt(pivot); pivot <= 0 {
			row[i] = math.Inf(1) // a change of zero gets the weight zero
		}
		_, change := a.slot(i)
		w[i] = (linalg.Dot(change, a.residual) - linalg.Dot(row[:i], w)) / row[i]
	}
	for i := len(w) - 1; i >= 0; i-- {
		if w[i] /= a.factor[i*m+i]; !num.Finite(w[i]) {
			return false
		}
		linalg.Axpy(w, -w[i], a.factor[i*m:][:i])
	}
	return true
}

// State visits the history.
func (a *Anderson[T]) State(name string, v solver.Visitor) {
	a.state(name, v)
	v.Float64s(name+".gram", a.gram)
}
