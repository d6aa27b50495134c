package prox

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// A prox in a metric is the fixed point of a step with the plain prox, which is tested apart.
func TestProxesInAMetricAreFixedPointsOfThePlainOnes(t *testing.T) {
	const most = 700
	rng, w := newRand(), NewWorkspace(most)
	type pair struct {
		inMetric func(dst, v, metric []float64)
		plain    func(dst, v []float64, step float64)
	}
	for name, p := range map[string]pair{
		"monotone": {func(d, v, m []float64) { MonotoneInMetric(d, v, m, w) }, func(d, v []float64, _ float64) { naiveMonotone(d, v) }},
		"total variation": {
			func(d, v, m []float64) { TotalVariationInMetric(d, v, 3, ramp(len(v)), m, w) },
			func(d, v []float64, step float64) { TotalVariation(d, v, 3*step, ramp(len(v)), w) },
		},
		"l2":      {func(d, v, m []float64) { L2InMetric(d, v, 3, m) }, func(d, v []float64, step float64) { L2(d, v, 3*step) }},
		"simplex": {func(d, v, m []float64) { SimplexInMetric(d, v, 2, m, w) }, func(d, v []float64, _ float64) { Simplex(d, v, 2, w) }},
		"l1 ball": {func(d, v, m []float64) { L1BallInMetric(d, v, 2, m, w) }, func(d, v []float64, _ float64) { L1Ball(d, v, 2, w) }},
	} {
		for _, n := range []int{1, 2, 9, coarseBlock + 1, most} {
			trend := make([]float64, n)
			for i := range trend {
				trend[i] = math.Sqrt(float64(i)) + math.Sin(float64(i)/30)
			}
			for k, v := range [][]float64{normal(rng, n), trend, floats.AddTo(make([]float64, n), trend, normal(rng, n)), make([]float64, n)} {
				metric := normal(rng, n)
				for i, x := range metric {
					metric[i] = math.Exp(1.5 * x)
				}
				x, step := slices.Clone(v), 1/floats.Max(metric)
				p.inMetric(x, x, metric)
				next := make([]float64, n)
				for i := range next {
					next[i] = x[i] - step*metric[i]*(x[i]-v[i])
				}
				p.plain(next, next, step)
				near(t, fmt.Sprint(name, " of sample ", k, " of length ", n), floats.Distance(next, x, math.Inf(1)), 0, 1e-11)
			}
		}
	}
}

// naiveMonotone takes the longest prefix of the least mean, again and again.
func naiveMonotone(dst, v []float64) {
	for len(v) > 0 {
		least, length, sum := math.Inf(1), 0, 0.0
		for i, x := range v {
			if sum += x; sum/float64(i+1) <= least {
				least, length = sum/float64(i+1), i+1
			}
		}
		fill(dst[:length], least)
		dst, v = dst[length:], v[length:]
	}
}
