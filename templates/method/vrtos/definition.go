package vrtos

import (
	"cmp"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/term"
)

// Method is the algorithm vrtos.
var Method = method.Definition{
	Algorithm: spec.VRTOS,
	Fields:    []string{"estimator", "batch", "sampling", "step", "blocks", "scaling", "lock_free"},
	Style:     method.KeepOperators,
	Accepts:   accepts,
	Build: func(p *problem.Problem, m spec.Method) *method.Description {
		v := write(p, m)
		return &method.Description{Name: v.Name(), Iteration: v.Iteration(), Steps: v.Steps(), Cost: v.Cost()}
	},
}

func accepts(p *problem.Problem, m spec.Method) error {
	if e := cmp.Or(m.Estimator, spec.SAGA); e != spec.SAGA && e != spec.LSVRG {
		return problem.Refuse("estimator", "it keeps the memory of saga or lsvrg")
	}

	if err := cmp.Or(estimator.HasRows(p, m), p.RequireOneVariable("algorithm")); err != nil {
		return err
	}
	loss := estimator.LossOverRows(p.F)
	for i, t := range p.F {
		if i != loss && !isSeparable(t) {
			return problem.Refuse("algorithm", "beside the loss it takes only smooth terms that are sums over the elements of x, and %v is none", t)
		}
	}
	for _, t := range p.H {
		switch _, isStencil := tapsOf(t); {
		case t.Each != nil && !isStencil:
			return problem.Refuse("algorithm", "%v does not fall into small blocks, as sums over x, diff, gradient and incidence do", t)
		case t.Each == nil && !t.Direct() && groupNormOf([]*term.Term{t}) < 0:
			return problem.Refuse("algorithm", "%v does not fall into blocks that have a prox", t)
		}
	}
	if m.Scaling == spec.AutoScaling && m.Step != nil {
		return problem.Refuse("step", "automatic scaling finds a step for each element")
	}
	return cmp.Or(acceptsShards(p, m), method.RequireFixedStep(p, m))
}
