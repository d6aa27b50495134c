package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// Zeroes reports whether p weighs a norm of x, so that a large value can make x zero.
func Zeroes(s *spec.Spec, p *spec.Param) bool {
	return slices.ContainsFunc(s.Terms, func(t *spec.Term) bool {
		return t.Weight.Param == p && isPlain(t) && term.Of(t).Origin.Shape == term.Norm
	})
}

// isOrthant reports whether t is the constraint x >= 0.
func isOrthant(t *spec.Term) bool { return term.Of(t).Origin.Shape == term.Orthant && isPlain(t) }

// Threshold returns the smallest value of p at which x = 0 is optimal, where a
// formula gives it: for a smooth loss, one norm, and perhaps ridges and x >= 0.
// It is the dual norm of the loss's gradient at 0.
func (m *Model) Threshold(p *spec.Param) (value float64, ok bool) {
	var penalty *spec.Term
	nonnegative := false
	for _, t := range m.set.Spec.Terms {
		switch origin := term.Of(t).Origin; {
		case t == m.term && t.Weight.Param != p && (m.Loss.Multinomial() || m.Loss.formula().Slope != nil):
		case origin.Shape == term.Flat && t.Offset == nil:
		case isOrthant(t):
			nonnegative = true
		case t.Weight.Param == p && isPlain(t) && origin.DualNorm != nil && penalty == nil:
			penalty = t
		default:
			return 0, false
		}
	}
	if penalty == nil {
		return 0, false
	}
	gradient, ok := m.gradientAtZero()
	if !ok {
		return 0, false
	}
	for i, g := range gradient {
		if nonnegative && g > 0 { // the constraint alone keeps that element at 0
			gradient[i] = 0
		}
	}
	use := term.Use{Term: penalty, Shape: m.set.Lengths(penalty.Shape), Groups: func(d *spec.Data) matrix.Groups { return m.set.Items[d].Groups }}
	if penalty.Weights != nil {
		use.Weights = m.set.Items[penalty.Weights.Data].Array.Data
	}
	value, ok = term.Of(penalty).Origin.DualNorm(gradient, use)
	return value, ok && value > 0 && !math.IsInf(value, 1)
}

// gradientAtZero returns the gradient of the loss at x = 0 and the best intercept.
func (m *Model) gradientAtZero() (gradient []float64, ok bool) {
	rows, cols, outputs := m.Matrix().Shape()[0], m.Matrix().Shape()[1], 1
	for _, n := range m.set.Lengths(m.term.Shape[1:]) {
		outputs *= n
	}
	slopes, weights := make([]float64, rows*outputs), m.weights()
	if m.Loss.Multinomial() && (m.HasOffset() || len(m.Loss.Labels) != outputs) {
		return nil, false
	}
	for c := range outputs {
		m.fillSlopes(slopes, weights, c, outputs)
	}
	factor := m.number(&m.term.Weight, 0)
	if m.term.Mean && weights != nil {
		factor /= floats.Sum(weights)
	} else if m.term.Mean {
		factor /= float64(len(m.Target().Array.Data))
	}
	gradient = make([]float64, cols*outputs)
	eachRow(m.Matrix(), func(i int, index []int32, values []float64) {
		if outputs == 1 && len(values) == cols {
			floats.AddScaled(gradient, factor*slopes[i], values)
			return
		}
		for k, j := range index {
			floats.AddScaled(gradient[int(j)*outputs:][:outputs], factor*values[k], slopes[i*outputs:][:outputs])
		}
	})
	return gradient, true
}

// fillSlopes sets the weighted slopes of output c, at the intercept that makes them sum to zero.
func (m *Model) fillSlopes(slopes, weights []float64, c, outputs int) {
	b, f := m.Target().Array.Data, m.Loss.formula()
	fill := func(intercept float64) (sum float64) {
		for i := c; i < len(slopes); i += outputs {
			if row := i / outputs; m.Loss.Multinomial() {
				slopes[i] = weightAt(weights, row) * (1/float64(outputs) + intercept) // the intercept stands for the class's probability
				if b[row] == m.Loss.Labels[c] {
					slopes[i] -= weightAt(weights, row)
				}
			} else {
				slopes[i] = weightAt(weights, i) * f.Slope(intercept-m.number(m.term.Offset, i), m.Loss.coded(b[i]), m.Loss.argAt(i))
			}
			sum += slopes[i]
		}
		return sum
	}
	if fill(0) == 0 || !m.set.Spec.Variable.Intercept {
		return
	}
	// The sum rises with the intercept, since the loss is convex.
	low, high := -0x1p-20, 0x1p-20
	for fill(low) > 0 && low > -1e300 {
		low, high = 16*low, low
	}
	for fill(high) < 0 && high < 1e300 {
		low, high = high, 16*high
	}
	for range 56 {
		if middle := (low + high) / 2; fill(middle) > 0 {
			high = middle
		} else {
			low = middle
		}
	}
}
