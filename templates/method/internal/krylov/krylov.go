// Package krylov writes the calls that drive the runtime's conjugate gradients.
package krylov

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// System is A x = b, with a preconditioner M. Its vectors are float64.
type System struct {
	X        ir.Expr
	Residual ir.Expr // holds b at the start

	Scaled       ir.Expr
	Precondition func() // sets Scaled = M⁻¹ Residual

	Direction, Image ir.Expr
	Multiply         func() // sets Image = A Direction, and may break out of the loop
}

// Solve writes a solve that takes at most so many steps to lower the squared
// residual by the factor reduction. It returns the linalg.CG, which can tell how that went.
func (s System) Solve(sc *scope.Scope, b *ir.Builder, reduction, most ir.Expr) ir.Expr {
	linalg := ir.Runtime("linalg")
	cg := sc.Workspace(linalg.Pointer("CG"), "cg", linalg.Call("NewCG"))
	require := func(name, method string, args ...ir.Expr) {
		b.If(ir.Not(b.Get(name, ir.Method(cg, method, args...).Returning(ir.Bool))), b.Break)
	}
	b.Set(s.X, ir.F(0))
	b.Do(ir.Method(cg, "Start", reduction, most))
	b.While(ir.B(true), func() {
		s.Precondition()
		require("unfinished", "Turn", ir.Out(s.Direction), s.Scaled, s.Residual)
		s.Multiply()
		require("curved", "Step", ir.Out(s.X), ir.Out(s.Residual), s.Direction, s.Image)
	})
	return cg
}
