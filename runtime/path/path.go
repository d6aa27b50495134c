// Package path sweeps one param of a generated solver, starting each solve from
// the one before, and chooses among the values by cross-validation.
//
// This package is for people.
package path

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Solver is the part of a generated solver that a sweep needs.
type Solver[T num.Float] interface {
	Solve(ctx context.Context) (solver.Result[T], error)
}

// Point is the solution at one value of the param. Only the nonzeros of x are kept.
type Point[T num.Float] struct {
	solver.Report
	Method    string
	Value     float64
	Size      int   // the number of elements of x
	Index     []int // rising places in the row-major x
	Nonzeros  []T   // the elements at those places
	Intercept []T
}

// NewPoint copies the result of a solve at the given value.
func NewPoint[T num.Float](value float64, r solver.Result[T]) Point[T] {
	p := Point[T]{Report: r.Report, Method: r.Method, Value: value, Size: len(r.X), Intercept: slices.Clone(r.Intercept)}
	for i, x := range r.X {
		if x != 0 {
			p.Index, p.Nonzeros = append(p.Index, i), append(p.Nonzeros, x)
		}
	}
	return p
}

// X returns the whole solution, in a new slice.
func (p *Point[T]) X() []T {
	x := make([]T, p.Size)
	for k, i := range p.Index {
		x[i] = p.Nonzeros[k]
	}
	return x
}

// Sweep solves at each value in turn; param points into the solver, as in
// &s.Params.L1. Falling penalties are the fast order. Each point has its own
// status. If ctx ends, the last point is the canceled one and the error is nil.
func Sweep[T num.Float](ctx context.Context, s Solver[T], param *float64, values []float64) ([]Point[T], error) {
	points := make([]Point[T], 0, len(values))
	for _, value := range values {
		*param = value
		r, err := s.Solve(ctx)
		if err != nil {
			return points, fmt.Errorf("at the value %g: %w", value, err)
		}
		if points = append(points, NewPoint(value, r)); r.Status == solver.Canceled {
			break
		}
	}
	return points, nil
}

// Grid returns count values from first to last, evenly spaced on a log scale.
// Both ends must be above 0.
func Grid(first, last float64, count int) []float64 {
	values := make([]float64, max(count, 0))
	for k := range values {
		switch k {
		case 0:
			values[k] = first
		case count - 1:
			values[k] = last
		default:
			values[k] = first * math.Pow(last/first, float64(k)/float64(count-1))
		}
	}
	return values
}

// ErrNoThreshold says that x is zero at every value of the param, or at none.
var ErrNoThreshold = errors.New("no value of the param parts zero solutions from others")

// Threshold finds the smallest value of a penalty's weight at which x is zero,
// to within 1% or what the solver's tolerance can tell apart. It starts from
// the param's current value, and takes about fifteen solves.
func Threshold[T num.Float](ctx context.Context, s Solver[T], param *float64) (float64, error) {
	const stride, reach = 8, 14 // twelve decades each way
	below, above := 0.0, math.Inf(1)
	value := *param
	if !(value > 0 && num.Finite(value)) {
		value = 1
	}
	for strides := 0; above > 1.01*below; {
		*param = value
		r, err := s.Solve(ctx)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return 0, err
		}
		if slices.ContainsFunc(r.X, func(x T) bool { return x != 0 }) {
			below = value
		} else {
			above = value
		}
		switch {
		case below > 0 && num.Finite(above):
			value = math.Sqrt(below * above)
		case strides == reach:
			return 0, ErrNoThreshold
		case below > 0:
			value, strides = value*stride, strides+1
		default:
			value, strides = value/stride, strides+1
		}
	}
	return above, nil
}
