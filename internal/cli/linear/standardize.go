package linear

import (
	"math"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/spec"
)

// Scaling says how columns were changed: to (value - Shift) / Scale.
type Scaling struct{ Shift, Scale []float64 }

// CheckStandardize reports a term that would not mean the same on scaled columns.
func (m *Model) CheckStandardize() error {
	s := m.set.Spec
	for _, t := range s.Terms {
		switch {
		case t == m.term:
		case t.Kind.Constraint && !isOrthant(t):
			return s.Errorf(t.Pos, "with --standardize this constraint would hold for the scaled coefficients, not the reported ones")
		case dataset.Uses(t, m.term.Operator[0].Matrix):
			return s.Errorf(t.Pos, "--standardize scales %s for the loss, but this term uses it too", m.term.Operator[0].Matrix.Name)
		}
	}
	return nil
}

func isPlain(t *spec.Term) bool { return len(t.Operator) == 0 && t.Offset == nil }

// Standardize gives each column, in place, a standard deviation of 1 or, without
// an intercept, a mean square of 1. Only dense columns are centred: the intercept
// makes up for that, so the fit is the same and sparse data stays sparse.
func (m *Model) Standardize() Scaling {
	a := m.Matrix()
	rows, cols := a.Shape()[0], a.Shape()[1]
	rowWeights, total := make([]float64, rows), 0.0
	weights := m.weights()
	for i, count := 0, len(m.Target().Array.Data); i < count; i++ {
		rowWeights[i/(count/rows)] += weightAt(weights, i)
		total += weightAt(weights, i)
	}

	mean, stored := make([]float64, cols), make([]float64, cols)
	eachRow(a, func(i int, cols []int32, values []float64) {
		for k, j := range cols {
			mean[j] += rowWeights[i] * values[k]
			stored[j] += rowWeights[i]
		}
	})
	for j := range mean {
		if mean[j] /= total; !dataset.HasConstant(m.set.Spec) {
			mean[j] = 0
		}
	}
	s := Scaling{Shift: make([]float64, cols), Scale: make([]float64, cols)}
	eachRow(a, func(i int, cols []int32, values []float64) {
		for k, j := range cols {
			s.Scale[j] += rowWeights[i] * (values[k] - mean[j]) * (values[k] - mean[j])
		}
	})
	for j, squares := range s.Scale {
		s.Scale[j] = math.Sqrt((squares + max(total-stored[j], 0)*mean[j]*mean[j]) / total)
		if !num.Finite(s.Scale[j]) { // the solver is to find the bad value in its own place
			s.Scale[j] = 1
			continue
		}
		if !(s.Scale[j] > 1e-10*math.Abs(mean[j])) { // constant, but for rounding
			s.Scale[j] = max(math.Abs(mean[j]), 1)
		}
		if a.Sparse == nil {
			s.Shift[j] = mean[j]
		}
	}
	eachRow(a, func(_ int, cols []int32, values []float64) {
		for k, j := range cols {
			values[k] = (values[k] - s.Shift[j]) / s.Scale[j]
		}
	})
	return s
}

// Restore turns a solution for the scaled columns into one for the original
// columns. The zero Scaling changes nothing.
func (s Scaling) Restore(p *path.Point[float64]) {
	if s.Scale == nil {
		return
	}
	outputs := p.Size / len(s.Scale)
	for k, place := range p.Index {
		p.Nonzeros[k] /= s.Scale[place/outputs]
		if p.Intercept != nil {
			p.Intercept[place%outputs] -= s.Shift[place/outputs] * p.Nonzeros[k]
		}
	}
}
