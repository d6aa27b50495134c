package interior

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
)

// Method is the algorithm interior_point.
var Method = method.Definition{
	Algorithm: spec.InteriorPoint,
	Style:     method.KeepOperators,
	Accepts:   accepts,
	Build: func(p *problem.Problem, _ spec.Method) *method.Description {
		write(p)
		return &method.Description{
			Name: string(spec.InteriorPoint),
			Iteration: []string{
				"each term that is not smooth is the greatest y'(K x - b) over a set of duals y",
				"factorise P + the sum of K' W K, with W from the slacks and duals",
				"predictor: the Newton step to a gap of 0",
				"corrector: the Newton step to sigma times the gap, with the predictor's second-order term",
				"x, y += alpha (dx, dy)",
				"after a warm start, first: Newton steps on the last active set",
			},
			Steps: []string{
				"sigma = (the share of the gap that the predictor leaves)³",
				"alpha = 0.99 of the way to the boundary, at most 1, halved while a smooth term leaves its model",
			},
			Cost: "one factorisation and two solves an iteration, dense, banded, in the row space or sparse as the sizes suggest; " +
				"the Gram product of least squares is taken once",
		}
	},
}
