package linalg

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

func operand[T num.Float](t *testing.T, rng *rand.Rand, rows, cols int, form Form) matrix.Dense[T] {
	if form == Transposed {
		rows, cols = cols, rows
	}
	return numtest.Dense[T](t, rng, rows, cols)
}

func checkMatMul[A, B num.Float](t *testing.T, rng *rand.Rand, mul *MatMul[A, B], m, n, k int) {
	for _, aForm := range []Form{AsIs, Transposed} {
		for _, bForm := range []Form{AsIs, Transposed} {
			a, b, c := operand[A](t, rng, m, k, aForm), operand[B](t, rng, k, n, bForm), numtest.Dense[float64](t, rng, m, n)
			mul.Mul(c, a, aForm, b, bForm)
			mul.AddMul(c, -0.25, a, aForm, b, bForm)
			for i := range m {
				for j := range n {
					want := 0.0
					for p := range k {
						want += 0.75 * entry(a, aForm, i, p) * entry(b, bForm, p, j)
					}
					numtest.Close(t, "product", c.Row(i)[j], want, k)
				}
			}
		}
	}
}

func TestMatMul(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		pool := numtest.Pool(t, 2)
		double, single := NewMatMul[float64, float64](pool), NewMatMul[float32, float32](pool)
		for n := range 71 {
			checkMatMul(t, rng, double, n%19, n, 70-n)
			checkMatMul(t, rng, single, 70-n, n, n%13)
		}
		checkMatMul(t, rng, double, 801, 11, 150)
		checkMatMul(t, rng, single, 50, 101, 270)
		a, c := numtest.Dense[float64](t, rng, 200, 200), NewMatrix(200, 200)
		numtest.NoAllocations(t, func() { double.Mul(c, a, Transposed, a, Transposed) })
	})
}

func TestSymmetricProducts(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 71 {
			upper, full, x := numtest.Dense[float64](t, rng, n, n), NewMatrix(n, n), numtest.Vector[float64](t, rng, n)
			for i := range n {
				for j := range n {
					full.Row(i)[j] = upper.Row(min(i, j))[max(i, j)]
				}
			}
			y, z, sum := numtest.Vector[float64](t, rng, n), numtest.Vector[float64](t, rng, n), make([]float64, n)
			SymMul(y, upper, x)
			MulVec(z, full, x)
			AddMulVecTrans(sum, 3, full, x)
			AddMulVecTrans(sum, -2, full, x)
			checkProduct(t, "SymMul", y, full, AsIs, x, 1)
			checkProduct(t, "MulVec", z, full, AsIs, x, 1)
			checkProduct(t, "AddMulVecTrans", sum, full, AsIs, x, 1)
		}
	})
}

func checkTransposes[D, A num.Float](t *testing.T, rng *rand.Rand, rows, cols int) {
	a, whole, chosen := numtest.Dense[A](t, rng, rows, cols), numtest.Dense[D](t, rng, cols, rows), numtest.Dense[D](t, rng, cols/2, rows)
	var sparse matrix.Sparse[D]
	SparseTranspose(&sparse, numtest.Compress(a))
	thinned := numtest.Thin(rng, a, 0.5)
	numtest.NoAllocations(t, func() { SparseTranspose(&sparse, thinned) })
	columns, center := someColumns(rng, cols, cols/2), numtest.Vector[float64](t, rng, cols)
	Transpose(whole, a)
	GatherColumns(chosen, a, columns, center)
	for i := range rows {
		for j, v := range a.Row(i) {
			numtest.Close(t, "Transpose", whole.Row(j)[i], float64(v), 0)
		}
		for k, j := range columns {
			numtest.Close(t, "GatherColumns", chosen.Row(k)[i], float64(a.Row(i)[j])-center[j], 1)
		}
	}
	want := numtest.Compress(whole)
	if sparse.Rows != cols || sparse.Cols != rows || !slices.Equal(sparse.RowStart, want.RowStart) ||
		!slices.Equal(sparse.Col, want.Col) || !slices.Equal(sparse.Val, want.Val) {
		t.Fatalf("SparseTranspose gave %v, want %v", sparse, want)
	}
}

func someColumns(rng *rand.Rand, cols, count int) []int32 {
	columns := make([]int32, count)
	for k, j := range rng.Perm(cols)[:count] {
		columns[k] = int32(j)
	}
	return columns
}

func TestTransposes(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 71 {
			checkTransposes[float64, float64](t, rng, n, 70-n)
			checkTransposes[float64, float32](t, rng, n, n)
			checkTransposes[float32, float64](t, rng, n, n%9)
			checkTransposes[float32, float32](t, rng, n%9, n)
		}
	})
}
