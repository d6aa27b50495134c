package operator

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// ArgsField is the field that hands further arguments to the user's functions.
func ArgsField(doc string) spec.Field {
	return spec.Field{Name: "args", Type: spec.ArgumentsField, Doc: doc}
}

// Custom is the operator custom.
var Custom = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "custom", Meaning: "a linear map in your own Go",
		Fields: []spec.Field{
			{Name: "forward", Type: spec.FuncField, Doc: "`func(dst, x []float64, args...)`", Required: true},
			{Name: "adjoint", Type: spec.FuncField, Doc: "`func(dst, y []float64, args...)`", Required: true},
			{Name: "shape", Type: spec.ShapeField, Doc: "of the result; that of x if left out"},
			{Name: "norm", Type: spec.ScalarField, Doc: "a bound on the operator norm; estimated if left out", Range: spec.Positive},
			ArgsField("a float64 for each number or param, a []float64 for each data"),
		},
		Shape: func(op *spec.Operator, _ spec.Checker) spec.Shape {
			if shape := op.Args["shape"]; shape != nil {
				return shape.Shape
			}
			return op.In
		},
	},
	Define: func(c *Context) Linear {
		args := UserArguments(c.Scope, c.Op.Args)
		routine := func(field string) func(*ir.Builder, scope.Array, ir.Expr) {
			return func(b *ir.Builder, dst scope.Array, src ir.Expr) {
				dst.Set(b, CallUser(b, c.Op.Args[field].Func, dst.Shape, scope.NewArray([]ir.Expr{ir.LenOf(src)}, src), args...))
			}
		}
		l := Linear{Forward: routine("forward"), Backward: routine("adjoint")}
		if norm := c.Number("norm"); norm != nil {
			l.Bound = ir.Square(norm)
		}
		return l
	},
})

// UserArguments returns the field args as the user's functions take it, in
// float64 whatever the precision. It is valid from Prepare on.
func UserArguments(s *scope.Scope, fields spec.Args) (args []ir.Expr) {
	for _, n := range cmp.Or(fields["args"], &spec.Arg{}).Numbers {
		value := s.Number(n, spec.Real, "an argument")
		if n.Data != nil && s.Elem != ir.Float {
			wide := scope.Field(ir.Derived, ir.Float, n.Data.GoName+"Wide", "in float64", ir.LenOf(value))
			s.Prepare.Set(wide, value)
			value = wide
		}
		args = append(args, value)
	}
	return args
}

// CallUser returns what the user's function writes into a zeroed array of the given shape.
func CallUser(b *ir.Builder, name string, shape []ir.Expr, src scope.Array, args ...ir.Expr) scope.Array {
	stored := src.StoredAs(b, "arg", ir.Float)
	dst := b.TempOf("result", ir.Float, scope.Product(shape))
	b.Set(dst, ir.F(0))
	b.Do(ir.Package("").Call(name, append([]ir.Expr{ir.Out(dst), stored}, args...)...))
	return scope.NewArray(shape, dst)
}
