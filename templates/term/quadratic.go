package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// Quadratic is the term quadratic.
var Quadratic = register(Definition{
	TermKind: spec.TermKind{
		Name: "quadratic", Formula: "z' Q z / 2, summed over the columns of z", Smooth: true,
		Fields: []spec.Field{{Name: "matrix", Type: spec.MatrixField, Doc: "Q, symmetric and positive semidefinite", Required: true}},
		Check: func(t *spec.Term, c spec.Checker) {
			q := t.Args["matrix"]
			for axis, side := range []string{"each column", "each row"} {
				c.Require(q.Pos, spec.Fit{Left: q.Data.Shape[axis : axis+1], Right: t.Shape[:1], What: side + " of the matrix " + q.Data.Name})
			}
		},
	},
	Define: func(c *Context) Function {
		d := c.Term.Args["matrix"].Data
		m := operator.NewMatrix(c.Scope, d, c.Shape)
		if c.First("symmetry of " + d.Name) {
			c.Checks(d).Try(inputPkg.Call(m.Form()+"Symmetric", ir.Text(d.Name), ir.Address{Of: m.Data}))
			if !m.Sparse {
				c.Checks(d).Try(inputPkg.Call("Named", ir.Text(d.Name), proxPkg.Call("CheckSemidefinite", ir.Address{Of: m.Data}).Returning(ir.Object)))
			}
		}
		q := operator.Complete(c.Scope, m.Linear(), d.Name, c.Shape, c.Shape)
		gradient := func(b *ir.Builder, z scope.Array) scope.Array { return q.Apply(b, "qz", z) }
		bound := c.Func("bound"+d.GoName, "bounds the eigenvalues of "+d.GoName+".")
		largest := operator.LargestEigenvalue(c.Scope, bound, d.GoName+"Largest", c.Shape, gradient)
		bound.Func.Cold, bound.Func.Sets = true, ir.VarOf(largest)
		c.Prepare.Invoke(bound.Func)
		f := Function{
			Joint: &Routines{
				Value: func(b *ir.Builder, z scope.Array) ir.Expr {
					return ir.Mul(half, z.Hadamard(gradient(b, z)).Sum(b, "form"))
				},
				Gradient: gradient,
			},
			Smoothness: largest,
			Floor:      ir.F(0), Hessian: q,
		}
		if (operator.Product{q}).HasEntries() { // for an epigraph: the objective takes the Hessian as it is
			f.ConeForm = func(cones *coneform.Model, z coneform.Affine) coneform.Value {
				root := scope.Object(ir.Derived, coneform.Package.Pointer("Matrix"), d.GoName+"Root", "")
				c.Analyse.Do(coneform.Package.Call("Root", operator.Form(m.Form(), m.Data)), root)
				return coneform.Value{Squares: z.Apply(root).Whole()}
			}
		}
		return f
	},
})
