package linalg_test

import (
	"math"
	"testing"

	"github.com/proxgen/proxgen/runtime/linalg"
)

func TestCGEndsWithinTheOrder(t *testing.T) {
	a := [][]float64{{400, 1, 0}, {1, 3, -1}, {0, -1, 2}}
	want := []float64{1, -2, 3}
	multiply := func(dst, v []float64) {
		for i, row := range a {
			dst[i] = linalg.Dot(row, v)
		}
	}
	for _, most := range []int{1, 10} {
		var x, residual, scaled, direction, image [3]float64
		multiply(residual[:], want)
		cg := linalg.NewCG()
		for cg.Start(1e-24, most); ; {
			for i, r := range residual {
				scaled[i] = r / a[i][i]
			}
			if !cg.Turn(direction[:], scaled[:], residual[:]) {
				break
			}
			if multiply(image[:], direction[:]); !cg.Step(x[:], residual[:], direction[:], image[:]) {
				t.Fatal("a positive definite matrix showed no curvature")
			}
		}
		solved := math.Abs(x[0]-want[0])+math.Abs(x[1]-want[1])+math.Abs(x[2]-want[2]) < 1e-10
		if cg.Steps() != min(most, 3) || cg.Converged() != solved || solved != (most > 3) {
			t.Errorf("with at most %d steps: x = %v after %d, converged %v", most, x, cg.Steps(), cg.Converged())
		}
	}
}
