package prox

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
)

// SortedL1 sets dst to the prox of t times the sum of weights[i] times the i-th
// largest magnitude. The weights must pass [CheckSortedL1]; nil weights mean 1.
// Only the elements that might stay nonzero are sorted.
func SortedL1[D, S, W num.Float](dst []D, v []S, t float64, weights []W, w *Workspace) {
	if norm, _ := magnitudes(v); t == 0 || !num.Finite(norm) {
		scale(dst, 1, v)
		return
	}
	// An entry holds a magnitude, and twice its position plus its sign bit.
	order := w.entries[:len(v)]
	for i, x := range v {
		order[i] = entry{math.Abs(float64(x)), 2*i + int(math.Float64bits(float64(x))>>63)}
	}
	// Whatever is below the smallest threshold still in play ends as zero.
	for before := math.MaxInt; len(order) > 0 && len(order) < before-before/8; {
		before = len(order)
		order = keepAbove(order, t*weightAt(weights, before-1))
	}
	slices.SortFunc(order, func(a, b entry) int {
		// Magnitudes are ordered as their bits are.
		return int((int64(math.Float64bits(b.value)) - int64(math.Float64bits(a.value))) >> 63)
	})

	pools := w.pools[:0]
	for rank, e := range order {
		pools = merge(pools, pool{t*weightAt(weights, rank) - e.value, 1, rank + 1})
	}
	clear(dst[:len(v)])
	for _, p := range pools {
		if p.sum >= 0 {
			break
		}
		size := -p.sum / p.mass
		signed := [2]D{D(size), D(-size)}
		for _, e := range order[:int(p.mass)] {
			dst[e.n>>1] = signed[e.n&1]
		}
		order = order[int(p.mass):]
	}
}

func keepAbove(entries []entry, threshold float64) []entry {
	n := 0
	for _, e := range entries {
		entries[n] = e
		if e.value > threshold {
			n++
		}
	}
	return entries[:n]
}

// SortedL1Value returns the sum of weights[i] times the i-th largest magnitude.
func SortedL1Value[S, W num.Float](v []S, weights []W, w *Workspace) float64 {
	sizes := w.floats[:0]
	for _, x := range v {
		if x != 0 {
			sizes = append(sizes, math.Abs(float64(x)))
		}
	}
	slices.Sort(sizes)
	sum := 0.0
	for i, size := range sizes {
		sum += size * weightAt(weights, len(sizes)-1-i)
	}
	return sum
}

// CheckSortedL1 reports weights that do not make the sorted l1 penalty convex.
func CheckSortedL1[W num.Float](weights []W) error {
	for i, x := range weights {
		if x < 0 || !num.Finite(float64(x)) {
			return fmt.Errorf("weight %d is %v; it must be finite and not negative", i, x)
		}
		if i > 0 && x > weights[i-1] {
			return fmt.Errorf("weight %d is %v, above the %v before it; sorted l1 weights must not rise", i, x, weights[i-1])
		}
	}
	return nil
}
