package survival

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

// The rows have ties, censoring before the first event, and a weight of 0.
func sets(efron bool) *RiskSets {
	times, weights := []float64{3, 1, 3, 0.5, 7, 3, 3, 9, 2}, []float64{1, 2, 0.5, 1, 1, 3, 1, 1, 0}
	events := []float64{1, 1, 1, 0, 1, 0, 1, 0, 1}
	floats.Mul(events, weights)
	r := New(len(times), efron)
	Bind(r, times, weights, events)
	return r
}

func TestValueIsThatOfCoxph(t *testing.T) {
	z := []float64{0.3, -1, 0.8, 2, -0.4, 0.1, 1.5, 0, 99}
	// From R's survival: -coxph(Surv(times, events) ~ offset(z), weights = weights, ties = ...)$loglik
	for efron, want := range map[bool]float64{false: 11.9885157840108, true: 11.399501800845} {
		if got := Value(z, sets(efron)); math.Abs(got-want) > 1e-12 {
			t.Errorf("efron %v: got %.15g, want %.15g", efron, got, want)
		}
	}
}

func TestGradientAndFloor(t *testing.T) {
	for _, efron := range []bool{false, true} {
		r := sets(efron)
		perfect := []float64{2000, 3000, 2000, 0, 1000, -900, 2000, -1000, 0} // no exponential holds these
		if got := Value(perfect, r); math.Abs(got-r.Floor()) > 1e-9 {
			t.Errorf("efron %v: perfect scores give %g, but the floor is %g", efron, got, r.Floor())
		}
		for _, z := range [][]float64{{0.3, -1, 0.8, 2, -0.4, 0.1, 1.5, 0, 99}, {101, 99, 100, 0, -1, 98, 102, 0, 0}, perfect} {
			got := make([]float64, len(z))
			Gradient(got, z, r)
			want := fd.Gradient(nil, func(z []float64) float64 { return Value(z, r) }, z, &fd.Settings{Formula: fd.Central, Step: 1e-4})
			if !floats.EqualApprox(got, want, 1e-7) {
				t.Errorf("efron %v at %v:\ngot  %v\nwant %v", efron, z, got, want)
			}
		}
	}
}
