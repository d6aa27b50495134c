// Package prox holds the proximal maps that do not act element by element, or
// that have no closed form, each beside its value or violation.
//
// The prox of t f at v is the z that minimises t f(z) + |z - v|² / 2; for a
// constraint it is the projection. Steps t and radii must not be negative. In
// every function dst has the length of v and may be v itself. Arithmetic is in
// float64 whatever the storage, and only constructors allocate. If v holds a NaN
// or an infinity the result is unspecified, but the call returns.
//
// This package is for generated code.
package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Workspace is scratch memory for the functions of a vector that take one. It
// keeps nothing between calls, and serves one goroutine at a time.
type Workspace struct {
	floats  []float64
	entries []entry

	pools, other, coarse []pool
	ones                 [coarseBlock]float64

	threads   *parallel.Pool // may be nil
	stretches stretches
}

// entry is a number tied to a position.
type entry struct {
	value float64
	n     int
}

// NewWorkspace returns a workspace for vectors of up to n elements.
func NewWorkspace(n int) *Workspace {
	w := &Workspace{
		floats: make([]float64, 3*n), entries: make([]entry, n),
		pools: make([]pool, n), other: make([]pool, n), coarse: make([]pool, n/coarseBlock+parallel.MaxParts+1),
	}
	fill(w.ones[:], 1)
	return w
}

func fill[D num.Float](dst []D, x float64) {
	for i := range dst {
		dst[i] = D(x)
	}
}

// scale sets dst to factor times v, with exact zeros if factor is zero.
func scale[D, S num.Float](dst []D, factor float64, v []S) {
	dst = dst[:len(v)]
	if factor == 0 {
		clear(dst)
		return
	}
	kernel.Scale(dst, factor, v)
}

// magnitudes returns the l1 and linf norms of v. Only the first keeps a NaN.
func magnitudes[S num.Float](v []S) (sum, largest float64) {
	for _, x := range v {
		a := math.Abs(float64(x))
		sum += a
		if a > largest {
			largest = a
		}
	}
	return sum, largest
}

// weightAt returns weights[i], where nil weights mean 1.
func weightAt[W num.Float](weights []W, i int) float64 {
	if weights == nil {
		return 1
	}
	return float64(weights[i])
}
