package linalg

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

func entry[A num.Float](a matrix.Dense[A], form Form, i, j int) float64 {
	if form == Transposed {
		i, j = j, i
	}
	return float64(a.Data[i*a.Stride+j])
}

func checkProduct[D, A, X num.Float](t *testing.T, what string, got []D, a matrix.Dense[A], form Form, x []X, width int) {
	t.Helper()
	terms := len(x) / width
	for i := range got {
		want := 0.0
		for k := range terms {
			want += entry(a, form, i/width, k) * float64(x[k*width+i%width])
		}
		numtest.Close(t, what, got[i], want, terms)
	}
}

func checkOperators[D, A, X num.Float](t *testing.T, rng *rand.Rand, rows, cols, width int, pool *parallel.Pool) {
	a := numtest.Dense[A](t, rng, rows, cols)
	dense, sparse := NewDenseOp[A](rows, cols, width, pool), NewSparseOp[A](rows, cols, width, pool)
	sparse.Bind(numtest.Thin(rng, a, 0.7))
	dense.Bind(a)
	x, y := numtest.Vector[X](t, rng, cols*width), numtest.Vector[X](t, rng, rows*width)
	ax, ay := numtest.Vector[D](t, rng, rows*width), numtest.Vector[D](t, rng, cols*width)
	for _, zeros := range []float64{0, 0.96} {
		for _, v := range [][]X{x, y} {
			for i := range v {
				if rng.Float64() < zeros {
					v[i] = 0
				}
			}
		}
		DenseMul(ax, dense, x)
		DenseMulTrans(ay, dense, y)
		checkProduct(t, "DenseMul", ax, a, AsIs, x, width)
		checkProduct(t, "DenseMulTrans", ay, a, Transposed, y, width)
		copy(ax, numtest.Vector[D](t, rng, len(ax)))
		copy(ay, numtest.Vector[D](t, rng, len(ay)))
		SparseMul(ax, sparse, x)
		SparseMulTrans(ay, sparse, y)
		checkProduct(t, "SparseMul", ax, a, AsIs, x, width)
		checkProduct(t, "SparseMulTrans", ay, a, Transposed, y, width)
	}

	byRow, byColumn := numtest.Vector[float64](t, rng, rows), numtest.Vector[float64](t, rng, cols)
	DenseRowSquares(byRow, dense)
	DenseColumnSquares(byColumn, dense)
	checkSquares(t, byRow, a, AsIs, cols)
	checkSquares(t, byColumn, a, Transposed, rows)
	clear(byRow)
	SparseRowSquares(byRow, sparse)
	SparseColumnSquares(byColumn, sparse)
	checkSquares(t, byRow, a, AsIs, cols)
	checkSquares(t, byColumn, a, Transposed, rows)
}

func checkSquares[A num.Float](t *testing.T, got []float64, a matrix.Dense[A], form Form, terms int) {
	for i := range got {
		want := 0.0
		for k := range terms {
			want += entry(a, form, i, k) * entry(a, form, i, k)
		}
		numtest.Close(t, "squares", got[i], want, terms)
	}
}

func TestOperators(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 71 {
			for _, width := range []int{1, 2 + n%29} {
				checkOperators[float64, float64, float64](t, rng, n, 70-n, width, nil)
				checkOperators[float32, float32, float32](t, rng, 70-n, n, width, nil)
				checkOperators[float64, float32, float64](t, rng, n%11, n, width, nil)
				checkOperators[float32, float64, float64](t, rng, n, n%11, width, nil)
			}
		}
	})
}

func TestOperatorsOnThreads(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		pool := numtest.Pool(t, 3)
		checkOperators[float64, float64, float64](t, rng, 1501, 203, 1, pool)
		checkOperators[float64, float64, float64](t, rng, 9, 40001, 1, pool)
		checkOperators[float32, float32, float32](t, rng, 2100, 33, 10, pool)
		checkOperators[float64, float64, float64](t, rng, 33, 2100, 3, pool)
	})
}

func TestOperatorsRepeatWithoutAllocating(t *testing.T) {
	const rows, cols = 2000, 150
	rng, pool := numtest.Rand(), new(parallel.Pool)
	a := numtest.Dense[float32](t, rng, rows, cols)
	dense, sparse := NewDenseOp[float32](rows, cols, 1, pool), NewSparseOp[float32](rows, cols, 1, pool)
	compressed := numtest.Thin(rng, a, 0.5)
	x, y, z := numtest.Vector[float64](t, rng, cols), make([]float32, rows), make([]float64, cols)
	run := func() {
		pool.Start(2)
		defer pool.Stop()
		dense.Bind(a)
		sparse.Bind(compressed)
		DenseMul(y, dense, x)
		SparseMulTrans(z, sparse, y)
		SparseMul(y, sparse, z)
		DenseMulTrans(z, dense, y)
	}
	run()
	first := slices.Clone(z)
	numtest.NoAllocations(t, run)
	if !slices.Equal(z, first) {
		t.Error("the same thread count gave a different result")
	}
}
