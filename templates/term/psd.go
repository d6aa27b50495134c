package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// PSD is the term psd.
var PSD = register(Definition{
	TermKind: spec.TermKind{
		Name: "psd", Formula: "the matrix z is symmetric and positive semidefinite", Prox: true, Constraint: true,
		Check: needsSquare,
	},
	Define: func(c *Context) Function {
		args := []ir.Expr{c.spectralScratch()}
		return Function{
			Joint: runtimeSet("PSD", args, args), Geometry: Conic | Semidefinite, Multipliers: inDualCone,
			ConeForm: set(func(m *coneform.Model, z coneform.Affine) {
				m.Symmetric(z)
				m.Semidefinite(z)
			}),
		}
	},
})
