package plan

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// automatic plans with the first proposal that can solve s. If the method block
// sets fields but no algorithm, they hold, and rule out what cannot take them.
func automatic(s *spec.Spec, hints scope.Hints) (*Plan, error) {
	var last spec.Method
	var failure error
	o := describe(s, hints)
	for _, proposal := range onNodes(o, o.withCones(proposals(o))) {
		m := overlay(s.Method, proposal.method)
		p, err := attempt(s, m, hints, proposal.cones)
		if err == nil {
			p.Reasons = proposal.reasons
			return p, nil
		}
		last, failure = m, err
	}
	return nil, located(s, hints, last, failure)
}

// overlay returns the block that the user wrote, completed by a proposal.
func overlay(written, proposed spec.Method) spec.Method {
	m := written
	m.Algorithm = proposed.Algorithm
	m.Estimator = cmp.Or(m.Estimator, proposed.Estimator)
	m.Blocks = cmp.Or(m.Blocks, proposed.Blocks)
	m.Scaling = cmp.Or(m.Scaling, proposed.Scaling)
	m.Sampling = cmp.Or(m.Sampling, proposed.Sampling)
	m.Preconditioner = cmp.Or(m.Preconditioner, proposed.Preconditioner)
	if m.Estimator == proposed.Estimator {
		m.Batch = cmp.Or(m.Batch, proposed.Batch)
	}
	return m
}

// Candidates returns methods that can solve s, the most promising first.
func Candidates(s *spec.Spec, hints scope.Hints) []spec.Method {
	var able []spec.Method
	conesAhead := false
	o := describe(s, hints)
	for _, proposal := range onNodes(o, append(o.withCones(proposals(o)), alternatives()...)) {
		m := proposal.method
		if slices.ContainsFunc(able, func(other spec.Method) bool { return other.String() == m.String() }) {
			continue
		}
		_, _, err := accepted(s, m, hints)
		if err == nil && m.Distributed() { // only the written solver shows whether its sums can cross the nodes
			_, err = attempt(s, m, hints, nil)
		}
		if err == nil {
			conesAhead = conesAhead || len(able) == 0 && proposal.cones != nil
			able = append(able, m)
		}
	}
	return o.racedWithCones(able, conesAhead)
}
