package prox

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/num"
)

func TestLargeMatricesOfLowRankSpareTheFullDecomposition(t *testing.T) {
	const rows, cols, rank = 190, 210, 5
	rng, w := newRand(), NewSpectral(rows, cols)
	u, v := orthogonal(rng, rows), orthogonal(rng, cols)
	signal := func(i int) float64 { return num.Select(i < rank, 2-0.1*float64(i), 0) }

	noisy := compose(u, v, func(i int) float64 { return signal(i) + 0.5*math.Sqrt(float64(rows-i)/rows) })
	got := make([]float64, len(noisy))
	numtest.NoAllocations(t, func() { Nuclear(got, noisy, 0.6, w) })
	want := compose(u, v, func(i int) float64 { return max(signal(i)+0.5*math.Sqrt(float64(rows-i)/rows)-0.6, 0) })
	near(t, "the prox", floats.Distance(got, want, 2), 0, 1e-10)
	if floats.Max(w.eigen.values) != 0 {
		t.Error("the prox found all eigenvalues")
	}

	low := compose(u, v, signal)
	numtest.NoAllocations(t, func() { near(t, "the value", NuclearValue(low, w), 9, 1e-12) })
	if floats.Max(w.eigen.values) != 0 {
		t.Error("the value took all singular values")
	}
}
