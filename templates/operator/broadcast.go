package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Broadcast is the operator broadcast.
var Broadcast = register(Definition{
	OperatorKind: spec.OperatorKind{
		Name: "broadcast", Meaning: "x repeated along new leading axes, and along its axes of length 1",
		Fields: []spec.Field{{Name: "shape", Type: spec.ShapeField, Doc: "of the result", Required: true}},
		Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
			out := op.Args["shape"]
			for back := 1; back <= len(op.In); back++ {
				if size := op.In[len(op.In)-back]; back > len(out.Shape) || !size.Equal(spec.Fixed(1)) && !size.Equal(out.Shape[len(out.Shape)-back]) {
					c.Errorf(out.Pos, "the shape %s cannot be broadcast to %s", op.In, out.Shape)
					return nil
				}
			}
			return out.Shape
		},
	},
	Define: func(c *Context) Linear {
		repeats := repeatsOf(c.In, c.Out)
		l := Linear{Gathers: true, Bound: ir.F(1), Sparsity: Local}
		for _, r := range repeats {
			l.Bound = ir.Mul(l.Bound, r.times)
		}
		l.Inline = func(b *ir.Builder, name string, x scope.Array) scope.Array {
			for _, r := range repeats {
				x = r.apply(b, name, x)
			}
			return scope.NewArray(c.Out, x.Joined(b, name))
		}
		l.InlineAdjoint = func(b *ir.Builder, name string, y scope.Array) scope.Array {
			for _, r := range slices.Backward(repeats) {
				y = r.adjoint(b, name, y)
			}
			return scope.NewArray(c.In, y.Joined(b, name))
		}
		return l
	},
})

// repeat takes an array of the shape [outer, inner] to one of the shape [outer, times, inner].
type repeat struct{ outer, times, inner ir.Expr }

// repeatsOf returns a repeat for each run of axes that a broadcast fills, from the last axis to the first.
func repeatsOf(in, out []ir.Expr) (repeats []repeat) {
	in = append(slices.Repeat([]ir.Expr{ir.I(1)}, len(out)-len(in)), in...)
	for end := len(out); end > 0; end-- {
		begin := end
		for begin > 0 && ir.Is(in[begin-1], 1) {
			begin--
		}
		if times := scope.Product(out[begin:end]); !ir.Is(times, 1) {
			repeats = append(repeats, repeat{scope.Product(in[:begin]), times, scope.Product(out[end:])})
		}
		end = begin
	}
	return repeats
}

func (r repeat) apply(b *ir.Builder, name string, x scope.Array) scope.Array {
	shape := []ir.Expr{r.outer, r.times, r.inner}
	if len(x.Parts) == 1 && ir.LenOf(x.Parts[0]) == nil {
		return scope.NewArray(shape, x.Parts[0])
	}
	src := x.Stored(b, "arg")
	if ir.Is(ir.Mul(r.outer, r.inner), 1) { // one number needs no copies
		return scope.NewArray(shape, b.Let(name, ir.At(src, ir.I(0))))
	}
	dst := b.Temp(name, scope.Product(shape))
	if ir.Is(r.outer, 1) {
		r.eachRow(b, dst, func(row ir.Expr) { b.Set(row, src) })
	} else {
		b.Do(transformPkg.Call("SumAdjoint", ir.Out(dst), src, r.outer, r.times, r.inner))
	}
	return scope.NewArray(shape, dst)
}

func (r repeat) adjoint(b *ir.Builder, name string, y scope.Array) scope.Array {
	sums := scope.NewArray([]ir.Expr{r.outer, r.inner}, ir.F(0))
	switch {
	case ir.Is(sums.Size(), 1):
		return sums.Like(y.Sum(b, name))
	case ir.Is(r.outer, 1):
		sums = sums.Copy(b, name)
		r.eachRow(b, y.Stored(b, "rows"), func(row ir.Expr) { b.Add(sums.View(), row) })
		return sums
	}
	src := y.Stored(b, "arg")
	dst := b.Temp(name, sums.Size())
	b.Do(transformPkg.Call("Sum", ir.Out(dst), src, r.outer, r.times, r.inner))
	return sums.Like(dst)
}

func (r repeat) eachRow(b *ir.Builder, all ir.Expr, body func(row ir.Expr)) {
	b.For("row", ir.I(0), r.times, func(i ir.Expr) { body(ir.Slice(all, ir.Mul(i, r.inner), r.inner)) })
}
