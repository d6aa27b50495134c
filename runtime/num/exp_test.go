package num_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/proxgen/proxgen/runtime/num"
)

func TestExp(t *testing.T) {
	for x, want := range map[float64]float64{0: 1, -800: 0, 800: math.Inf(1), math.Inf(-1): 0, math.Inf(1): math.Inf(1)} {
		if got := num.Exp(x); got != want {
			t.Errorf("Exp(%v) = %v, want %v", x, got, want)
		}
	}
	if got := num.Exp(math.NaN()); !math.IsNaN(got) {
		t.Errorf("Exp(NaN) = %v", got)
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 200000 {
		x := math.Ldexp(1410*r.Float64()-705, -r.IntN(2)*r.IntN(30))
		got, want := num.Exp(x), math.Exp(x)
		if ulp := math.Nextafter(want, math.Inf(1)) - want; !(math.Abs(got-want) <= 2*ulp) {
			t.Fatalf("Exp(%v) = %v, want %v", x, got, want)
		}
	}
}

// Each call waits for the last, as in a stochastic method.
func BenchmarkExpLatency(b *testing.B) {
	measure := func(exp func(float64) float64) func(*testing.B) {
		return func(b *testing.B) {
			for x := 0.0; b.Loop(); {
				x = exp(-x)
			}
		}
	}
	b.Run("num", measure(num.Exp))
	b.Run("math", measure(math.Exp))
}
