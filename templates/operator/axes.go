package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// axisField is the field of an operator that may act along one axis.
func axisField(doc string) spec.Field {
	return spec.Field{Name: "axis", Type: spec.IntField, Doc: doc, Range: spec.NonNegative}
}

// checkAxes reports whether the axes that a field names exist, and are distinct.
func checkAxes(op *spec.Operator, c spec.Checker, field *spec.Arg, axes ...int) bool {
	if field.Data != nil {
		c.Errorf(field.Pos, "axes must be a list of integers, such as [0, 1]")
		return false
	}
	for i, axis := range axes {
		if axis >= len(op.In) {
			c.Errorf(field.Pos, "there is no axis %d: the argument has shape %s, and axes count from 0", axis, op.In)
			return false
		}
		if slices.Contains(axes[:i], axis) {
			c.Errorf(field.Pos, "axis %d is listed twice", axis)
			return false
		}
	}
	return true
}

// around returns the argument's shape as [outer, length, inner], where length is that of the
// field axis, or else the number of all elements.
func (c *Context) around() (outer, length, inner ir.Expr) {
	axis := c.Op.Args["axis"]
	if axis == nil {
		return ir.I(1), scope.Product(c.In), ir.I(1)
	}
	return scope.Product(c.In[:axis.Int]), c.In[axis.Int], scope.Product(c.In[axis.Int+1:])
}

func sameShape(op *spec.Operator, _ spec.Checker) spec.Shape { return op.In }

// AxesArguments returns a shape and some of its axes as two arguments of type []int.
func AxesArguments(shape []ir.Expr, axes []int) []ir.Expr {
	return []ir.Expr{ints(shape...), literalInts(axes)}
}
