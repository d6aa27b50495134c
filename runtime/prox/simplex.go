package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// Simplex projects v on the non-negative vectors that sum to radius, in expected
// linear time. Its error is relative to the radius, however large v is.
func Simplex[D, S num.Float](dst []D, v []S, radius float64, w *Workspace) {
	top := math.Inf(-1)
	for _, x := range v {
		if float64(x) > top {
			top = float64(x)
		}
	}
	level := waterLevel(v, 0, top, radius, w)
	dst = dst[:len(v)]
	for i, x := range v {
		dst[i] = D(positivePart(float64(x) - top - level))
	}
}

// SimplexViolation returns the larger of the most negative element's magnitude
// and the distance of the sum from radius.
func SimplexViolation[S num.Float](v []S, radius float64) float64 {
	return SimplexBoxViolation(v, radius, Bound[S]{}, Bound[S]{All: math.Inf(1)})
}

// L1Ball projects v on the set where the l1 norm is at most radius, with the cost
// and accuracy of [Simplex].
func L1Ball[D, S num.Float](dst []D, v []S, radius float64, w *Workspace) {
	norm, top := magnitudes(v)
	if !(norm > radius) {
		scale(dst, 1, v)
		return
	}
	level := max(waterLevel(v, signBit, top, radius, w), -top)
	dst = dst[:len(v)]
	for i, x := range v {
		size := positivePart(math.Abs(float64(x)) - top - level)
		dst[i] = D(math.Copysign(size, float64(x)) + 0) // adding 0 turns -0 into 0
	}
}

// L1BallViolation returns how far the l1 norm of v exceeds radius, or 0.
func L1BallViolation[S num.Float](v []S, radius float64) float64 {
	norm, _ := magnitudes(v)
	return max(norm-radius, 0)
}

// Linf sets dst to the prox of t times the largest magnitude.
func Linf[D, S num.Float](dst []D, v []S, t float64, w *Workspace) {
	norm, top := magnitudes(v)
	if norm <= t {
		scale(dst, 0, v)
		return
	}
	limit := max(top+waterLevel(v, signBit, top, t, w), 0)
	dst = dst[:len(v)]
	for i, x := range v {
		dst[i] = D(min(max(float64(x), -limit), limit))
	}
}

// LinfValue returns the largest magnitude in v.
func LinfValue[S num.Float](v []S) float64 {
	norm, top := magnitudes(v)
	return num.Select(math.IsNaN(norm), norm, top)
}

const signBit = 1 << 63

// positivePart is max(x, 0) without a branch. It keeps a NaN.
func positivePart(x float64) float64 { return x/2 + math.Abs(x)/2 }

// waterLevel returns the level at which the parts of u above it sum to radius.
// Here u is v without the bits in drop, less its largest element top: measured
// from there, the elements that matter are no larger than the radius.
//
// The level of any subset is a lower bound, so whatever lies below it can go.
func waterLevel[S num.Float](v []S, drop uint64, top, radius float64, w *Workspace) float64 {
	kept := w.floats[:len(v)]
	n, excess := 0, -radius
	for _, x := range v {
		u := math.Float64frombits(math.Float64bits(float64(x))&^drop) - top
		if u > -radius && u*float64(n) >= excess {
			kept[n] = u
			n++
			excess += u
		}
	}
	for n > 0 {
		level := excess / float64(n)
		kept, n = kept[:n], 0
		for _, u := range kept {
			kept[n] = u
			if u > level {
				n++
			}
		}
		if n == len(kept) {
			return level
		}
		excess = -radius
		for _, u := range kept[:n] {
			excess += u
		}
	}
	return 0
}
