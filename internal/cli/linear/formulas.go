package linear

import (
	"maps"
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
)

// expression returns what a formula computes in the place of p, or nil if p is a param of the spec.
func expression(s *spec.Spec, p *spec.Param) *formula.Node {
	if p == nil || slices.Contains(s.Params, p) {
		return nil
	}
	derived := s.Formulas.Lowered.Derived
	return derived[slices.IndexFunc(derived, func(d formula.Derived) bool { return d.Name == p.Name })].Node
}

// weighs reports whether the weight of t depends on p.
func weighs(s *spec.Spec, p *spec.Param, t *spec.Term) bool {
	n := expression(s, t.Weight.Param)
	return t.Weight.Param == p || n != nil && n.Reads(p.Name)
}

// value returns a param, or an expression of the params and sizes. One that needs the data is NaN.
func (m *Model) value(p *spec.Param, params map[*spec.Param]float64) float64 {
	n := expression(m.set.Spec, p)
	if n == nil {
		return params[p]
	}
	named := map[string]float64{}
	for p, value := range params {
		named[p.Name] = value
	}
	return n.At(named, m.set.Sizes)
}

// perUnit returns k if the weight of t is k times p, and else NaN.
func (m *Model) perUnit(p *spec.Param, t *spec.Term) float64 {
	at := func(value float64) float64 {
		params := map[*spec.Param]float64{}
		maps.Copy(params, m.params)
		params[p] = value
		return m.value(t.Weight.Param, params)
	}
	if k := at(1); at(0) == 0 && at(2) == 2*k && at(0.125) == k/8 {
		return k
	}
	return math.NaN()
}
