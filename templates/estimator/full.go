package estimator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

var _ = register(Definition{
	Name: spec.Full,
	Build: func(p *problem.Problem, _ spec.Method) *Estimator {
		e := &Estimator{
			Gradient: func(b *ir.Builder, x scope.Vector) scope.Vector { return p.Gradient(b, p.F, x).Let(b, "g") },
			Rule:     "1 / nu",
			Passes:   ir.F(1),
			Cost:     "one full gradient an iteration",
		}
		if nu := problem.Smoothness(p.F); nu != nil {
			e.Smoothness = p.Derive(p.Tune, "nu", "the smoothness of F", nu)
			e.InverseStep = e.Smoothness
		}
		return e
	},
})
