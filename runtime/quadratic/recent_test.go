package quadratic

import (
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
)

func TestARecentProductIsExtendedUntilTheWeightsHaveMoved(t *testing.T) {
	r := numtest.Rand()
	a, weights := numtest.Dense[float64](t, r, 200, 300), positive(r, 200)
	var ranking []int32
	for _, j := range r.Perm(a.Cols) {
		ranking = append(ranking, int32(j))
	}
	set := func(first, end int) []int32 { return slices.Sorted(slices.Values(ranking[first:end])) }
	for _, means := range [][]float64{nil, numtest.Vector[float64](t, r, a.Cols)} {
		d, h, changed := boundDesign(a, means, nil), NewHessian(testCapacity), slices.Clone(weights)
		whole := d.RecentGram(h, weights, set(0, 100))
		expectGram(t, h, a, means, weights, set(0, 100))

		changed[3] *= 1.01
		if work := d.RecentGram(h, changed, set(5, 110)); work <= 0 || work >= whole {
			t.Errorf("ten more columns cost %g, and the first hundred %g", work, whole)
		}
		expectGram(t, h, a, means, weights, set(5, 110))
		if work := d.RecentGram(h, changed, set(0, 105)); work != 0 {
			t.Errorf("columns that were there cost %g", work)
		}
		expectGram(t, h, a, means, weights, set(0, 105))

		changed[3] *= mostRatio
		d.RecentGram(h, changed, set(0, 105))
		expectGram(t, h, a, means, changed, set(0, 105))
	}
}
