package prox

import (
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
)

// Generated code lets these overwrite their arguments. The proxes of a vector in the plain metric have their own such test.
func TestProxesWorkInPlace(t *testing.T) {
	for _, n := range []int{5, 130} {
		rng := numtest.Rand()
		v, metric := numtest.Vector[float64](t, rng, n*n), make([]float64, n*n)
		for i := range metric {
			metric[i] = 0.1 + rng.Float64()
		}
		s, w := NewSpectral(n, n), NewWorkspace(n*n)
		for name, apply := range map[string]func(dst, v []float64){
			"nuclear":          func(dst, v []float64) { Nuclear(dst, v, 1, s) },
			"nuclear, low":     func(dst, v []float64) { Nuclear(dst, v, 21, s) },
			"psd":              func(dst, v []float64) { PSD(dst, v, s) },
			"log det":          func(dst, v []float64) { LogDet(dst, v, 1, s) },
			"lambda max":       func(dst, v []float64) { LambdaMax(dst, v, 1, s) },
			"sigma max":        func(dst, v []float64) { SigmaMax(dst, v, 1, s) },
			"monotone, metric": func(dst, v []float64) { MonotoneInMetric(dst, v, metric, w) },
			"total variation":  func(dst, v []float64) { TotalVariationInMetric(dst, v, 0.5, []float64(nil), metric, w) },
			"simplex, metric":  func(dst, v []float64) { SimplexInMetric(dst, v, 2, metric, w) },
			"l1 ball, metric":  func(dst, v []float64) { L1BallInMetric(dst, v, 2, metric, w) },
			"l2, metric":       func(dst, v []float64) { L2InMetric(dst, v, 1, metric) },
		} {
			want, got := make([]float64, len(v)), slices.Clone(v)
			apply(want, v)
			apply(got, got)
			near(t, name, distance(got, want), 0, 1e-9)
		}
	}
}
