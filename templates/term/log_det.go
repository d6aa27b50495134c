package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// LogDet is the term log_det.
var LogDet = register(Definition{
	TermKind: spec.TermKind{
		Name: "log_det", Formula: "-log det of the symmetric part of the matrix z, which must be positive definite", Prox: true, Check: needsSquare,
	},
	Define: func(c *Context) Function {
		args := []ir.Expr{c.spectralScratch()}
		routines := runtimeNorm("LogDet", args, args)
		routines.Least = func(b *ir.Builder, g scope.Array, t ir.Expr, symmetric bool) ir.Expr {
			return measured("LogDetLeast", []ir.Expr{t, ir.B(symmetric), args[0]})(b, g)
		}
		return Function{
			Joint: routines, Partial: true, Geometry: LogDeterminant,
			// The determinant is at least the product of L's diagonal (Ben-Tal and Nemirovski, "Lectures on modern convex optimization", 4.2).
			ConeForm: linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
				factor := m.Triangular("factor", c.Shape[0])
				pivots := factor.Diagonal().Named("pivots")
				m.Semidefinite(m.Blocks(z, factor, pivots.OnDiagonal()))
				return minusLog(m, pivots).Total()
			}),
		}
	},
})
