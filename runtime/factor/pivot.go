// Package factor solves symmetric linear systems: dense, banded and sparse,
// positive definite or quasi-definite.
//
// Every factorisation has the form L D L', and none exchanges pivots, so its cost
// is known in advance. Nothing allocates after its constructor. A pool may be nil.
//
// This package is for generated code.
package factor

import "math"

// Regularization keeps the pivots of a quasi-definite matrix away from zero. The
// factors are then those of a nearby matrix: refine the solution against the true
// one. The zero value changes nothing, and fails on a pivot of the wrong sign.
type Regularization struct {
	// Static is added to every diagonal entry, with the sign expected of it.
	Static float64
	// A pivot whose product with its sign is at most Threshold becomes Replacement,
	// with that sign. For equilibrated data 1e-13 and 1e-7 are usual.
	Threshold, Replacement float64
}

// pivots decides on each pivot in turn, and keeps count of what went wrong.
type pivots struct {
	Regularization
	watch
	signs    []int8    // nil for all positive
	floors   []float64 // if not nil, each pivot's own threshold and replacement
	inverse  []float64
	replaced int
	failed   bool
}

func (p *pivots) begin(signs []int8, r Regularization, floors []float64) {
	*p = pivots{Regularization: r, signs: signs, floors: floors, inverse: p.inverse, watch: watch{stop: p.stop}}
}

// accept returns the pivot to use at position i, and records its inverse.
func (p *pivots) accept(i int, value float64) float64 {
	sign := 1.0
	if p.signs != nil {
		sign = float64(p.signs[i])
	}
	value += sign * p.Static
	if size := sign * value; !(size > p.Threshold && size <= math.MaxFloat64 && size >= smallestNormal) || p.floors != nil && size <= p.floors[i] {
		value = sign * p.replace(i, size)
	}
	p.inverse[i] = 1 / value
	return value
}

// smallestNormal is the least pivot whose inverse is sure to be finite.
const smallestNormal = 0x1p-1022

func (p *pivots) replace(i int, size float64) float64 {
	replacement := p.Replacement
	if p.floors != nil {
		// A negative pivot shows how large rounding errors have grown.
		replacement = max(p.floors[i], -size)
	}
	if !(math.Abs(size) <= math.MaxFloat64 && replacement >= smallestNormal) {
		p.failed = true
		return 1
	}
	p.replaced++
	return replacement
}

// setFloors sets each floor to tolerance times a diagonal entry, which lie step
// apart. Where that is not positive, the largest entry stands in.
func setFloors(floors, data []float64, step int, tolerance float64) []float64 {
	largest := 0.0
	for i := range floors {
		if v := data[i*step]; v > largest {
			largest = v
		}
	}
	if largest == 0 {
		largest = 1
	}
	for i := range floors {
		if floors[i] = tolerance * data[i*step]; floors[i] < smallestNormal {
			floors[i] = tolerance * largest
		}
	}
	return floors
}
