package prox

import (
	"math"
	"sort"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// PSD projects the square matrix v on the symmetric positive semidefinite
// matrices. The result is exactly symmetric. It finds the eigenvectors of one
// sign only, whichever are fewer.
func PSD[D, S num.Float](dst []D, v []S, w *Spectral) {
	e, n := &w.eigen, w.rows
	dst = dst[:len(v)]
	unit := unitOf(v)
	if !(unit > 0) {
		fill(dst, unit)
		return
	}
	result := w.tall.Data
	symmetrise(result, v, n, 1/unit)
	copy(e.a, result)
	if !e.findValues() {
		fill(dst, math.NaN())
		return
	}
	lo, hi := 0, sort.SearchFloat64s(e.values, 0)
	// Cancelling a dominant negative part would leave its rounding in the result.
	if 2*hi > n || -e.values[0] > 16*e.values[n-1] {
		lo, hi = hi, n
		clear(result)
	}
	for lo < hi && e.values[lo] == 0 {
		lo++
	}
	if lo < hi {
		z, ok := e.findVectors(lo, hi)
		if !ok {
			fill(dst, math.NaN())
			return
		}
		left := rowsOf(w.left, z.Rows, n)
		for k, value := range e.values[lo:hi] {
			scale(left.Row(k), math.Abs(value), z.Row(k))
		}
		kernel.AddMulThin(result, left.T(), z.Data, n)
	}
	symmetrise(dst, result, n, unit)
}

// PSDViolation returns the larger of the magnitude of the most negative eigenvalue
// of v's symmetric part, and the largest entry of v's other part.
func PSDViolation[S num.Float](v []S, w *Spectral) float64 {
	e := &w.eigen
	unit := unitOf(v)
	if !(unit > 0) {
		return unit
	}
	symmetrise(e.a, v, w.rows, 1/unit)
	worst := 0.0
	for i, x := range v {
		worst = max(worst, float64(x)/unit-e.a[i])
	}
	if !e.findValues() {
		return math.NaN()
	}
	return unit * max(worst, -e.values[0])
}

// symmetrise sets dst to factor times the symmetric part of the n by n matrix v.
func symmetrise[D, S num.Float](dst []D, v []S, n int, factor float64) {
	if len(v) != n*n {
		panic("prox: the matrix is not square, or not of the workspace's shape")
	}
	half := factor / 2
	for i := range n {
		for j, x := range v[i*n:][:i+1] {
			mean := D(half*float64(x) + half*float64(v[j*n+i]))
			dst[i*n+j], dst[j*n+i] = mean, mean
		}
	}
}
