package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/parallel"
)

func withColumns(a matrix.Sparse[float64], width int, pool *parallel.Pool) *SparseOp[float64] {
	op := NewSparseOp[float64](a.Rows, a.Cols, width, pool)
	op.Bind(a)
	op.ReserveColumns()
	op.ReserveScreen()
	op.Columns()
	return op
}

func TestAScreenedProductHidesOnlyWhatIsBelowItsLimit(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		const rows, cols, limit = 300, 400, 3.0
		a := numtest.Dense[float64](t, rng, rows, cols)
		sparse := numtest.Thin(rng, a, 0.05)
		for _, width := range []int{1, 3} {
			for _, means := range [][]float64{nil, slices.Repeat([]float64{0.01}, cols)} {
				op, x := withColumns(sparse, width, numtest.Pool(t, 2)), numtest.Vector[float64](t, rng, rows*width)
				got, fresh, point := make([]float64, cols*width), make([]float64, cols*width), make([]float64, cols*width)
				limits, spared := slices.Repeat([]float64{limit}, len(point)), false
				for _, move := range []float64{0, 1e-3, 1e-2, 1, 1e-3, 0.1, 0.1, 0.1} {
					sums := make([]float64, width)
					for i := range x {
						x[i] += move * rng.NormFloat64()
						sums[i%width] += x[i]
					}
					point[rng.IntN(len(point))] = 1
					op.Screen(point, limits, means)
					SparseMulTrans(got, op, x)
					multiplied := 0
					for _, entries := range op.screen.entries {
						multiplied += entries
					}
					spared = spared || multiplied < len(sparse.Col)
					for k, v := range got {
						want, shift := 0.0, 0.0
						for i := range rows {
							want += a.Row(i)[k/width] * x[i*width+k%width]
						}
						if means != nil {
							shift = means[k/width] * sums[k%width]
						}
						if v != 0 || point[k] != 0 || max(math.Abs(want), math.Abs(want-shift)) >= limit {
							numtest.Close(t, "an entry", v, want, rows)
						}
					}
					// A resumed solve has no earlier products.
					first := withColumns(sparse, width, nil)
					first.Screen(point, limits, means)
					if SparseMulTrans(fresh, first, x); !slices.Equal(got, fresh) {
						t.Fatalf("width %d: the result depends on earlier products", width)
					}
				}
				if !spared {
					t.Errorf("width %d: no column was ever spared", width)
				}
				SparseMulTrans(got, op, x)
				checkProduct(t, "a product that was not announced", got, a, Transposed, x, width)
			}
		}
	})
}

func TestAScreenPassesOnWhatIsNotANumber(t *testing.T) {
	a := matrix.Dense[float64]{Rows: 2, Cols: 1, Stride: 1, Data: []float64{1, 1}}
	op, got := withColumns(numtest.Compress(a), 1, nil), []float64{0}
	for _, x := range [][]float64{{0, 0}, {math.NaN(), 0}} {
		op.Screen([]float64{0}, []float64{1}, nil)
		SparseMulTrans(got, op, x)
	}
	if !math.IsNaN(got[0]) {
		t.Errorf("got %g", got[0])
	}
}

func TestAMostlyZeroBlockIsMultipliedByColumns(t *testing.T) {
	const rows, cols, width = 90, 70, 4
	rng := numtest.Rand()
	a := numtest.Dense[float64](t, rng, rows, cols)
	op, x, got := withColumns(numtest.Thin(rng, a, 0.3), width, nil), make([]float64, cols*width), numtest.Vector[float64](t, rng, rows*width)
	x[0], x[41], x[42], x[len(x)-1] = 1, -2, 3, 4
	if !op.mulBlockByColumns(got, x) {
		t.Fatal("the rows were thought cheaper")
	}
	checkProduct(t, "by columns", got, a, AsIs, x, width)
}
