package formula

import (
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/formula/syntax"
)

// mayEqual reports whether two sizes can be the same. Two names never are, so that a slip shows without data.
func mayEqual(s, t Size) bool {
	isName := func(s Size) bool {
		return len(s) == 1 && s[0].Times == 1 && len(s[0].Factors) == 1 && s[0].Factors[0].Over == nil && !strings.Contains(s[0].Name(), " ")
	}
	return s.Equal(t) || !(isName(s) && isName(t)) && !s.AtLeast(t.Plus(Fixed(1))) && !t.AtLeast(s.Plus(Fixed(1)))
}

// conform returns x in a shape whose sizes may equal its own, which the data must then confirm.
func (c *Checker) conform(e *syntax.Expr, x *Node, shape Shape) *Node {
	for axis, size := range shape {
		if !size.Equal(x.Shape[axis]) {
			c.host.Require(c.text.Place(e.At), fmt.Sprintf("axis %d of %v", axis, x), x.Shape[axis], size, false)
		}
	}
	return c.Reshape(x, shape)
}

// atLeast reports whether have can reach want, and has the data confirm it.
func (c *Checker) atLeast(e *syntax.Expr, what string, have, want Size) bool {
	if want.AtLeast(have.Plus(Fixed(1))) {
		return false
	}
	if !have.AtLeast(want) {
		c.host.Require(c.text.Place(e.At), what, have, want, true)
	}
	return true
}

// commonShape returns the shape that NumPy broadcasts two to, and whether there is one.
func commonShape(s, t Shape) (Shape, bool) {
	common, t := s.padded(len(t)), t.padded(len(s))
	for axis, size := range t {
		switch {
		case common[axis].Is(1):
			common[axis] = size
		case !size.Is(1) && !mayEqual(common[axis], size):
			return nil, false
		}
	}
	return common, true
}

// broadcast returns the arrays in one shape, or nil after an error.
func (c *Checker) broadcast(e *syntax.Expr, arrays ...*Node) []*Node {
	var shape Shape
	widest := arrays[0]
	for _, x := range arrays {
		common, ok := commonShape(shape, x.Shape)
		if !ok {
			c.errorf(e.At, "%v has shape %v and %v has shape %v, which do not broadcast%s", widest, widest.Shape, x, x.Shape, broadcastAdvice(e, widest, x))
			return nil
		}
		if !common.Equal(shape) {
			shape, widest = common, x
		}
	}
	result := make([]*Node, len(arrays))
	for i, x := range arrays {
		own := slices.Clone(shape[len(shape)-len(x.Shape):])
		for axis, size := range x.Shape {
			if size.Is(1) {
				own[axis] = size
			}
		}
		result[i] = c.Broadcast(c.conform(e, x, own), shape)
	}
	return result
}

func broadcastAdvice(e *syntax.Expr, x, y *Node) string {
	if e.Text == "*" && mayEqual(x.Shape[len(x.Shape)-1], y.Shape[max(len(y.Shape)-2, 0)]) {
		return "; for the matrix product write @"
	}
	if len(x.Shape) > len(y.Shape) {
		x, y = y, x
	}
	switch {
	case len(x.Shape) == 1 && y.Op == Mul && y.X().Op == Broadcast && x.Shape[0].Equal(y.Shape[0]):
		return "; * acts by element, so for the matrix product write @"
	case len(x.Shape) == 1 && len(y.Shape) == 2 && x.Shape[0].Equal(y.Shape[0]):
		return fmt.Sprintf("; shapes line up at their last axes, so for one value in each row write %s[:, None]", bracketed(x.String(), "+-*/@"))
	case len(x.Shape) == 2 && len(y.Shape) == 2 && x.Shape.Equal(y.Shape.Along([]int{1, 0})):
		return "; one of them may need .T"
	case len(x.Shape) == 1 && len(y.Shape) == 1 && len(x.Shape[0].Minus(y.Shape[0])) == 2:
		return "; sizes that must be equal need the same name"
	}
	return ""
}

// alike brings arrays to one shape, but for their sizes along the axis free, and reports whether it could.
func (c *Checker) alike(e *syntax.Expr, parts []*Node, free int) bool {
	first := parts[0]
	for i, part := range parts {
		shape := first.Shape
		if free >= 0 && len(part.Shape) == len(shape) {
			shape = shape.With(free, part.Shape[free])
		}
		if !slices.EqualFunc(shape, part.Shape, mayEqual) {
			c.errorf(e.Start, "%v has shape %v and %v has shape %v, so they cannot be joined", first, first.Shape, part, part.Shape)
			return false
		}
		parts[i] = c.conform(e, part, shape)
	}
	return true
}
