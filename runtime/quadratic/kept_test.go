package quadratic

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/parallel"
)

const testCapacity = 130

func boundDesign(a matrix.Dense[float64], means []float64, pool *parallel.Pool) *Design[float64] {
	d := NewDesign[float64](a.Rows, a.Cols, testCapacity, means != nil, pool)
	d.BindDense(a)
	d.SetMeans(means)
	return d
}

func expectGram(t *testing.T, h *Hessian, a matrix.Dense[float64], means, weights []float64, set []int32) {
	t.Helper()
	entry := func(i, p int) float64 {
		switch {
		case p == len(set):
			return 1
		case means == nil:
			return a.Row(i)[set[p]]
		}
		return a.Row(i)[set[p]] - means[set[p]]
	}
	order := len(set) + min(len(means), 1)
	if h.entries.Rows != order {
		t.Fatalf("the order is %d, want %d", h.entries.Rows, order)
	}
	for p := range order {
		for q := range order {
			want := 0.0
			for i, w := range weights {
				want += w * entry(i, p) * entry(i, q)
			}
			numtest.Close(t, "an entry", h.row(p)[q], want, 16*a.Rows)
		}
	}
}

func positive(r *rand.Rand, n int) []float64 {
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = 0.1 + r.Float64()
	}
	return weights
}

// A resumed solve makes its kept product anew, so extending must give the same bits.
func TestAnExtendedProductIsAFreshOne(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, r *rand.Rand) {
		for _, rows := range []int{50, 400} { // threads divide the result, or the rows of the smaller sets
			a, weights, pool := numtest.Dense[float64](t, r, rows, 200), positive(r, rows), numtest.Pool(t, 2)
			for _, means := range [][]float64{nil, numtest.Vector[float64](t, r, a.Cols)} {
				d, h, fresh := boundDesign(a, means, pool), NewHessian(testCapacity), NewHessian(testCapacity)
				d.ExpectSameWeights()
				var ranking []int32
				for _, j := range r.Perm(a.Cols) {
					ranking = append(ranking, int32(j))
				}
				for round, window := range [][2]int{{0, 1}, {5, 65}, {10, 95}, {15, 105}, {20, 149}, {35, 155}, {90, 160}} {
					set := slices.Sorted(slices.Values(ranking[window[0]:window[1]]))
					work := d.Gram(h, weights, set)
					expectGram(t, h, a, means, weights, set)
					resumed := boundDesign(a, means, pool)
					resumed.ExpectSameWeights()
					if whole := resumed.Gram(fresh, weights, set); round > 1 && work >= whole {
						t.Errorf("extending costs %g, and the whole %g", work, whole)
					}
					for p := range h.entries.Rows {
						if !slices.Equal(h.row(p), fresh.row(p)) {
							t.Fatalf("%d rows, %d columns: row %d has other bits", rows, len(set), p)
						}
					}
				}
			}
		}
	})
}

func TestAKeptProductServesOnlyCloseWeights(t *testing.T) {
	r := numtest.Rand()
	a, means, weights := numtest.Dense[float64](t, r, 30, 9), numtest.Vector[float64](t, r, 9), positive(r, 30)
	d, h, part := boundDesign(a, means, nil), NewHessian(testCapacity), []int32{7, 2}
	d.Gram(h, weights, []int32{1, 2, 5, 7})
	changed := slices.Clone(weights)
	changed[3] *= 1 + closeWeights/2
	if work := d.Gram(h, changed, part); work != 0 {
		t.Errorf("a part of the product cost %g", work)
	}
	expectGram(t, h, a, means, weights, part)
	changed[3] *= 1 + closeWeights
	d.Gram(h, changed, part)
	expectGram(t, h, a, means, changed, part)
}
