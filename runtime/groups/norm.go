package groups

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// Shrink sets dst to the prox at v of t times the sum of weights[g] times the l2
// norm of group g. The groups must be disjoint. Nil weights mean 1, elements in
// no group are copied, and dst may be v.
func Shrink[D, S, W num.Float](dst []D, l *Layout, v []S, t float64, weights []W) {
	if l.minCover == 0 {
		num.Convert(dst[:l.Size], v)
	}
	start := 0
	for g, end := range l.Start[1:] {
		members := l.Member[start:end]
		start = end
		if len(members) == 0 {
			continue
		}
		threshold := t
		if weights != nil {
			threshold *= float64(weights[g])
		}
		if l.runs {
			in := v[members[0]:][:len(members)]
			out := dst[members[0]:][:len(in)]
			scale := shrinkage(runSquares(in), threshold)
			if scale == 0 {
				clear(out)
				continue
			}
			for k, x := range in {
				out[k] = D(scale * float64(x))
			}
			continue
		}
		scale := shrinkage(memberSquares(members, v), threshold)
		if scale == 0 {
			for _, m := range members {
				dst[m] = 0
			}
			continue
		}
		for _, m := range members {
			dst[m] = D(scale * float64(v[m]))
		}
	}
}

// NormSum returns the sum of weights[g] times the l2 norm of group g of v. Nil
// weights mean 1. The groups may overlap.
func NormSum[S, W num.Float](l *Layout, v []S, weights []W) float64 {
	sum := 0.0
	for g := range l.Count() {
		norm := math.Sqrt(memberSquares(l.Group(g), v))
		if weights != nil {
			norm *= float64(weights[g])
		}
		sum += norm
	}
	return sum
}

// shrinkage returns the factor by which the prox scales a group. NaN is kept.
func shrinkage(squares, threshold float64) float64 {
	if threshold == 0 {
		return 1
	}
	norm := math.Sqrt(squares)
	if norm <= threshold {
		return 0
	}
	return 1 - threshold/norm
}

func runSquares[S num.Float](run []S) (sum float64) {
	for _, x := range run {
		sum += float64(x) * float64(x)
	}
	return sum
}

func memberSquares[S num.Float](members []int32, v []S) (sum float64) {
	for _, m := range members {
		x := float64(v[m])
		sum += x * x
	}
	return sum
}

// GreatestNorm returns that of the groups of v. If they cover v, it bounds the dual of the sum of their norms.
func GreatestNorm[S num.Float](l *Layout, v []S) float64 {
	greatest := 0.0
	for g := range l.Count() {
		squares := 0.0
		for _, j := range l.Group(g) {
			squares += float64(v[j]) * float64(v[j])
		}
		greatest = max(greatest, squares)
	}
	return math.Sqrt(greatest)
}
