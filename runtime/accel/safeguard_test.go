package accel

import (
	"math"
	"testing"
)

func TestSafeguardBounds(t *testing.T) {
	var s Safeguard
	s.Move(2, false)
	for range 9 {
		s.Move(1e-3, true)
	}
	nan := math.NaN()
	for name, c := range map[string]struct {
		test    func(float64) bool
		in, out float64
	}{
		"Admits": {s.Admits, 1.999e5, 2e5}, // just below C V(z0) / 10
		"Near":   {s.Near, 0.99e9, 1.01e9},
		"Gains":  {s.Gains, 1.99e-3, 2.01e-3},
	} {
		if !c.test(c.in) || c.test(c.out) || c.test(nan) {
			t.Errorf("%s must pass %g, and neither %g nor NaN", name, c.in, c.out)
		}
	}
}
