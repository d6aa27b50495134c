// Package licosgd writes what PDDY and PD3O both become for F(x) subject to Lx = b
// (Salim, Condat, Mishchenko and Richtárik, 2022).
package licosgd

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/method/dys"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// Method is the algorithm licosgd.
var Method = method.Definition{
	Algorithm: spec.LiCoSGD,
	Fields:    []string{"estimator", "batch", "sampling", "step", "dual_step"},
	Style:     method.KeepOperators,
	Accepts:   accepts,
	Build: func(p *problem.Problem, m spec.Method) *method.Description {
		d, _ := dys.Constrained{
			Formulas: []string{"w = x - gamma g(x)", "y += tau (L (w - gamma L'y) - b)", "x = w - gamma L'y"},
			Ascend: func(b *ir.Builder, p *problem.Problem, a, unmet scope.Vector) {
				p.Y.Set(b, p.Y.Plus(unmet))
				a.Set(b, p.LAdjoint(b, p.Y))
			},
		}.Write(p, m)
		return d
	},
}

// Primal is the algorithm prilicosgd: the same in the variable a = L'y, which needs L and b only as L'L and L'b.
var Primal = method.Definition{
	Algorithm: spec.PriLiCoSGD,
	Fields:    []string{"estimator", "batch", "sampling", "step", "dual_step", "gram"},
	Style:     method.KeepOperators,
	Accepts:   func(p *problem.Problem, m spec.Method) error { return cmp.Or(acceptsGram(p, m), accepts(p, m)) },
	Build: func(p *problem.Problem, m spec.Method) *method.Description {
		formulas := []string{"w = x - gamma g(x)", "a += tau (W (w - gamma a) - c), where W = L'L and c = L'b", "x = w - gamma a"}
		if m.Gram {
			return fromGram(p, m, formulas)
		}
		d, _ := dys.Constrained{Formulas: formulas, Ascend: func(b *ir.Builder, p *problem.Problem, a, unmet scope.Vector) {
			change := unmet.Let(b, "change")
			p.Y.Set(b, p.Y.Plus(change)) // for the stopping check alone
			a.Set(b, a.Plus(p.LAdjoint(b, change)))
		}}.Write(p, m)
		return d
	},
}

func accepts(p *problem.Problem, m spec.Method) error {
	for _, t := range slices.Concat(p.R, p.H) {
		if !t.Equality() || t.Direct() {
			return problem.Refuse("algorithm", "its prox terms must be of the type equal and have an operator, unlike %v", t)
		}
	}
	if len(p.H) == 0 {
		return problem.Refuse("algorithm", "there is no linear constraint")
	}
	return dys.AcceptsConstrained(p, m)
}
