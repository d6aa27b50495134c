package method

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method/newton"
	"github.com/proxgen/proxgen/templates/problem"
)

var _ = register(Definition{
	Algorithm: spec.Newton,
	Build: func(p *problem.Problem, _ spec.Method) (*Description, error) {
		inner, err := newton.Write(p, false)
		if err != nil {
			return nil, err
		}
		return &Description{
			Name: string(spec.Newton),
			Iteration: append([]string{
				"u = the minimiser of g(x)'(u - x) + (u - x)' Q (u - x) / 2 + R(u), Q the Hessian of F at x",
				"x += t (u - x)",
				"",
			}, modelSolvers[inner].how...),
			Steps: []string{"t = 1, cut until the objective falls by a hundredth of what the gradient promises"},
			Cost:  modelSolvers[inner].cost,
		}, nil
	},
})

var _ = register(Definition{
	Algorithm: spec.Coordinate,
	Build: func(p *problem.Problem, _ spec.Method) (*Description, error) {
		inner, err := newton.Write(p, true)
		if err != nil {
			return nil, err
		}
		return &Description{
			Name:      string(spec.Coordinate),
			Iteration: append([]string{"x[j] = prox of R[j] / Q[j,j] at x[j] - g(x)[j] / Q[j,j], Q the Hessian of F", ""}, modelSolvers[inner].how...),
			Steps:     []string{"each step is the exact minimiser along its coordinate; a group takes a diagonal above its block of Q"},
			Cost:      modelSolvers[inner].cost,
		}, nil
	},
})

// modelSolvers says how each inner solver works, and what an iteration with it costs.
var modelSolvers = map[newton.Inner]struct {
	how  []string
	cost string
}{
	newton.ConjugateGradients: {
		[]string{"conjugate gradients find u, preconditioned by the Cholesky factor of a recent Q,", "or by its diagonal where no factor fits"},
		"a gradient and a few products with Q an iteration, and a Gram product whenever the products have cost as much",
	},
	newton.WorkingSets: {
		[]string{"coordinate descent runs on a working set, in Gram or residual form as its size suggests,", "with Anderson extrapolation and Newton steps on the support"},
		"a gradient an iteration, and the Gram matrix or a copy of the columns of the working set",
	},
	newton.Descent: {
		[]string{"coordinate descent runs on Q, with Anderson extrapolation and Newton steps on the support;", "for a large Q, accelerated proximal steps in its diagonal metric come first"},
		"a gradient an iteration, and either Q itself, up to the order 2048, or a product with it for each inner step",
	},
	newton.Accelerated: {
		[]string{"accelerated proximal steps find u, and semismooth Newton steps where those are slow"},
		"a gradient an iteration, and either Q itself, up to the order 2048, or a product with it for each inner step",
	},
}
