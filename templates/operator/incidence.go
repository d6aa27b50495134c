package operator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

var transformPkg = ir.Runtime("transform")

// Incidence is the operator incidence.
var Incidence = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name:    "incidence",
		Meaning: "x[i] - x[j] for each edge (i, j); the nodes are the elements of x, in row-major order",
		Fields:  []spec.Field{{Name: "graph", Type: spec.GraphField, Doc: "the edges", Required: true}},
		Shape:   func(op *spec.Operator, _ spec.Checker) spec.Shape { return op.Args["graph"].Data.Shape },
	},
	Define: func(c *Context) Linear {
		d := c.Op.Args["graph"].Data
		graph := scope.Object(ir.Derived, transformPkg.Pointer("Incidence"), d.GoName+"Incidence", "")
		construct(c.Bind, graph, d.Name, transformPkg.Call("NewIncidence", c.Data(d), scope.Product(c.In)))
		c.Bind.Do(ir.Method(graph, "UseThreads", c.Pool))
		return Linear{
			Forward: transformed("Differences", graph), Backward: transformed("DifferencesAdjoint", graph),
			Bound: c.squaredNormOf(graph), Sparsity: Local,
			Explicit: func() ir.Expr { return Form("Incidence", c.Data(d), scope.Product(c.In)) },
			Taps: &Taps{Values: []float64{1, -1}, Layout: func() *ir.Call {
				return ir.Runtime("groups").Call("Edges", c.Data(d), scope.Product(c.In))
			}},
		}
	},
})

// construct sets object to the result of a constructor, whose error is a fault of the named data.
func construct(b *ir.Builder, object ir.Expr, data string, constructor *ir.Call) {
	fault := scope.Object(ir.Local, ir.GoType{Name: "error"}, "fault", "")
	b.Do(constructor, object, fault)
	b.Try(ir.Runtime("input").Call("Named", ir.Text(data), fault))
}

// transformed returns the map that a function of the runtime computes with the given object.
func transformed(name string, object ir.Expr) func(*ir.Builder, scope.Array, ir.Expr) {
	return func(b *ir.Builder, dst scope.Array, src ir.Expr) {
		b.Do(transformPkg.Call(name, ir.Out(dst.View()), object, src))
	}
}

// squaredNormOf returns a field that Prepare sets from the object's NormBound.
func (c *Context) squaredNormOf(object ir.Expr) ir.Expr {
	norm := c.Prepare.Get("norm", ir.Method(object, "NormBound"))
	return c.Derive(c.Prepare, c.Op.Kind.Name+"Norm", "a bound on a squared norm", ir.Square(norm))
}

// ints returns a []int of the given integers.
func ints(values ...ir.Expr) ir.Expr {
	return transformPkg.Call("Ints", values...).Returning(ir.Object)
}
