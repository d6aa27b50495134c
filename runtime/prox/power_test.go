package prox_test

import (
	"math"
	"testing"

	"github.com/proxgen/proxgen/runtime/prox"
)

func TestPowerMeetsItsCondition(t *testing.T) {
	for _, p := range []float64{-7, -1, -0.1, 0.1, 0.5, 0.9, 1.1, 1.5, 2, 3, 20} {
		for _, v := range []float64{-1e6, -3, -1e-6, 0, 1e-6, 0.7, 1e6} {
			for _, step := range []float64{1e-9, 0.3, 1e9} {
				z := prox.Power(v, step, p)
				pull := step * math.Abs(p) * math.Pow(math.Abs(z), p-1)
				if p < 1 || z < 0 {
					pull = -pull
				}
				if !(math.Abs(z+pull-v) <= 1e-12*(math.Abs(z)+math.Abs(v))) {
					t.Errorf("Power(%g, %g, %g) = %g, which is off by %g", v, step, p, z, z+pull-v)
				}
			}
		}
	}
}
