package formula

import (
	"slices"
	"strings"
)

// Shape lists the sizes of an array's axes. A scalar has none.
type Shape []Size

// Equal reports whether s and t are the same for all data.
func (s Shape) Equal(t Shape) bool { return slices.EqualFunc(s, t, Size.Equal) }

// Count returns the number of elements.
func (s Shape) Count() Size {
	count := Fixed(1)
	for _, size := range s {
		count = count.Times(size)
	}
	return count
}

// With returns s with another size along one axis.
func (s Shape) With(axis int, size Size) Shape {
	changed := slices.Clone(s)
	changed[axis] = size
	return changed
}

// Axes returns 0, 1, ... for each axis.
func (s Shape) Axes() []int {
	axes := make([]int, len(s))
	for i := range axes {
		axes[i] = i
	}
	return axes
}

// Along returns the sizes of the given axes, in their order.
func (s Shape) Along(axes []int) Shape {
	picked := make(Shape, len(axes))
	for i, axis := range axes {
		picked[i] = s[axis]
	}
	return picked
}

// Without returns the shape that a reduction along some axes leaves.
func (s Shape) Without(axes []int) Shape {
	return s.Along(slices.DeleteFunc(s.Axes(), func(axis int) bool { return slices.Contains(axes, axis) }))
}

// Collapsed returns s with a size of 1 along some axes.
func (s Shape) Collapsed(axes []int) Shape {
	for _, axis := range axes {
		s = s.With(axis, Fixed(1))
	}
	return s
}

// padded returns s with leading axes of size 1, up to the given number of axes.
func (s Shape) padded(axes int) Shape {
	return slices.Concat(slices.Repeat(Shape{Fixed(1)}, max(axes-len(s), 0)), s)
}

func (s Shape) String() string {
	words := make([]string, len(s))
	for i, size := range s {
		words[i] = size.String()
	}
	return "[" + strings.Join(words, ", ") + "]"
}
