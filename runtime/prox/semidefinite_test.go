package prox

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestCheckSemidefinite(t *testing.T) {
	// With ones on the diagonal and r elsewhere, the least eigenvalue is 1 + 2r or 1 - r.
	for r, indefinite := range map[float64]bool{1: false, 0: false, -0.500001: false, -0.501: true} {
		q := matrix.Dense[float64]{Rows: 4, Cols: 4, Stride: 4, Data: []float64{1, r, r, 0, r, 1, r, 0, r, r, 1, 0, 0, 0, 0, 0}}
		if err := CheckSemidefinite(&q); (err != nil) != indefinite {
			t.Errorf("r = %g: got %v", r, err)
		}
	}
}

// withSpectrum returns a symmetric matrix with these eigenvalues.
func withSpectrum(values []float64) matrix.Dense[float64] {
	n, r := len(values), numtest.Rand()
	u := make([]float64, n)
	for i := range u {
		u[i] = r.NormFloat64()
	}
	reflection := mat.NewDense(n, n, nil)
	reflection.Outer(-2/floats.Dot(u, u), mat.NewVecDense(n, u), mat.NewVecDense(n, u))
	reflection.Add(reflection, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	var a mat.Dense
	a.Product(reflection, mat.NewDiagDense(n, values), reflection)
	return matrix.Dense[float64]{Rows: n, Cols: n, Stride: n, Data: a.RawMatrix().Data}
}

func TestOneNegativeEigenvalueIsFoundAtAnyOrder(t *testing.T) {
	for _, n := range []int{1, 2, 17, small, small + 1, 130} {
		values, want := make([]float64, n), 0.0
		for i := range values {
			values[i] = 0.5 + float64(i)
			want -= math.Log(values[i])
		}
		q, w := withSpectrum(values), NewSpectral(n, n)
		if err := CheckSemidefinite(&q); err != nil {
			t.Errorf("order %d: %v", n, err)
		}
		near(t, "-log det", LogDetValue(q.Data, w), want, 1e-10)
		// With the eigenvalue v, the least of v z - 3 log z is at z = 3 / v.
		least := 0.0
		for _, v := range values {
			least += 3 - 3*math.Log(3/v)
		}
		near(t, "the least beside a linear term", LogDetLeast(q.Data, 3, false, w), least, 1e-10)
		if q.Data[n-1] += 1e-9; n > 1 && !math.IsInf(LogDetLeast(q.Data, 3, false, w), -1) {
			t.Errorf("order %d: a linear term that is not symmetric has a least", n)
		}

		values[n/2] = -0.1
		if q = withSpectrum(values); CheckSemidefinite(&q) == nil {
			t.Errorf("order %d: an indefinite matrix passed", n)
		}
		if got := LogDetValue(q.Data, w); !math.IsInf(got, 1) || !math.IsInf(LogDetLeast(q.Data, 3, false, w), -1) {
			t.Errorf("order %d: -log det of an indefinite matrix is %g", n, got)
		}
	}
}
