package quadratic

import (
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/linalg"
)

func TestAGrownProductIsTheHessian(t *testing.T) {
	const rows, cols = 400, 90
	for _, intercept := range []bool{false, true} {
		rng := numtest.Rand()
		a := numtest.Dense[float64](t, rng, rows, cols)
		sparse, means, weights := numtest.Thin(rng, a, 0.1), make([]float64, cols), make([]float64, rows)
		for i := range weights {
			weights[i] = float64(rng.IntN(3))
			for j := 0; j < cols && intercept; j++ {
				means[j] += a.Row(i)[j] / rows
			}
		}
		op, d, h := linalg.NewSparseOp[float64](rows, cols, 1, nil), NewDesign[float64](rows, cols, cols+1, intercept, nil), NewHessian(cols+1)
		op.Bind(sparse)
		op.ReserveColumns()
		op.Columns()
		d.BindSparse(sparse, op)
		d.SetMeans(means)
		d.Follow(true)
		var set []int32
		for step, j := range rng.Perm(cols)[:40] {
			if set = append(set, int32(j)); step%3 == 2 {
				continue
			} else if step%5 == 4 {
				set = set[1:]
			}
			d.Gram(h, weights, set)
			if len(d.listed) != step+1 {
				t.Fatalf("step %d: the product has %d columns, so it did not grow", step, len(d.listed))
			}
			entry := func(i, p int) float64 {
				if p == len(set) {
					return 1
				}
				return a.Row(i)[set[p]] - means[set[p]]
			}
			for p := range d.order(set) {
				for q := range d.order(set) {
					want := 0.0
					for i, w := range weights {
						want += w * entry(i, p) * entry(i, q)
					}
					numtest.Close(t, "an entry", h.row(p)[q], want, rows)
				}
			}
		}
	}
}
