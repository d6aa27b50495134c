package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/secular"
	"github.com/proxgen/proxgen/runtime/num"
)

// L2InMetric is L2 for the distance whose square is the sum of metric[i] (z[i] - v[i])².
// The metric must be positive.
func L2InMetric[D, S num.Float](dst []D, v []S, t float64, metric []float64) {
	secular.Shrink(dst, v, metric, t)
}

// SimplexInMetric is Simplex in the metric of L2InMetric.
func SimplexInMetric[D, S num.Float](dst []D, v []S, radius float64, metric []float64, w *Workspace) {
	level := weightedLevel(v, 0, radius, metric, w)
	dst = dst[:len(v)]
	for i, x := range v {
		dst[i] = D(positivePart(float64(x) - level/metric[i]))
	}
	Simplex(dst, dst, radius, w) // takes the rounding out of the sum
}

// L1BallInMetric is L1Ball in the metric of L2InMetric.
func L1BallInMetric[D, S num.Float](dst []D, v []S, radius float64, metric []float64, w *Workspace) {
	level := max(weightedLevel(v, signBit, radius, metric, w), 0)
	dst = dst[:len(v)]
	for i, x := range v {
		dst[i] = D(math.Copysign(positivePart(math.Abs(float64(x))-level/metric[i]), float64(x)) + 0)
	}
	L1Ball(dst, dst, radius, w)
}

// weightedLevel returns the level at which the positive parts of u - level / metric sum to
// radius, where u is v without the bits in drop. It is Michelot's method (1986), as in waterLevel.
func weightedLevel[S num.Float](v []S, drop uint64, radius float64, metric []float64, w *Workspace) (level float64) {
	kept := w.entries[:len(v)]
	for i, x := range v {
		kept[i] = entry{metric[i] * math.Float64frombits(math.Float64bits(float64(x))&^drop), i}
	}
	for before := len(kept) + 1; len(kept) > 0 && len(kept) < before; kept = keepAbove(kept, level) {
		excess, width := -radius, 0.0
		for _, e := range kept {
			excess, width = excess+e.value/metric[e.n], width+1/metric[e.n]
		}
		level, before = excess/width, len(kept)
	}
	return level
}
