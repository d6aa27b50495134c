package newton

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
)

// Method is the algorithm newton.
var Method = method.Definition{
	Algorithm:         spec.Newton,
	TakesListedGroups: true,
	Accepts:           accepts,
	Build: func(p *problem.Problem, _ spec.Method) *method.Description {
		inner := write(p, false)
		return &method.Description{
			Name: string(spec.Newton),
			Iteration: append([]string{
				"u = the minimiser of g(x)'(u - x) + (u - x)' Q (u - x) / 2 + R(u), Q the Hessian of F at x",
				"x += t (u - x)",
				"",
			}, modelSolvers[inner].how...),
			Steps: []string{"t = 1, cut until the objective falls by a hundredth of what the gradient promises"},
			Cost:  modelSolvers[inner].cost,
		}
	},
}

// Coordinate is the algorithm coordinate.
var Coordinate = method.Definition{
	Algorithm:         spec.Coordinate,
	TakesListedGroups: true,
	Accepts: func(p *problem.Problem, m spec.Method) error {
		if err := accepts(p, m); err != nil {
			return err
		}
		if t := new(newSmooth(p)).curved(); t != nil {
			return problem.Refuse("algorithm", "its smooth terms must be quadratic, and %v is not", t)
		}
		if t := newPenalty(p.R).joint; t != nil {
			return problem.Refuse("algorithm", "%v is no sum over coordinates or disjoint groups", t)
		}
		return nil
	},
	Build: func(p *problem.Problem, _ spec.Method) *method.Description {
		inner := write(p, true)
		return &method.Description{
			Name:      string(spec.Coordinate),
			Iteration: append([]string{"x[j] = prox of R[j] / Q[j,j] at x[j] - g(x)[j] / Q[j,j], Q the Hessian of F", ""}, modelSolvers[inner].how...),
			Steps:     []string{"each step is the exact minimiser along its coordinate or group; beside another penalty, a group takes a diagonal above its block of Q"},
			Cost:      modelSolvers[inner].cost,
		}
	},
}

func accepts(p *problem.Problem, _ spec.Method) error {
	switch {
	case len(p.H) > 0:
		return problem.Refuse("algorithm", "it needs the prox of all nonsmooth terms together, and %v stands apart", p.H[0])
	case len(p.F) == 0:
		return problem.Refuse("algorithm", "it needs a smooth term")
	}
	return p.RequireOneVariable("algorithm")
}

// modelSolvers says how each inner solver works, and what an iteration with it costs.
var modelSolvers = map[Inner]struct {
	how  []string
	cost string
}{
	ConjugateGradients: {
		[]string{"conjugate gradients find u, preconditioned by the Cholesky factor of a recent Q,", "or by its diagonal where no factor fits"},
		"a gradient and a few products with Q an iteration, and a Gram product whenever the products have cost as much",
	},
	WorkingSets: {
		[]string{"coordinate descent runs on a working set, in Gram or residual form as its size suggests,", "with Anderson extrapolation and Newton steps on the support"},
		"a gradient an iteration, and the Gram matrix or a copy of the columns of the working set",
	},
	Descent: {
		[]string{"coordinate descent runs on Q, with Anderson extrapolation and Newton steps on the support;", "for a large Q, accelerated proximal steps in its diagonal metric come first"},
		"a gradient an iteration, and either Q itself, up to the order 2048, or a product with it for each inner step",
	},
	Accelerated: {
		[]string{"accelerated proximal steps find u, and semismooth Newton steps where those are slow"},
		"a gradient an iteration, and either Q itself, up to the order 2048, or a product with it for each inner step",
	},
}
