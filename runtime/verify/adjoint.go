package verify

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Adjoint checks that <forward x, y> = <x, adjoint y> for x of in elements and y
// of out elements, which also shows that both maps are linear.
func Adjoint(forward, adjoint func(dst, src []float64), in, out int) error {
	if in < 1 || out < 1 {
		return errEmpty
	}
	s := newSampler()
	for range trials {
		x, y := s.near(make([]float64, in), 1), s.near(make([]float64, out), 1)
		ax, err := call("forward map", forward, out, x)
		if err != nil {
			return err
		}
		aty, err := call("adjoint", adjoint, in, y)
		if err != nil {
			return err
		}
		left, right := floats.Dot(ax, y), floats.Dot(x, aty)
		if math.Abs(left-right) > 1e-10*(floats.Norm(ax, 2)*floats.Norm(y, 2)+floats.Norm(x, 2)*floats.Norm(aty, 2)) {
			return fmt.Errorf("<forward x, y> is %g, but <x, adjoint y> is %g, for x = %s and y = %s", left, right, show(x), show(y))
		}
	}
	return nil
}

// Norm looks, by the power method, for an x that forward lengthens by more than bound.
func Norm(forward, adjoint func(dst, src []float64), in, out int, bound float64) error {
	if in < 1 || out < 1 {
		return errEmpty
	}
	x := newSampler().near(make([]float64, in), 1)
	for range 500 {
		length := floats.Norm(x, 2)
		if length == 0 {
			break
		}
		floats.Scale(1/length, x)
		ax, err := call("forward map", forward, out, x)
		if err != nil {
			return err
		}
		if stretch := floats.Norm(ax, 2); stretch > (1+1e-10)*bound {
			return fmt.Errorf("the norm is at least %g, above the bound %g", stretch, bound)
		}
		if x, err = call("adjoint", adjoint, in, ax); err != nil {
			return err
		}
	}
	return nil
}
