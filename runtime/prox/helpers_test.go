package prox

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var unit []float64 // nil weights

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func normal(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// samples returns vectors of length n that are noisy, tied, smooth, far from the
// origin, of mixed scales, and constant.
func samples(rng *rand.Rand, n int) [][]float64 {
	var all [][]float64
	for _, f := range []func(i, x float64) float64{
		func(_, x float64) float64 { return x },
		func(_, x float64) float64 { return math.Round(2 * x) },
		func(i, _ float64) float64 { return math.Sin(7 * i / float64(n)) },
		func(i, _ float64) float64 { return -i / float64(n) },
		func(_, x float64) float64 { return 100 + x },
		func(_, x float64) float64 { return x * math.Exp(3*rng.NormFloat64()) },
		func(_, _ float64) float64 { return 0.3 },
		func(_, _ float64) float64 { return 0 },
	} {
		v := normal(rng, n)
		for i, x := range v {
			v[i] = f(float64(i), x)
		}
		all = append(all, v)
	}
	return all
}

func distance(a, b []float64) float64 {
	worst := 0.0
	for i := range a {
		worst = max(worst, math.Abs(a[i]-b[i]))
	}
	return worst
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s: got %v, want %v within %.3g", what, got, want, tolerance)
	}
}

func sortedMagnitudes(v []float64) []float64 {
	sizes := make([]float64, len(v))
	for i, x := range v {
		sizes[i] = math.Abs(x)
	}
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}

func l1(v []float64) float64   { return floats.Norm(v, 1) }
func l2(v []float64) float64   { return floats.Norm(v, 2) }
func linf(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }
