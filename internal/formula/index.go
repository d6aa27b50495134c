package formula

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/formula/syntax"
)

// pick is an array of indices into one axis.
type pick struct {
	axis    int
	indices *Node
}

func isNone(e *syntax.Expr) bool { return e != nil && e.Kind == syntax.Name && e.Text == "None" }

// index follows NumPy's basic and advanced indexing.
func (c *Checker) index(e *syntax.Expr) *Node {
	whole := c.value(e.Args[0])
	if whole == nil {
		return nil
	}
	x, items := whole, e.Args[1:]
	spare := len(x.Shape) // the axes that no item names
	for _, item := range items {
		if !isNone(item) && item.Kind != syntax.Ellipsis {
			spare--
		}
	}
	if spare < 0 {
		return c.errorf(e.At, "%v has shape %v, so it takes at most %d indices", x, x.Shape, len(x.Shape))
	}
	var picks []pick
	var dropped, advanced []int // the axes with a single index; the items that are no ranges
	axis, skipped := 0, false
	for i, item := range items {
		switch {
		case item.Kind == syntax.Ellipsis && skipped:
			return c.errorf(item.Start, "an index takes only one ...")
		case item.Kind == syntax.Ellipsis:
			axis, skipped = axis+spare-1, true
		case isNone(item) && len(x.Shape) > 2*MaxAxes:
			return c.errorf(item.Start, "an array has at most %d axes", MaxAxes)
		case isNone(item):
			x = c.Reshape(x, slices.Insert(slices.Clone(x.Shape), axis, Fixed(1)))
		case item.Kind == syntax.Range:
			x = c.slice(item, whole, x, axis)
		default:
			advanced = append(advanced, i)
			if at := c.value(item); at == nil {
				return nil
			} else if at.Scalar() {
				x, dropped = c.element(item, whole, x, axis, at), append(dropped, axis)
			} else if at = c.indices(item, at, x.Shape[axis]); at == nil {
				return nil
			} else {
				picks = append(picks, pick{axis - len(dropped), at})
			}
		}
		if axis++; x == nil {
			return nil
		}
	}
	if x = c.Reshape(x, x.Shape.Without(dropped)); picks == nil {
		return x
	}
	return c.gather(e, x, picks, advanced[len(advanced)-1]-advanced[0] == len(advanced)-1)
}

// fromEnd reports whether an index, or a step, counts backwards. Where that depends on the data, one
// that is written with a minus in front does, as does one that falls as the sizes grow.
func (c *Checker) fromEnd(e *syntax.Expr, index Size) bool {
	if _, fixed := index.Fixed(); fixed || index.AtLeast(Fixed(0)) {
		return !index.AtLeast(Fixed(0))
	}
	falls := !slices.ContainsFunc(index, func(m Monomial) bool { return len(m.Factors) > 0 && m.Times > 0 })
	return (falls || e.Kind == syntax.Negation) && c.atLeast(e, fmt.Sprintf("the distance of %v from the end", c.source(e)), Size{}.Minus(index), Fixed(1))
}

func (c *Checker) element(e *syntax.Expr, whole, x *Node, axis int, at *Node) *Node {
	written, ok := c.asSize(e, at, "an index")
	if !ok {
		return nil
	}
	index, length := written, x.Shape[axis]
	needed, backwards := index.Plus(Fixed(1)), c.fromEnd(e, index)
	if backwards {
		index, needed = length.Plus(index), Size{}.Minus(index)
	}
	if !c.atLeast(e, fmt.Sprintf("what %v indexes in %v", written, whole), length, needed) ||
		!backwards && !c.atLeast(e, "the index "+written.String(), index, Fixed(0)) {
		return c.errorf(e.Start, "there is no index %v in an axis of size %v of %v; indices count from 0", written, length, whole)
	}
	return c.Slice(x, axis, index, Fixed(1), Fixed(1))
}

func (c *Checker) slice(e *syntax.Expr, whole, x *Node, axis int) *Node {
	length, one, step, ok, backwards := x.Shape[axis], Fixed(1), Fixed(1), true, false
	if e.Args[2] != nil && !isNone(e.Args[2]) {
		if step, ok = c.size(e.Args[2], "a step"); !ok {
			return nil
		}
		backwards = c.fromEnd(e.Args[2], step)
	}
	// Going backwards, the ends lie one lower.
	low, high, stride := Fixed(0), length, step
	if backwards {
		low, high, stride = Fixed(-1), length.Minus(one), Size{}.Minus(step)
	}
	if !c.atLeast(e, "the step of "+c.source(e).String(), stride, one) {
		return c.errorf(e.Args[2].Start, "a step cannot be 0")
	}
	ends := []Size{low, high}
	if backwards {
		slices.Reverse(ends)
	}
	for i, end := range e.Args[:2] {
		if end == nil || isNone(end) {
			continue
		}
		at, ok := c.size(end, "an index")
		if !ok {
			return nil
		}
		if c.fromEnd(end, at) {
			at = length.Plus(at)
		}
		what := fmt.Sprintf("the axis of %v that %v slices", whole, c.source(e))
		if !c.atLeast(e, what, length, length.Plus(at).Minus(high)) {
			at = high
		} else if !c.atLeast(e, what, length, length.Plus(low).Minus(at)) {
			at = low
		}
		ends[i] = at
	}
	span := ends[1].Minus(ends[0])
	if backwards {
		span = Size{}.Minus(span)
	}
	if !c.atLeast(e, fmt.Sprintf("the slice %v of %v", c.source(e), whole), span, one) {
		return c.errorf(e.Start, "the slice %v of an axis of size %v is empty", c.source(e), length)
	}
	count, exact := span.dividedBy(stride)
	if !exact {
		count = span.Plus(stride).Minus(one).Over(stride)
	}
	return c.Slice(x, axis, ends[0], step, count)
}

// indices returns an array of indices into an axis of the given length, all counted from 0.
func (c *Checker) indices(e *syntax.Expr, at *Node, length Size) *Node {
	if !at.Constant || at.Tuned {
		return c.errorf(e.Start, "indices must be numbers or data, but %v depends on a variable or a param", at)
	}
	if at.Op != List {
		return c.Function(Wrap, at, c.SizeOf(length))
	}
	for _, v := range at.Values {
		if v != math.Trunc(v) || !c.atLeast(e, fmt.Sprintf("what %v indexes", at), length, Fixed(saturated(max(v+1, -v)))) {
			return c.errorf(e.Start, "there is no index %g in an axis of size %v; indices count from 0", v, length)
		}
	}
	if slices.Min(at.Values) < 0 {
		return c.Function(Wrap, at, c.SizeOf(length))
	}
	return at
}

// gather takes the elements that several arrays of indices give together. Their shape takes
// the place of the axes if they stand side by side, and else comes first.
func (c *Checker) gather(e *syntax.Expr, x *Node, picks []pick, adjacent bool) *Node {
	var axes []int
	var arrays []*Node
	for _, p := range picks {
		axes, arrays = append(axes, p.axis), append(arrays, p.indices)
	}
	if arrays = c.broadcast(e, arrays...); arrays == nil {
		return nil
	}
	flat := arrays[0]
	for i, at := range arrays[1:] {
		flat = c.Add(c.Mul(c.SizeOf(x.Shape[axes[i+1]]), flat), at)
	}
	first := axes[0]
	if !adjacent {
		others := slices.DeleteFunc(x.Shape.Axes(), func(axis int) bool { return slices.Contains(axes, axis) })
		x, first = c.Transpose(x, slices.Concat(axes, others)), 0
	}
	before, picked, after := x.Shape[:first], x.Shape[first:first+len(axes)], x.Shape[first+len(axes):]
	x = c.Take(c.Reshape(x, slices.Concat(before, Shape{picked.Count()}, after)), first, c.Flatten(flat))
	return c.Reshape(x, slices.Concat(before, flat.Shape, after))
}
