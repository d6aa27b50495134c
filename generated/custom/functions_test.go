package custom

import (
	"testing"

	"github.com/proxgen/proxgen/runtime/verify"
)

func TestExpectile(t *testing.T) {
	b := []float64{1, -2, 0.5}
	value := func(z []float64) float64 { return expectileLoss(z, b, 0.8) }
	gradient := func(dst, z []float64) { expectileGradient(dst, z, b, 0.8) }
	if err := verify.Gradient(value, gradient, make([]float64, len(b))); err != nil {
		t.Error(err)
	}
	if err := verify.Lipschitz(gradient, 1, b); err != nil {
		t.Error(err)
	}
}
