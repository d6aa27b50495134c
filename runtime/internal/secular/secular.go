// Package secular holds the prox of the l2 norm in a diagonal metric.
package secular

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

const (
	mostSteps = 50
	lastStep  = 1e-9 // Newton's method converges quadratically, so the next would be lost in rounding
)

// Shrink sets dst, which may be v, to the minimiser of weight |z| plus half the sum of metric[k] (z[k] - v[k])².
// Its length t solves the secular equation |metric v / (metric t + weight)| = 1. One over the left
// side is concave in t, so Newton's method rises to the root from 0 (Moré and Sorensen, 1983).
func Shrink[D, S num.Float](dst []D, v []S, metric []float64, weight float64) {
	dst, metric = dst[:len(v)], metric[:len(v)]
	if weight == 0 {
		for k, x := range v {
			dst[k] = D(x)
		}
		return
	}
	pull, inverse := 0.0, 1/weight
	for k, x := range v {
		share := metric[k] * inverse * float64(x)
		pull += share * share
	}
	if pull <= 1 { // as for most groups, which then need no division
		clear(dst)
		return
	}
	t := 0.0
	for range mostSteps {
		var squares, slope float64
		for k, x := range v {
			share := metric[k] / (metric[k]*t + weight)
			square := share * float64(x) * share * float64(x)
			squares, slope = squares+square, slope+square*share
		}
		step := squares * (math.Sqrt(squares) - 1) / slope
		if !(step > 0) {
			break
		}
		if t += step; step <= lastStep*t {
			break
		}
	}
	for k, x := range v {
		dst[k] = D(float64(x)*(metric[k]*t/(metric[k]*t+weight)) + 0) // adding zero clears the sign of -0
	}
}
