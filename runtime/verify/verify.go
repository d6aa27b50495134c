// Package verify checks the Go functions that a spec names as custom. Call it from
// your own tests: a wrong gradient, prox or adjoint makes a solver slow or wrong,
// and the solver cannot tell.
//
// Each check tries a fixed series of random points, and returns an error that
// describes the first at which it fails. Bind further arguments with a closure.
// As in a solver, dst starts as zeros and never overlaps the input.
//
// This package is for people.
package verify

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/num"
)

// trials is the number of points that a check starts from.
const trials = 20

// sampler draws the points of one check.
type sampler struct{ *rand.Rand }

func newSampler() sampler { return sampler{rand.New(rand.NewPCG(1, 2))} }

// near returns centre plus normal noise of the given spread.
func (s sampler) near(centre []float64, spread float64) []float64 {
	v := slices.Clone(centre)
	for i := range v {
		v[i] += spread * s.NormFloat64()
	}
	return v
}

// magnitude returns the size of a typical element of v, or 1 if all are 0.
func magnitude(v []float64) float64 {
	return cmp.Or(floats.Norm(v, 2)/math.Sqrt(float64(len(v))), 1)
}

// call returns the n numbers that f writes for src, and holds f to the rules of all custom functions.
func call(what string, f func(dst, src []float64), n int, src []float64) ([]float64, error) {
	dst, given := make([]float64, n), slices.Clone(src)
	f(dst, given)
	if !slices.Equal(given, src) {
		return nil, fmt.Errorf("the %s changed its input", what)
	}
	if i := slices.IndexFunc(dst, func(x float64) bool { return !num.Finite(x) }); i >= 0 {
		return nil, fmt.Errorf("the %s of %s has %v at element %d", what, show(src), dst[i], i)
	}
	return dst, nil
}

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

// show returns the start of v, for a message.
func show(v []float64) string {
	const most = 8
	if len(v) > most {
		return fmt.Sprintf("%.6g and %d more", v[:most], len(v)-most)
	}
	return fmt.Sprintf("%.6g", v)
}

var errEmpty = errors.New("there are no elements to check")
