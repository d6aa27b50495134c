package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/num"
)

// Prox checks that prox sets dst to the z that minimises t value(z) + |z - v|² / 2,
// for several t, and v at and around at.
func Prox(value func(z []float64) float64, prox func(dst, v []float64, t float64), at []float64) error {
	return proxCheck{value, func([]float64) float64 { return 0 }, prox, newSampler()}.around(at)
}

// Projection checks that project sets dst to the nearest point to v whose
// violation is 0, whatever t, for v at and around at.
func Projection(violation func(z []float64) float64, project func(dst, v []float64, t float64), at []float64) error {
	return proxCheck{func([]float64) float64 { return 0 }, violation, project, newSampler()}.around(at)
}

type proxCheck struct {
	value, violation func(z []float64) float64
	prox             func(dst, v []float64, t float64)
	sampler
}

func (c proxCheck) of(v []float64, t float64) ([]float64, error) {
	return call("prox", func(dst, v []float64) { c.prox(dst, v, t) }, len(v), v)
}

func (c proxCheck) around(at []float64) error {
	if len(at) == 0 {
		return errEmpty
	}
	for trial := range trials {
		v := c.near(at, 3*magnitude(at)*float64(trial)/trials)
		if err := c.optimal(v, []float64{1, 0.1, 10, 0.01}[trial%4]); err != nil {
			return err
		}
	}
	return nil
}

// optimal checks that (v - p) / t is a subgradient at the result p.
func (c proxCheck) optimal(v []float64, t float64) error {
	p, err := c.of(v, t)
	if err != nil {
		return err
	}
	f, size := c.value(p), max(magnitude(v), magnitude(p))
	if outside := c.violation(p); !(outside <= 1e-9*size*float64(len(v))) || !num.Finite(f) {
		return fmt.Errorf("with t = %g the prox of %s is %s, whose value is %g and violation %g", t, show(v), show(p), f, outside)
	}
	rivals, err := c.rivals(v, p, t, size)
	pull := difference(v, p)
	for _, w := range rivals {
		rival := c.value(w)
		slack := 1e-9 * (t*(math.Abs(f)+math.Abs(rival)) + size*size*float64(len(v)))
		if t*rival < t*f+floats.Dot(pull, difference(w, p))-slack {
			return fmt.Errorf("with t = %g the prox of %s is %s, but a move towards %s does better", t, show(v), show(p), show(w))
		}
	}
	return err
}

// rivals returns feasible points at several distances from p. Other results of the prox
// are among them, since random moves alone would leave a kink or a thin set.
func (c proxCheck) rivals(v, p []float64, t, size float64) (rivals [][]float64, err error) {
	add := func(w []float64) {
		if c.violation(w) <= 0 {
			rivals = append(rivals, w)
		}
	}
	for _, reach := range []float64{1, 1e-1, 1e-2, 1e-3} {
		for _, sign := range []float64{-1, 1} {
			add(floats.AddScaledTo(make([]float64, len(p)), p, sign*reach, difference(v, p)))
			add(floats.AddScaledTo(make([]float64, len(p)), p, sign*reach, p))
			add(c.near(p, reach*size))
			for _, i := range c.Perm(len(p))[:min(len(p), 16)] {
				w := slices.Clone(p)
				w[i] += sign * reach * size
				add(w)
			}
			other, err := c.of(c.near(v, reach*size), t)
			if err != nil {
				return nil, err
			}
			if c.violation(other) <= 1e-9*size {
				rivals = append(rivals, other)
			}
		}
	}
	return rivals, nil
}
