package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// L2 sets dst to the prox of t times the l2 norm.
func L2[D, S num.Float](dst []D, v []S, t float64) {
	factor := 0.0
	if norm := L2Value(v); !(norm <= t) {
		factor = 1 - t/norm
	}
	scale(dst, factor, v)
}

// L2Value returns the l2 norm of v, even if its square is out of range.
func L2Value[S num.Float](v []S) float64 {
	squares := kernel.Dot(v, v)
	if !(squares < 0x1p-900 || squares > math.MaxFloat64) {
		return math.Sqrt(squares)
	}
	factor := num.Select(squares < 1, 0x1p600, 0x1p-600)
	squares = 0
	for _, x := range v {
		scaled := factor * float64(x)
		squares += scaled * scaled
	}
	return math.Sqrt(squares) / factor
}

// L2Ball projects v on the set where the l2 norm is at most radius.
func L2Ball[D, S num.Float](dst []D, v []S, radius float64) {
	factor := 1.0
	if norm := L2Value(v); norm > radius {
		factor = radius / norm
	}
	scale(dst, factor, v)
}

// L2BallViolation returns how far the l2 norm of v exceeds radius, or 0.
func L2BallViolation[S num.Float](v []S, radius float64) float64 {
	return max(L2Value(v)-radius, 0)
}

// SecondOrderCone projects v on the set where the l2 norm of z[1:] is at most z[0].
func SecondOrderCone[D, S num.Float](dst []D, v []S) {
	if len(v) == 0 {
		return
	}
	switch bound, norm := float64(v[0]), L2Value(v[1:]); {
	case norm <= bound:
		scale(dst, 1, v)
	case norm <= -bound:
		scale(dst, 0, v)
	default:
		bound = norm/2 + bound/2
		dst[0] = D(bound)
		scale(dst[1:], bound/norm, v[1:])
	}
}

// SecondOrderConeViolation returns how far the l2 norm of v[1:] exceeds v[0], or 0.
func SecondOrderConeViolation[S num.Float](v []S) float64 {
	if len(v) == 0 {
		return 0
	}
	return L2BallViolation(v[1:], float64(v[0]))
}
