package scope

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// Array is a symbolic row-major array. It is a formula, not yet computed: it
// changes when what it reads does. Let computes it.
//
// It has one part, or else one for each plane along a short first axis, which
// lets the planes of a gradient meet in one sweep. A scalar part is broadcast.
// An array without a shape is a single scalar.
type Array struct {
	Shape []ir.Expr
	Parts []ir.Expr
}

// NewArray returns an array whose elements are e.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func NewArray(shape []ir.Expr, e ir.Expr) Array { return Array{shape, []ir.Expr{e}} }

// Like returns an array of a's shape whose elements are e.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func (a Array) Like(e ir.Expr) Array { return NewArray(a.Shape, e) }

// Size returns the number of elements.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func (a Array) Size() ir.Expr { return Product(a.Shape) }

// IsZero reports whether a is the literal zero.
func (a Array) IsZero() bool {
	return !slices.ContainsFunc(a.Parts, func(e ir.Expr) bool { return !ir.Is(e, 0) })
}

// PartLen returns the number of elements in each part.
func (a Array) PartLen() ir.Expr {
	if len(a.Parts) == 1 {
		return a.Size()
	}
	return Product(a.Shape[1:])
}

// InPlanes returns a in n parts, where n is 1 or the size of the first axis. Parts never join.
func (a Array) InPlanes(n int) Array {
	if n <= len(a.Parts) {
		return a
	}
	planes, length := make([]ir.Expr, n), Product(a.Shape[1:])
	for k := range planes {
		planes[k] = ir.Slice(a.Parts[0], ir.Mul(ir.I(k), length), length)
	}
	return Array{a.Shape, planes}
}

// Map applies f to the elements of arrays of one shape.
func Map(f func(e ...ir.Expr) ir.Expr, arrays ...Array) Array {
	result := arrays[0]
	for _, a := range arrays {
		if len(a.Parts) > len(result.Parts) {
			result = a
		}
	}
	result.Parts = make([]ir.Expr, len(result.Parts))
	for k := range result.Parts {
		elements := make([]ir.Expr, len(arrays))
		for i, a := range arrays {
			if len(a.Parts) == 1 {
				a.Shape = result.Shape
			}
			elements[i] = a.InPlanes(len(result.Parts)).Parts[k]
		}
		result.Parts[k] = f(elements...)
	}
	return result
}

// Each applies f to the elements of a.
func (a Array) Each(f func(ir.Expr) ir.Expr) Array {
	return Map(func(e ...ir.Expr) ir.Expr { return f(e[0]) }, a)
}

// With applies f to the elements of a and c.
func (a Array) With(c Array, f func(x, y ir.Expr) ir.Expr) Array {
	return Map(func(e ...ir.Expr) ir.Expr { return f(e[0], e[1]) }, a, c)
}

// Plus returns a + c.
func (a Array) Plus(c Array) Array {
	return a.With(c, func(x, y ir.Expr) ir.Expr { return ir.Add(x, y) })
}

// Minus returns a - c.
func (a Array) Minus(c Array) Array { return a.With(c, ir.Sub) }

// Times returns a multiplied by a scalar, or element by element by a vector of its size.
func (a Array) Times(factor ir.Expr) Array {
	return a.With(a.Like(factor), func(x, f ir.Expr) ir.Expr { return ir.Mul(f, x) })
}

// Hadamard returns the element-wise product of a and c.
func (a Array) Hadamard(c Array) Array {
	return a.With(c, func(x, y ir.Expr) ir.Expr { return ir.Mul(x, y) })
}

// Temp returns a new temporary of a's shape and parts, with arbitrary contents.
func (a Array) Temp(b *ir.Builder, name string) Array {
	if a.Shape == nil {
		return a.Like(ir.NewLocal(name, ir.Float))
	}
	return a.Like(b.Temp(name, a.Size())).InPlanes(len(a.Parts))
}

// Let computes a into a temporary, and returns that. A literal stays a literal.
func (a Array) Let(b *ir.Builder, name string) Array {
	if _, literal := a.Parts[0].(ir.Const); literal && len(a.Parts) == 1 {
		return a
	}
	return a.Copy(b, name)
}

// Copy is Let for a temporary that will be set again.
func (a Array) Copy(b *ir.Builder, name string) Array {
	v := &ir.Var{Name: name, Type: b.Elem, Len: a.Size()}
	if a.Shape == nil {
		v.Type, v.Len = ir.Float, nil
	}
	temp := a.Like(v.Expr())
	if view := a.View(); view != nil { // a copy in one piece is one that the passes can remove
		temp.Set(b, a.Like(view))
	} else {
		temp.Set(b, a)
	}
	return temp.InPlanes(len(a.Parts))
}

// Set stores c in a, which must be storage.
func (a Array) Set(b *ir.Builder, c Array) {
	a.With(c, func(dst, src ir.Expr) ir.Expr { b.Set(dst, src); return dst })
}

// View returns the one View that holds a, or nil if a is not stored in one piece.
func (a Array) View() ir.Expr {
	first, ok := a.Parts[0].(ir.View)
	if !ok || first.Reach != nil {
		return nil
	}
	whole := ir.View{Var: first.Var, Offset: first.Offset, Len: a.Size()}
	if len(a.Parts) == 1 {
		return first
	}
	if !slices.Equal(a.Like(whole).InPlanes(len(a.Parts)).Parts, a.Parts) {
		return nil
	}
	return whole
}

// Stored returns a as one View, as calls need it, and computes it first if need be.
func (a Array) Stored(b *ir.Builder, name string) ir.Expr {
	if view := a.View(); view != nil {
		return view
	}
	return a.Copy(b, name).View()
}

// Joined returns a as one expression, and stores it only if it is in several parts.
func (a Array) Joined(b *ir.Builder, name string) ir.Expr {
	if len(a.Parts) == 1 {
		return a.Parts[0]
	}
	return a.Stored(b, name)
}

// StoredAs is Stored for a callee that takes only one type of element.
func (a Array) StoredAs(b *ir.Builder, name string, t ir.Type) ir.Expr {
	if view := a.View(); view != nil && ir.VarOf(view).Type == t {
		return view
	}
	temp := b.TempOf(name, t, a.Size())
	a.Like(temp).Set(b, a)
	return temp
}

// Sum returns the sum of the elements.
func (a Array) Sum(b *ir.Builder, name string) ir.Expr {
	sum := ir.Add(a.Parts[0], a.Parts[1:]...)
	if ir.LenOf(sum) == nil {
		sum = ir.Mul(a.PartLen(), sum)
	}
	return b.Sum(name, sum)
}

// Max returns the greatest element.
func (a Array) Max(b *ir.Builder, name string) ir.Expr {
	return b.Max(name, ir.Max(a.Parts[0], a.Parts[1:]...))
}

// SquaredNorm returns the sum of the squares of the elements.
func (a Array) SquaredNorm(b *ir.Builder, name string) ir.Expr { return a.Each(ir.Square).Sum(b, name) }
