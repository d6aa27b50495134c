package operator

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Select is the operator select.
var Select = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name:    "select",
		Meaning: "z[k] = x[indices[k]], with x in row-major order",
		Fields: []spec.Field{
			{Name: "indices", Type: spec.IndicesField, Doc: "counted from 0; they may repeat", Required: true},
			axisField("pick whole slices along this axis, not elements"),
		},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			indices, axis := op.Args["indices"], op.Args["axis"]
			from, out, place := op.In, make(spec.Shape, 1), 0
			if axis != nil {
				if !checkAxes(op, c, axis, axis.Int) {
					return nil
				}
				from, out, place = op.In[axis.Int:axis.Int+1], slices.Clone(op.In), axis.Int
			}
			if indices.Data != nil {
				out[place] = indices.Data.Shape[0]
				return out
			}
			last := slices.Max(indices.Ints)
			c.Require(indices.Pos, spec.Fit{Left: from, Right: spec.Shape{spec.Fixed(last + 1)}, AtLeast: true, What: fmt.Sprintf("what index %d selects from", last)})
			out[place] = spec.Fixed(len(indices.Ints))
			return out
		},
	},
	Define: func(c *Context) Linear {
		indices := c.Op.Args["indices"]
		outer, length, inner := c.around()
		selection := scope.Object(ir.Derived, transformPkg.Pointer("Selection"), "selection", "")
		l := Linear{Forward: transformed("Select", selection), Backward: transformed("SelectAdjoint", selection), Gathers: true}
		if d := indices.Data; d != nil {
			if c.Elem == ir.Float32 {
				const exact = 1 << 24
				c.Require(c.Bind, indices.Pos, ir.LessEq(length, ir.I(exact)),
					"data "+scope.Escape(d.Name)+" selects from %d elements, but float32 holds indices only up to %d", length, ir.I(exact))
			}
			construct(c.Checks(d), selection, d.Name, transformPkg.Call("NewSelection", c.Elements(d), length))
			spread(c.Checks(d), selection, outer, inner)
			l.Bound = c.squaredNormOf(selection)
			return l
		}
		times, most := map[int]int{}, 0
		for _, i := range indices.Ints {
			times[i]++
			most = max(most, times[i])
		}
		c.Build.Try(transformPkg.Call("NewSelection", literalInts(indices.Ints), length), selection)
		spread(c.Build, selection, outer, inner)
		if l.Bound = ir.F(float64(most)); most == 1 {
			l.Tight = l.Bound
		}
		return l
	},
})

func spread(b *ir.Builder, selection, outer, inner ir.Expr) {
	if !ir.Is(outer, 1) || !ir.Is(inner, 1) {
		b.Try(ir.Method(selection, "Spread", outer, inner), selection)
	}
}

func literalInts(values []int) ir.Expr {
	literals := make([]ir.Expr, len(values))
	for i, v := range values {
		literals[i] = ir.I(v)
	}
	return ints(literals...)
}
