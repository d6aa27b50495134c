package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// LambdaMax is the term lambda_max.
var LambdaMax = register(Definition{
	TermKind: spec.TermKind{Name: "lambda_max", Formula: "the largest eigenvalue of the symmetric part of the matrix z", Prox: true, Check: needsSquare},
	Define: func(c *Context) Function {
		args := []ir.Expr{c.spectralScratch()}
		return Function{
			Joint: runtimeNorm("LambdaMax", args, args), Geometry: Conic,
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				largest := m.Auxiliary("largest", ir.I(1))
				m.Semidefinite(largest.Repeat(c.Shape[0]).OnDiagonal().Minus(z))
				return largest
			}),
		}
	},
})
