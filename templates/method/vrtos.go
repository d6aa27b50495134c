package method

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method/vrtos"
	"github.com/proxgen/proxgen/templates/problem"
)

var _ = register(Definition{
	Algorithm: spec.VRTOS,
	Fields:    []string{"estimator", "batch", "sampling", "step", "blocks"},
	Style:     func(spec.Method) problem.Style { return problem.KeepOperators },
	Build: func(p *problem.Problem, m spec.Method) (*Description, error) {
		v, err := vrtos.Write(p, m)
		if err != nil {
			return nil, err
		}
		return &Description{Name: v.Name(), Iteration: v.Iteration(), Steps: v.Steps(), Cost: v.Cost()}, nil
	},
})
