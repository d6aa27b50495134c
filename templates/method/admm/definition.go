package admm

import (
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/system"
)

// Method is the algorithm admm.
var Method = method.Definition{
	Algorithm: spec.ADMM,
	Fields:    []string{"relaxation", "acceleration", "memory"},
	Style:     method.KeepOperators,
	Accepts: func(p *problem.Problem, m spec.Method) error {
		switch {
		case m.Acceleration == spec.LBFGS:
			return problem.Refuse("acceleration", "its acceleration is anderson or none")
		case m.Acceleration == spec.NoAcceleration && m.Memory != 0:
			return p.Spec.Errorf(m.At("memory"), "memory needs the acceleration anderson")
		}
		_, others := system.Part(p)
		for _, t := range others {
			if !t.HasProx() && t.Smoothness == nil {
				return problem.Refuse("algorithm", "%v has neither a prox nor a Lipschitz gradient", t)
			}
		}
		return nil
	},
	Build: func(p *problem.Problem, m spec.Method) *method.Description {
		relaxation, rule := ir.F(Relaxation), fmt.Sprint(Relaxation)
		if m.Relaxation != nil {
			relaxation, rule = p.Number(*m.Relaxation, spec.Positive, "the relaxation"), scope.Describe(*m.Relaxation)
			p.Require(p.Tune, m.At("relaxation"), ir.Less(relaxation, ir.F(2)), "the relaxation is %g, but must be below 2", relaxation)
		}
		write(p, m, relaxation)
		d := &method.Description{
			Name: string(spec.ADMM),
			Iteration: []string{
				"w = prox of g / rho at v, for each term g(K x) that is not quadratic",
				"x = argmin of the quadratic terms + the sum of rho |K x - (2w - v)|² / 2",
				"v += alpha (K x - w)",
			},
			Steps: []string{
				"rho starts from the scales of the rows and columns, and moves so that w and its dual travel equally far",
				"alpha = " + rule,
			},
			Cost: "one prox of each term and one solve with a cached factorisation an iteration, " +
				"or conjugate gradients where no factorisation fits; the Gram product of least squares is taken once",
		}
		if m.Acceleration != spec.NoAcceleration {
			d.Iteration = append(d.Iteration, "v is extrapolated by Anderson's method, for as long as that lowers the residual")
		}
		return d
	},
}
