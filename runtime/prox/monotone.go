package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// coarseBlock is how many elements the first look at a long vector takes as one.
const coarseBlock = 64

// pool is a run of elements that share their weighted mean.
type pool struct {
	sum, mass float64
	end       int
}

// Monotone projects v on the non-decreasing vectors, in linear time. The result is
// exactly ordered.
func Monotone[D, S num.Float](dst []D, v []S, w *Workspace) { MonotoneInMetric(dst, v, nil, w) }

// MonotoneInMetric is Monotone for the distance whose square is the sum of
// metric[i] (z[i] - v[i])². The metric must be positive; nil means ones.
//
// It pools adjacent violators (Ayer, Brunk, Ewing, Reid and Silverman, 1955). The pools
// are the edges of the lower convex hull of the running sums. The hull of whole blocks
// lies above that, so only the sums below it can be corners. On noisy data those are
// few, and the others are passed over without a branch that nothing predicts.
func MonotoneInMetric[D, S num.Float](dst []D, v []S, metric []float64, w *Workspace) {
	wideDst, isWide := any(dst).([]float64)
	if wideV, alsoWide := any(v).([]float64); isWide && alsoWide {
		if parts := w.threads.SweepParts(poolingWork * len(v)); parts > 1 {
			w.stretches.project(wideDst, wideV, metric, w, parts)
			return
		}
	}
	pools := findPools(w.pools[:0], w.coarse[:0], v, metric, 0, w)
	level(pools, v)
	first := 0
	for _, p := range pools {
		fill(dst[first:p.end], p.sum)
		first = p.end
	}
}

// findPools appends the pools of the elements of v from first on to an empty list. Coarse is workspace.
func findPools[S num.Float](pools, coarse []pool, v []S, metric []float64, first int, w *Workspace) []pool {
	for i := first; i < len(v); i += coarseBlock {
		block := v[i:min(i+coarseBlock, len(v))]
		masses := massesOf(metric, i, len(block), w)
		coarse = merge(coarse, pool{kernel.Dot(block, masses), kernel.Dot(masses, w.ones[:]), i + len(block)})
	}
	i := first
	for _, c := range coarse {
		// A corner too many does no harm, so the line is raised by more than its rounding.
		slope, height, sum, mass := c.sum/c.mass, 0.0, 0.0, 0.0
		slope += 0x1p-40 * math.Abs(slope)
		for i < c.end {
			block := v[i:min(i+coarseBlock, c.end)]
			for k, m := range massesOf(metric, i, len(block), w) {
				x := float64(block[k])
				sum, mass, height = sum+m*x, mass+m, height+m*(x-slope)
				if height <= 0 {
					pools, sum, mass = merge(pools, pool{sum, mass, i + k + 1}), 0, 0
				}
			}
			i += len(block)
		}
		if mass != 0 {
			pools = merge(pools, pool{sum, mass, c.end})
		}
	}
	return pools
}

// level replaces the sum of each pool by its mean, in exact order.
func level[S num.Float](pools []pool, v []S) {
	floor, first := math.Inf(-1), 0
	for k, p := range pools {
		mean := float64(v[first]) // exact, as the quotient need not be
		if p.end > first+1 {
			mean = p.sum / p.mass
		}
		floor = max(floor, mean)
		pools[k].sum, first = floor, p.end
	}
}

func massesOf(metric []float64, first, n int, w *Workspace) []float64 {
	if metric == nil {
		return w.ones[:n]
	}
	return metric[first:][:n]
}

// merge appends p to a list of pools whose means rise, and merges from the end until they do again.
func merge(pools []pool, p pool) []pool {
	k := len(pools)
	for ; k > 0 && pools[k-1].sum*p.mass > p.sum*pools[k-1].mass; k-- {
		p.sum, p.mass = p.sum+pools[k-1].sum, p.mass+pools[k-1].mass
	}
	pools = pools[:k+1]
	pools[k] = p
	return pools
}

// MonotoneViolation returns the largest fall from an element to any later one.
func MonotoneViolation[S num.Float](v []S) float64 {
	peak, worst := math.Inf(-1), 0.0
	for _, x := range v {
		if x := float64(x); x >= peak { // as branches, these do not wait for each other
			peak = x
		} else {
			worst = max(worst, peak-x)
		}
	}
	return worst
}
