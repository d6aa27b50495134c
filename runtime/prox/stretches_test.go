package prox

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/parallel"
)

// The projection is ordered, and the running sums of its weighted residual never fall below 0 and are 0 where it steps.
func TestMonotoneOnThreadsIsOptimal(t *testing.T) {
	const n = 200_003
	r := rand.New(rand.NewPCG(1, 2))
	for _, threads := range []int{2, 5} {
		for _, c := range []struct{ trend, noise float64 }{{3, 1}, {3, 1e-5}, {3, 0}, {-3, 1}} {
			v, metric, w := make([]float64, n), make([]float64, n), NewWorkspace(n)
			for i := range v {
				v[i], metric[i] = c.trend*float64(i)/n+c.noise*r.NormFloat64(), 0.5+r.Float64()
			}
			var pool parallel.Pool
			pool.Start(threads)
			w.Share(&pool)
			z := slices.Clone(v)
			MonotoneInMetric(z, z, metric, w)
			pool.Stop()
			if w.stretches.merged == nil || !slices.IsSorted(z) {
				t.Fatalf("%d threads, %+v: the work was not shared, or the result is not ordered", threads, c)
			}
			sum := 0.0
			for i := range z {
				sum += metric[i] * (v[i] - z[i])
				if steps := i+1 == n || z[i+1] > z[i]; sum < -1e-7 || steps && math.Abs(sum) > 1e-7 {
					t.Fatalf("%d threads, %+v: the running sum is %g at element %d", threads, c, sum, i)
				}
			}
		}
	}
}
