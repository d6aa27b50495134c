package prox

import (
	"math"
	"testing"
)

// The optimality condition must change its sign within rounding of the result.
func TestTweedie(t *testing.T) {
	for _, p := range []float64{1.01, 1.5, 1.99} {
		for _, b := range []float64{0, 1e-6, 3, 1e8} {
			for _, step := range []float64{1e-9, 1, 1e9} {
				for _, v := range []float64{-1e6, -40, 0, 2, 900} {
					condition := func(z float64) float64 {
						return z - v + step*(math.Exp((2-p)*z)-math.Exp(math.Log(b)+(1-p)*z))
					}
					z := Tweedie(v, step, b, p)
					if h := 1e-10 * (1 + math.Abs(z)); !(condition(z-h) <= 0 && condition(z+h) >= 0) {
						t.Errorf("v %g, t %g, b %g, p %g: got %g, where the condition is %g", v, step, b, p, z, condition(z))
					}
				}
			}
		}
	}
}
