package plan

import (
	"cmp"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// automatic plans with the method that suits s, keeping whatever fields its method block sets.
func automatic(s *spec.Spec, hints scope.Hints) (*Plan, error) {
	m := s.Method
	m.Algorithm, m.Preconditioner = spec.DavisYin, cmp.Or(m.Preconditioner, spec.PDDY)
	p, err := attempt(s, m, hints)
	if err != nil {
		return nil, located(s, hints, m, err)
	}
	p.Reasons = []string{"primal-dual splitting takes any sum of terms"}
	return p, nil
}

// Candidates returns methods that can solve s, the most promising first.
func Candidates(s *spec.Spec, hints scope.Hints) []spec.Method {
	var able []spec.Method
	for _, m := range []spec.Method{
		{Algorithm: spec.DavisYin, Preconditioner: spec.PDDY, Estimator: spec.Full},
		{Algorithm: spec.DavisYin, Preconditioner: spec.PDDY, Estimator: spec.SAGA, Batch: 16},
		{Algorithm: spec.DavisYin, Preconditioner: spec.CondatVu, Estimator: spec.Full},
	} {
		if _, err := attempt(s, m, hints); err == nil {
			able = append(able, m)
		}
	}
	return able
}
