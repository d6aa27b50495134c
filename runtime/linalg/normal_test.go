package linalg

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/parallel"
)

func TestNormalProductsAndColumnsMatchGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][3]int{{1, 1, 1}, {7, 3, 1}, {5, 3000, 2}, {1501, 203, 3}, {20001, 40, 3}} {
		rows, cols := size[0], size[1]
		var pool parallel.Pool
		pool.Start(size[2])
		a, sparse := mat.NewDense(rows, cols, nil), matrix.Sparse[float64]{Rows: rows, Cols: cols, RowStart: []int{0}}
		weights, x := make([]float64, rows), make([]float64, cols)
		for i := range rows {
			for j := range cols {
				if r.IntN(2) == 0 {
					a.Set(i, j, r.NormFloat64())
					sparse.Col, sparse.Val = append(sparse.Col, int32(j)), append(sparse.Val, a.At(i, j))
				}
			}
			weights[i], sparse.RowStart = r.Float64(), append(sparse.RowStart, len(sparse.Col))
		}
		for j := 0; j < cols; j += 9 {
			x[j] = r.NormFloat64()
		}
		var z, u, want mat.VecDense
		z.MulVec(a, mat.NewVecDense(cols, x))
		u.CloneFromVec(&z)
		floats.AddConst(0.5, u.RawVector().Data)
		floats.Mul(u.RawVector().Data, weights)
		want.MulVec(a.T(), &u)

		denseOp, sparseOp := NewDenseOp[float64](rows, cols, 1, &pool), NewSparseOp[float64](rows, cols, 1, &pool)
		denseOp.Bind(matrix.Dense[float64]{Rows: rows, Cols: cols, Stride: cols, Data: a.RawMatrix().Data})
		sparseOp.Bind(sparse)
		expect := func(what string, got, want []float64) {
			if !floats.EqualApprox(got, want, 1e-11) {
				t.Errorf("%d x %d: %s differs", rows, cols, what)
			}
		}
		got, wanted := make([]float64, cols+1), append(want.RawVector().Data, mat.Sum(&u))
		got[cols] = DenseNormal(got, denseOp, weights, x, 0.5)
		expect("DenseNormal", got, wanted)
		got[cols] = SparseNormal(got, sparseOp, weights, x, 0.5)
		expect("SparseNormal", got, wanted)

		sparseOp.ReserveColumns()
		for j := range cols {
			column := make([]float64, rows)
			index, values := sparseOp.Columns().Row(j)
			SparseAxpy(column, 1, index, values)
			expect("a column", column, mat.Col(nil, j, a))
		}
		SparseMul(weights, sparseOp, x)
		expect("SparseMul by columns", weights, z.RawVector().Data)
		SparseMulTrans(got, sparseOp, u.RawVector().Data)
		expect("SparseMulTrans by columns", got, wanted)
		SparseColumnSquares(got, sparseOp)
		DenseColumnSquares(wanted, denseOp)
		expect("SparseColumnSquares by columns", got, wanted)
		pool.Stop()
	}
}
