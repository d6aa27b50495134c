package dys

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// Constrained is the splitting for F(x) subject to Lx = b, which keeps a = L'y as state.
// It takes the splitting's estimators and step rules.
type Constrained struct {
	Formulas []string
	Norm     func(p *problem.Problem) ir.Expr // bounds |L|², where H does not state L itself; may be nil
	DropsY   bool                             // Ascend keeps up a alone

	// Ascend moves a, and Y with it, by unmet: tau times how far the next point is from the constraint.
	Ascend func(b *ir.Builder, p *problem.Problem, a, unmet scope.Vector)
}

// AcceptsConstrained says why the estimator or the steps of m do not suit p, if so.
func AcceptsConstrained(p *problem.Problem, m spec.Method) error { return pddy.accepts(p, m) }

// Write writes the method into p. With DropsY, it also returns the a that goes with X.
func (c Constrained) Write(p *problem.Problem, m spec.Method) (*method.Description, scope.Vector) {
	form := preconditioner{name: spec.Preconditioner(m.Algorithm), formulas: c.Formulas, dualStep: true, norm: c.Norm, iterate: c.iterate}
	s := form.split(p, m)
	s.write()
	d := s.describe()
	if c.DropsY {
		d.Cost = s.estimator.Cost
	}
	return d, s.pull
}

func (c Constrained) iterate(s *splitting) iteration {
	a := s.StateLike(s.X, "pull", "a = L'y, the force of the constraint")
	it := iteration{
		state:   slices.Concat(s.X, s.Y, a),
		restart: func(b *ir.Builder) { a.Set(b, s.LAdjoint(b, s.Y)) },
		step: func(b *ir.Builder) {
			w := s.X.Minus(s.estimator.Gradient(b, s.X).Times(s.gamma)).Let(b, "w")
			v := w.Minus(a.Times(s.gamma)).Let(b, "v")
			c.Ascend(b, s.Problem, a, s.DualProx(b, s.L(b, v).Times(s.tau), s.tau))
			s.X.Set(b, w.Minus(a.Times(s.gamma)))
		},
	}
	if c.DropsY {
		it.pull = a
	}
	return it
}
