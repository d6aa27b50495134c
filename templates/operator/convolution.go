package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Convolution is the operator convolution.
var Convolution = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name:    "convolution",
		Meaning: "true convolution, odd kernel centred, zero outside, same size; a kernel with fewer axes acts on the leading ones",
		Fields:  []spec.Field{{Name: "kernel", Type: spec.ArrayField, Doc: "of odd length along each axis", Required: true}},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			kernel := op.Args["kernel"]
			shape := kernel.Data.Shape
			switch {
			case len(op.In) > 3:
				c.Errorf(op.Pos, "convolution takes up to 3 axes, but its argument has shape %s", op.In)
			case len(shape) > len(op.In):
				c.Errorf(kernel.Pos, "the kernel %q has shape %s, with more axes than the argument's %s", kernel.Data.Name, shape, op.In)
			case slices.ContainsFunc(shape, func(s spec.Size) bool { return s.IsFixed() && s.Const%2 == 0 }):
				c.Errorf(kernel.Pos, "the kernel %q has shape %s, but must have odd lengths, so that it has a centre", kernel.Data.Name, shape)
			}
			return op.In
		},
	},
	Define: func(c *Context) Linear {
		d := c.Op.Args["kernel"].Data
		filter := scope.Object(ir.Derived, transformPkg.Pointer("Convolution"), d.GoName+"Filter", "")
		construct(c.Build, filter, d.Name, transformPkg.Call("NewConvolution", ints(c.In...), ints(c.Shape(d.Shape)...)))
		c.Build.Do(ir.Method(filter, "UseThreads", c.Pool))
		c.Prepare.Do(transformPkg.Call("SetKernel", filter, c.Elements(d)))
		return Linear{
			Forward: transformed("Convolve", filter), Backward: transformed("ConvolveAdjoint", filter),
			Bound: c.squaredNormOf(filter), Sparsity: Local,
			Explicit: func() ir.Expr { return Form("Convolution", ints(c.In...), ints(c.Shape(d.Shape)...), c.Elements(d)) },
		}
	},
})
