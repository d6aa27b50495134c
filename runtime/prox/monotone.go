package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// Monotone projects v on the non-decreasing vectors, in linear time. The result is
// exactly ordered.
func Monotone[D, S num.Float](dst []D, v []S, w *Workspace) {
	pools := w.entries[0][:0]
	for _, x := range v {
		pools = pushRising(pools, float64(x))
	}
	floor := math.Inf(-1)
	for _, p := range pools {
		floor = max(floor, p.value/float64(p.n))
		fill(dst[:p.n], floor)
		dst = dst[p.n:]
	}
}

// MonotoneViolation returns the largest fall from an element to any later one.
func MonotoneViolation[S num.Float](v []S) float64 {
	peak, worst := math.Inf(-1), 0.0
	for _, x := range v {
		peak = max(peak, float64(x))
		worst = max(worst, peak-float64(x))
	}
	return worst
}

// pushRising appends x to a list of pools (a sum and a count each) whose means
// rise, and merges from the end until they do again. The list must have room.
func pushRising(pools []entry, x float64) []entry {
	k, n := len(pools), 1
	for ; k > 0 && pools[k-1].value*float64(n) > x*float64(pools[k-1].n); k-- {
		x += pools[k-1].value
		n += pools[k-1].n
	}
	pools = pools[:k+1]
	pools[k] = entry{x, n}
	return pools
}
