package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Slice takes evenly spaced slices along an axis, and Place puts them back among zeros. Only formulas use them.
var (
	Slice = register(Definition{
		OperatorKind: spec.OperatorKind{Name: "slice"}, Unlisted: true,
		Define: func(c *Context) Linear {
			r := c.strided(c.In, c.Out)
			l := r.linear("Slice")
			l.Inline, l.InlineAdjoint, l.Tight, l.Gathers = r.take, r.put, ir.F(1), true
			if r.unbroken() && !ir.Is(r.count, 1) {
				l.Lag = r.start
			}
			return l
		},
	})
	Place = register(Definition{
		OperatorKind: spec.OperatorKind{Name: "place"}, Unlisted: true,
		Define: func(c *Context) Linear {
			r := c.strided(c.Out, c.In)
			l := r.linear("Place")
			l.Inline, l.InlineAdjoint = r.put, r.take
			return l
		},
	})
)

// Range returns the fields of Slice and Place, given the start and the step.
func Range(axis int, startAndStep spec.Shape) spec.Args {
	return spec.Args{"axis": {Int: axis}, "range": {Shape: startAndStep}}
}

// strided is count slices along the middle axis of an array of the shape [outer, length, inner].
type strided struct {
	whole, part                              []ir.Expr // the shapes
	outer, length, inner, start, step, count ir.Expr
}

func (c *Context) strided(whole, part []ir.Expr) strided {
	axis, given := c.Op.Args["axis"].Int, c.Shape(c.Op.Args["range"].Shape)
	return strided{whole, part, scope.Product(whole[:axis]), whole[axis], scope.Product(whole[axis+1:]), given[0], given[1], part[axis]}
}

func (r strided) linear(form string) Linear {
	l := Linear{Bound: ir.F(1), Sparsity: Local, Explicit: func() ir.Expr { return Form(form, r.outer, r.length, r.inner, r.start, r.step, r.count) }}
	if before, _ := r.margins(); r.unbroken() && before >= 0 {
		l.Sparsity = Banded
	}
	return l
}

// unbroken reports whether the slices lie side by side in memory.
func (r strided) unbroken() bool { return ir.Is(r.outer, 1) && ir.Is(r.step, 1) }

// margins returns how many slices lie before and after the range, if those are few, and else -1.
func (r strided) margins() (before, after int) {
	const few = 64 // each vector that a stencil reads is padded by so many slices
	a, fixedA := ir.Constant(r.start)
	b, fixedB := ir.Constant(ir.Sub(r.length, ir.Add(r.start, r.count)))
	if !fixedA || !fixedB || a+b > few {
		return -1, -1
	}
	return int(a), int(b)
}

// planes returns the length of the first axis, if the range is one of a few planes along it, and else 0.
func (r strided) planes() int {
	const most = 4
	if length, fixed := ir.Constant(r.length); fixed && length <= most && r.unbroken() && len(r.whole) > 1 && r.length == r.whole[0] && ir.Is(r.count, 1) {
		if _, fixed := ir.Constant(r.start); fixed {
			return int(length)
		}
	}
	return 0
}

func (r strided) take(b *ir.Builder, name string, x scope.Array) scope.Array {
	if first, _ := r.margins(); r.planes() > 0 {
		return scope.NewArray(r.part, scope.Array{Shape: r.whole, Parts: x.Parts}.InPlanes(r.planes()).Parts[first])
	}
	if r.unbroken() {
		return scope.NewArray(r.part, ir.Slice(x.Joined(b, "arg"), ir.Mul(r.start, r.inner), scope.Product(r.part)))
	}
	return r.routine(b, "Slice", name, r.part, x)
}

func (r strided) put(b *ir.Builder, name string, y scope.Array) scope.Array {
	n, offset := scope.Product(r.whole), ir.Mul(r.start, r.inner)
	switch before, after := r.margins(); {
	case r.planes() > 0:
		planes := slices.Repeat([]ir.Expr{ir.F(0)}, r.planes())
		planes[before] = y.Joined(b, name)
		return scope.Array{Shape: r.whole, Parts: planes}
	case !r.unbroken():
		return r.routine(b, "SliceAdjoint", name, r.whole, y)
	case before >= 0 && !ir.Is(r.count, 1): // nearly all of the axis: a stencil, which joins the sweep that reads it
		i, shifted := ir.Position{Len: n}, ir.Shift(y.Copy(b, name).View(), ir.Neg(offset), n, ir.Mul(ir.I(max(before, after)), r.inner))
		inside := ir.And(ir.Or(ir.B(before == 0), ir.LessEq(offset, i)), ir.Or(ir.B(after == 0), ir.Less(i, ir.Add(offset, scope.Product(r.part)))))
		return scope.NewArray(r.whole, ir.Select(inside, shifted, ir.F(0)))
	}
	whole := b.Temp(name, n)
	b.Set(whole, ir.F(0))
	scope.NewArray(r.part, ir.Slice(whole, offset, scope.Product(r.part))).Set(b, scope.Array{Shape: r.part, Parts: y.Parts})
	return scope.NewArray(r.whole, whole)
}

func (r strided) routine(b *ir.Builder, function, name string, shape []ir.Expr, x scope.Array) scope.Array {
	src := x.Stored(b, "arg")
	dst := b.Temp(name, scope.Product(shape))
	b.Do(transformPkg.Call(function, ir.Out(dst), src, r.outer, r.length, r.inner, r.start, r.step))
	return scope.NewArray(shape, dst)
}
