package method

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// LiCoSGD is what PDDY and PD3O both become for F(x) subject to Lx = b. PriLiCoSGD
// is the same in the variable a = L'y, which needs L and b only as L'L and L'b.

var _ = register(Definition{
	Algorithm: spec.LiCoSGD,
	Fields:    []string{"estimator", "batch", "sampling", "step", "dual_step"},
	Style:     func(spec.Method) problem.Style { return problem.KeepOperators },
	Build: func(p *problem.Problem, m spec.Method) (*Description, error) {
		return linearlyConstrained(p, m, preconditioner{
			formulas: []string{"w = x - gamma g(x)", "y += tau (L (w - gamma L'y) - b)", "x = w - gamma L'y"},
			iterate: func(s *splitting) iteration {
				return s.constrained(func(b *ir.Builder, v, a scope.Vector) {
					s.Y.Set(b, s.Y.Plus(s.unmet(b, v)))
					a.Set(b, s.LAdjoint(b, s.Y))
				})
			},
		})
	},
})

var _ = register(Definition{
	Algorithm: spec.PriLiCoSGD,
	Fields:    []string{"estimator", "batch", "sampling", "step", "dual_step", "gram"},
	Style:     func(spec.Method) problem.Style { return problem.KeepOperators },
	Build: func(p *problem.Problem, m spec.Method) (*Description, error) {
		form := preconditioner{
			formulas: []string{"w = x - gamma g(x)", "a += tau (W (w - gamma a) - c), where W = L'L and c = L'b", "x = w - gamma a"},
			iterate: func(s *splitting) iteration {
				return s.constrained(func(b *ir.Builder, v, a scope.Vector) {
					change := s.unmet(b, v).Let(b, "change")
					s.Y.Set(b, s.Y.Plus(change)) // for the stopping check alone
					a.Set(b, a.Plus(s.LAdjoint(b, change)))
				})
			},
		}
		if m.Gram {
			return fromGram(p, m, form)
		}
		return linearlyConstrained(p, m, form)
	},
})

func linearlyConstrained(p *problem.Problem, m spec.Method, form preconditioner) (*Description, error) {
	s, err := constrainedSplitting(p, m, form)
	if err != nil {
		return nil, err
	}
	return s.describe(), nil
}

// constrainedSplitting writes the method into p, if that has linear constraints and no other prox term.
func constrainedSplitting(p *problem.Problem, m spec.Method, form preconditioner) (*splitting, error) {
	for _, t := range slices.Concat(p.R, p.H) {
		if !t.Is(term.Equal) || t.Direct() {
			return nil, problem.Refuse("algorithm", "its prox terms must be of the type equal and have an operator, unlike %v", t)
		}
	}
	if len(p.H) == 0 {
		return nil, problem.Refuse("algorithm", "there is no linear constraint")
	}
	form.name, form.dualStep = spec.Preconditioner(m.Algorithm), true
	s, err := form.split(p, m)
	if err != nil {
		return nil, err
	}
	s.write()
	return s, nil
}

// unmet returns tau (L v - b).
func (s *splitting) unmet(b *ir.Builder, v scope.Vector) scope.Vector {
	return s.DualProx(b, s.L(b, v).Times(s.tau), s.tau)
}

// constrained returns the iteration in which ascend moves a = L'y by how far v is from the constraint.
func (s *splitting) constrained(ascend func(b *ir.Builder, v, a scope.Vector)) iteration {
	a := s.StateLike(s.X, "pull", "a = L'y, the force of the constraint")
	return iteration{
		state:   slices.Concat(s.X, s.Y, a),
		restart: func(b *ir.Builder) { a.Set(b, s.LAdjoint(b, s.Y)) },
		step: func(b *ir.Builder) {
			w := s.X.Minus(s.estimator.Gradient(b, s.X).Times(s.gamma)).Let(b, "w")
			ascend(b, w.Minus(a.Times(s.gamma)).Let(b, "v"), a)
			s.X.Set(b, w.Minus(a.Times(s.gamma)))
		},
	}
}
