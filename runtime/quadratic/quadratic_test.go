package quadratic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/internal/secular"
)

// The solvers that use this package are tested in internal/suite/newton.

func TestLargestAgreesWithSorting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		v := make([]float64, 1+r.IntN(40))
		for i := range v {
			v[i] = float64(r.IntN(12))
		}
		k, sorted := 1+r.IntN(len(v)), slices.Sorted(slices.Values(v))
		if got := largest(v, k); got != sorted[len(v)-k] {
			t.Fatalf("number %d from the top of %v is not %g", k, sorted, got)
		}
	}
}

func TestShrinkMeetsItsOptimalityCondition(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for range 500 {
		v, metric, pull := make([]float64, 5), make([]float64, 5), make([]float64, 5)
		for k := range v {
			metric[k] = math.Pow(10, 12*r.Float64()-6)
			v[k] = r.NormFloat64() / math.Sqrt(metric[k])
		}
		size := floats.Norm(floats.MulTo(pull, metric, v), 2)
		weight, x := size*math.Pow(10, 1-4*r.Float64()), slices.Clone(v)
		secular.Shrink(x, x, metric, weight)
		length := floats.Norm(x, 2)
		if (length == 0) != (size <= weight) {
			t.Fatalf("the length is %g, with the pull %g and the weight %g", length, size, weight)
		}
		for k := range x {
			if slope := metric[k]*x[k] - pull[k] + weight*x[k]/length; length > 0 && math.Abs(slope) > 1e-10*size {
				t.Fatalf("the slope along %d is %g", k, slope)
			}
		}
	}
}

func TestSampleKeepsTheWeightOfEveryPeriod(t *testing.T) {
	const rows = 60000
	d, weights := NewDesign[float64](rows, 1, 1, false, nil), make([]float64, rows)
	for i := range weights {
		weights[i] = float64(i % 10)
	}
	var sums [10]float64
	for i, w := range d.sample(weights, rows/10) {
		sums[i%10] += w
	}
	for class, sum := range sums {
		if want := float64(class * rows / 10); math.Abs(sum-want) > 0.05*want {
			t.Errorf("the rows of weight %d weigh %g in the sample, want %g", class, sum, want)
		}
	}
}
