package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
)

// Nuclear is the term nuclear.
var Nuclear = register(Definition{
	TermKind: spec.TermKind{Name: "nuclear", Formula: "the sum of the singular values of the matrix z", Prox: true, Check: needsAxes(2, "a matrix")},
	Define: func(c *Context) Function {
		args := []ir.Expr{c.spectralScratch()}
		return Function{
			Joint: runtimeNorm("Nuclear", args, args), Floor: ir.F(0), Radius: norm, Geometry: Conic | SumsSingularValues,
			// It is the least mean trace of the corners of a semidefinite matrix around z (Fazel, 2002).
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				left, right := m.Triangular("left", c.Shape[0]), m.Triangular("right", c.Shape[1])
				m.Semidefinite(m.Blocks(left, z, right))
				return left.Diagonal().Append(right.Diagonal()).Total().Times(half)
			}),
		}
	},
	Origin: Origin{Shape: Norm},
})
