package linalg

import (
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
)

func TestRememberedProductsFollowTheArgumentAndTheMatrix(t *testing.T) {
	const rows, cols = 40, 33
	r := numtest.Rand()
	op, plain := NewDenseOp[float32](rows, cols, 1, nil), NewDenseOp[float32](rows, cols, 1, nil)
	op.Remember()
	x, u := numtest.Vector[float32](t, r, cols), numtest.Vector[float64](t, r, rows)
	products := func(op *DenseOp[float32]) []float32 {
		both := make([]float32, rows+cols)
		DenseMul(both[:rows], op, x)
		DenseMulTrans(both[rows:], op, u)
		return both
	}
	for range 2 {
		a := numtest.Dense[float32](t, r, rows, cols)
		op.Bind(a)
		plain.Bind(a)
		for _, change := range []float32{0, 0, 1, 0} {
			x[cols-1], u[0] = x[cols-1]+change, u[0]+float64(change)
			if !slices.Equal(products(op), products(plain)) {
				t.Fatalf("the products differ after a change of %g", change)
			}
		}
		before := products(op)
		if clear(a.Row(0)); !slices.Equal(products(op), before) {
			t.Error("a repeated product read the matrix")
		}
	}
}
