package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// Zeroes reports whether p weighs a norm of x, so that a large value can make x zero.
func Zeroes(s *spec.Spec, p *spec.Param) bool {
	return slices.ContainsFunc(s.Terms, func(t *spec.Term) bool {
		return weighs(s, p, t) && isPlain(t) && term.Of(t).Origin.Shape == term.Norm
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
		case t == m.term && !weighs(m.set.Spec, p, t) && (m.Loss.Multinomial() || m.Loss.formula().Slope != nil || m.Loss.formula().Joint != nil):
		case origin.Shape == term.Flat && t.Offset == nil:
		case isOrthant(t):
			nonnegative = true
		case weighs(m.set.Spec, p, t) && isPlain(t) && origin.DualNorm != nil && penalty == nil:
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
	value /= m.perUnit(p, penalty)
	// At the very value, rounding could leave a speck in x.
	const margin = 1 + 0x1p-42
	return margin * value, ok && value > 0 && !math.IsInf(value, 1)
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
	if f.Joint != nil {
		m.Loss.joint(b, weights).Slopes(slopes, m.Scores(&path.Point[float64]{Size: m.Matrix().Shape()[1]}))
		return
	}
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
	if atZero := fill(0); atZero != 0 && m.set.Spec.Variable.Intercept {
		findRoot(fill, atZero) // the sum rises with the intercept, since the loss is convex
	}
}

// findRoot calls a rising function until it does so at its root. It brackets that, and closes
// in by false position with the Illinois rule, or by halving where that is slow.
func findRoot(f func(float64) float64, atZero float64) {
	near, fNear, far := 0.0, atZero, math.Copysign(0.25, -atZero)
	fFar := f(far)
	for fFar*atZero > 0 && math.Abs(far) < 1e300 {
		near, fNear, far = far, fFar, 4*far
		fFar = f(far)
	}
	for round := 1; round < 400 && fFar != 0; round++ {
		next := far - fFar*(far-near)/(fFar-fNear)
		if round%4 == 0 || !(min(near, far) < next && next < max(near, far)) {
			next = (near + far) / 2
		}
		if math.Abs(far-near) <= 0x1p-51*math.Abs(far) {
			return
		}
		fNext := f(next)
		if fNext*fFar < 0 {
			near, fNear = far, fFar
		} else {
			fNear /= 2
		}
		if far, fFar = next, fNext; math.Abs(fFar) <= 0x1p-50*math.Abs(atZero) && math.Abs(far-near) <= 0x1p-30*math.Abs(far) {
			return
		}
	}
}
