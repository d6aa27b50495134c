package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// SigmaMax is the term sigma_max.
var SigmaMax = register(Definition{
	TermKind: spec.TermKind{Name: "sigma_max", Formula: "the largest singular value of the matrix z", Prox: true, Check: needsAxes(2, "a matrix")},
	Define: func(c *Context) Function {
		args := []ir.Expr{c.spectralScratch()}
		return Function{
			Joint: runtimeNorm("SigmaMax", args, args), Floor: ir.F(0), Geometry: Conic,
			Radius: func(_ *ir.Builder, level ir.Expr) ir.Expr {
				return ir.Mul(ir.Sqrt(ir.Min(c.Shape[0], c.Shape[1])), level)
			},
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				largest := m.Auxiliary("largest", ir.I(1))
				m.Semidefinite(m.Blocks(largest.Repeat(c.Shape[0]).OnDiagonal(), z, largest.Repeat(c.Shape[1]).OnDiagonal()))
				return largest
			}),
		}
	},
	Origin: Origin{Shape: Norm},
})
