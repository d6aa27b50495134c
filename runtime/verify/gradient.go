package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/num"
)

// Gradient holds gradient against central differences of value, and value against
// its tangents, which a convex function never falls below. It tries at, and points
// around it wherever value is finite.
func Gradient(value func(z []float64) float64, gradient func(dst, z []float64), at []float64) error {
	if len(at) == 0 {
		return errEmpty
	}
	if f := value(at); !num.Finite(f) {
		return fmt.Errorf("the value at %s is %v", show(at), f)
	}
	s, size := newSampler(), magnitude(at)
	for trial := range trials {
		z := s.near(at, size*float64(trial)/trials)
		f := value(z)
		if !num.Finite(f) {
			continue
		}
		g, err := call("gradient", gradient, len(z), z)
		if err != nil {
			return err
		}
		for _, i := range s.Perm(len(z))[:min(len(z), 32)] {
			if slope, agrees := slopeAgrees(value, z, i, g[i], size); !agrees {
				return fmt.Errorf("at %s element %d of the gradient is %g, but differences of the value give %g", show(z), i, g[i], slope)
			}
		}
		w := s.near(z, size)
		rise := floats.Dot(g, difference(w, z))
		if far := value(w); far < f+rise-1e-9*(math.Abs(f)+math.Abs(rise)) {
			return fmt.Errorf("the function is not convex: at %s it is %g, below its tangent from %s, which gives %g", show(w), far, show(z), f+rise)
		}
	}
	return nil
}

// slopeAgrees tries ever shorter differences along element i, since the best length depends on the function.
func slopeAgrees(value func([]float64) float64, z []float64, i int, claimed, size float64) (slope float64, agrees bool) {
	moved := slices.Clone(z)
	for _, h := range []float64{1e-4 * size, 1e-6 * size, 1e-8 * size} {
		moved[i] = z[i] + h
		up := value(moved)
		moved[i] = z[i] - h
		down := value(moved)
		slope = (up - down) / (2 * h)
		rounding := 8 * num.Epsilon[float64]() * max(math.Abs(up), math.Abs(down)) / h
		if num.Finite(slope) && math.Abs(slope-claimed) <= 1e-6*math.Abs(claimed)+rounding {
			return slope, true
		}
	}
	return slope, false
}

// Lipschitz looks, around at, for two points whose gradients differ by more than
// constant times their distance. Finding none does not prove the constant.
func Lipschitz(gradient func(dst, z []float64), constant float64, at []float64) error {
	if len(at) == 0 {
		return errEmpty
	}
	s, size := newSampler(), magnitude(at)
	for trial := range trials {
		z := s.near(at, size*float64(trial)/trials)
		g, err := call("gradient", gradient, len(z), z)
		if err != nil {
			return err
		}
		// The power method turns the direction towards that of the greatest curvature.
		direction := s.near(make([]float64, len(z)), 1)
		for range 20 {
			w := floats.AddScaledTo(make([]float64, len(z)), z, 1e-3*size/floats.Norm(direction, 2), direction)
			moved, err := call("gradient", gradient, len(w), w)
			if err != nil {
				return err
			}
			direction = difference(moved, g)
			change, distance := floats.Norm(direction, 2), floats.Distance(w, z, 2)
			if change > (1+1e-6)*constant*distance+1e-12*floats.Norm(g, 2) {
				return fmt.Errorf("near %s the gradient changes at the rate %g, above the constant %g", show(z), change/distance, constant)
			}
			if change == 0 {
				break
			}
		}
	}
	return nil
}
