package lowrank

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
)

const rows, cols, ridge = 220, 200, 0.01

// fitted returns the Hessian of a matrix whose Gram matrix has the eigenvalues of spectrum, and the true one.
func fitted(t *testing.T, rank int, spectrum func(k int) float64) (*Hessian[float64], *mat.Dense) {
	r := rand.New(rand.NewPCG(1, 2))
	orthonormal := func(n int) mat.Matrix {
		var qr mat.QR
		var q mat.Dense
		random := mat.NewDense(n, cols, nil)
		random.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, random)
		qr.Factorize(random)
		qr.QTo(&q)
		return q.Slice(0, n, 0, cols)
	}
	singular, squares := mat.NewDiagDense(cols, nil), make([]float64, rows)
	for k := range cols {
		singular.SetDiag(k, math.Sqrt(spectrum(k)))
	}
	var a, exact mat.Dense
	a.Product(orthonormal(rows), singular, orthonormal(cols))
	exact.Mul(a.T(), &a)
	for j := range cols {
		exact.Set(j, j, exact.At(j, j)+ridge)
	}
	for i := range squares {
		squares[i] = floats.Dot(a.RawRowView(i), a.RawRowView(i))
	}
	op := linalg.NewDenseOp[float64](rows, cols, Block(cols, rank), nil)
	op.Bind(matrix.Dense[float64]{Rows: rows, Cols: cols, Stride: cols, Data: a.RawMatrix().Data})
	h, err := NewDense(op, rows, cols, rank)
	if err != nil {
		t.Fatal(err)
	}
	numtest.NoAllocations(t, func() { h.Sketch(nil, nil); h.Fit(1, ridge, squares) })
	return h, &exact
}

// The step of the method is safe up to a factor of 4 here; the paper's bound is 17.
func TestSketchNearlyBoundsTheHessian(t *testing.T) {
	cliff := func(k int) float64 { return 1 + 1e8*math.Pow(0.1, float64(k))*float64(1-min(k/7, 1)) }
	for name, c := range map[string]struct {
		rank, wantRank int
		spectrum       func(k int) float64
	}{
		"geometric":       {10, 10, func(k int) float64 { return 1e6 * math.Pow(0.5, float64(k)) }},
		"slow":            {5, 5, func(k int) float64 { return 1 / float64(k+1) }},
		"rank too high":   {20, 3, func(k int) float64 { return float64(max(3-k, 0)) }},
		"cliff, no rank":  {0, 8, cliff},
		"level, no rank":  {0, 1, func(int) float64 { return 3 }},
		"cliff, rank one": {1, 1, cliff},
	} {
		t.Run(name, func(t *testing.T) {
			h, exact := fitted(t, c.rank, c.spectrum)
			if want := c.spectrum(c.wantRank-1) + ridge; h.Rank != c.wantRank || h.Base > 1.001*want || h.Base < 0.8*want {
				t.Fatalf("rank %d and least eigenvalue %g, want %d and %g", h.Rank, h.Base, c.wantRank, want)
			}
			v, largest := make([]float64, cols), 0.0
			floats.AddConst(1, v)
			for range 200 {
				var product mat.VecDense
				product.MulVec(exact, mat.NewVecDense(cols, v))
				h.Solve(v, product.RawVector().Data)
				largest = floats.Norm(v, 2)
				floats.Scale(1/largest, v)
			}
			if !(0.99 < largest && largest < 1.5) {
				t.Errorf("the greatest eigenvalue in the norm of H is %g", largest)
			}
		})
	}
}
