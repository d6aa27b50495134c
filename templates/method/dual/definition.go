package dual

import (
	"slices"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/term"
)

// Method is the algorithm dual_coordinate.
var Method = method.Definition{
	Algorithm: spec.DualCoordinate,
	Accepts: func(p *problem.Problem, _ spec.Method) error {
		_, err := sortTerms(p)
		return err
	},
	Build: func(p *problem.Problem, _ spec.Method) *method.Description {
		split, _ := sortTerms(p)
		write(p, split)
		return &method.Description{
			Name: string(spec.DualCoordinate),
			Iteration: []string{
				"g is the loss of A x; mu and c are the curvature and the minimiser of the quadratic terms on x",
				"x = prox of the other terms over mu, at c - A'y / mu",
				"y[i] = prox of tau g[i]* at y[i] + tau A[i] x, for the rows in a random order",
				"",
				"rows that rest at a bound are left out until the others have settled,",
				"and conjugate gradients solve for those others where sweeps are slow",
			},
			Steps: []string{"tau = mu / |A[i]|², the exact maximiser along each dual"},
			Cost:  "a pass over the data an iteration, and then several over the rows that still move",
		}
	},
}

// parts are the terms, by their use.
type parts struct {
	loss      *term.Term
	quadratic []*term.Term // or linear
	kinked    []*term.Term // in the order of their proxes
}

func sortTerms(p *problem.Problem) (s parts, err error) {
	if err := p.RequireOneVariable("algorithm"); err != nil {
		return s, err
	}
	for _, t := range slices.Concat(p.F, p.R, p.H) {
		m := t.Matrix()
		switch {
		case t.Each == nil:
			return s, problem.Refuse("algorithm", "every term must be a sum over elements, and %v is not", t)
		case t.Direct() && t.Quadratic() && !slices.Contains(p.H, t):
			s.quadratic = append(s.quadratic, t)
		case slices.Contains(p.R, t):
			s.kinked = append(s.kinked, t)
		case s.loss == nil && m != nil && m.Width == nil && t.HasProx() && !t.Constraint() && !t.Partial && t.Shifted == p.HasIntercept:
			s.loss = t
		default:
			return s, problem.Refuse("algorithm", "it takes one finite loss of a matrix times a vector, quadratic terms and one prox, and %v is none of those", t)
		}
	}
	switch {
	case s.loss == nil:
		return s, problem.Refuse("algorithm", "it needs a loss of a matrix times x")
	case !slices.ContainsFunc(s.quadratic, func(t *term.Term) bool { return !t.Linear() }):
		return s, problem.Refuse("algorithm", "it needs a strongly convex term on x, such as squared_l2")
	}
	return s, nil
}
