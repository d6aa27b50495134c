package formula

import "slices"

// linear returns the linear operation n, with a scalar factor of its argument moved outside.
func (b *Builder) linear(n Node) *Node {
	moves := n.Op == Broadcast || n.Op == Reshape || n.Op == Transpose || n.Op == Slice || n.Op == Take
	switch x := n.X(); {
	case n.Op == Broadcast && x.Constant && x.Scalar():
	case x.Is(0), moves && x.Uniform() != nil:
		return b.Broadcast(x.Uniform(), n.Shape)
	case x.Scaled():
		return b.Mul(x.Args[0], b.Redo(&n, x.X()))
	}
	return b.node(n)
}

// Redo returns the linear operation of n, applied to another array of the shape of n.X().
func (b *Builder) Redo(n, x *Node) *Node {
	switch n.Op {
	case Mul:
		return b.Mul(n.Args[0], x)
	case Broadcast:
		return b.Broadcast(x, n.Shape)
	case Reshape:
		return b.Reshape(x, n.Shape)
	case Transpose:
		return b.Transpose(x, n.Axes)
	case Slice:
		return b.Slice(x, n.Axis, n.Start, n.Step, n.Shape[n.Axis])
	case Sum:
		return b.Sum(x, n.Axes)
	case Diff:
		return b.Diff(x, n.Use)
	}
	again := *n
	again.Args = append(slices.Clone(n.Args[:len(n.Args)-1]), x)
	return b.linear(again)
}

// Broadcast repeats x along its missing leading axes, and those of size 1.
func (b *Builder) Broadcast(x *Node, shape Shape) *Node {
	switch {
	case x.Shape.Equal(shape):
		return x
	case x.Op == Broadcast:
		return b.Broadcast(x.X(), shape)
	case x.Constant && x.Shape.Count().Is(1):
		x = b.Reshape(x, nil)
	case x.Shape.Count().Equal(shape.Count()):
		return b.Reshape(x, shape)
	case x.Shape.Count().Is(1):
		x = b.Reshape(x, nil)
	default:
		x = b.Reshape(x, x.Shape.padded(len(shape)))
	}
	return b.linear(Node{Op: Broadcast, Args: []*Node{x}, Shape: shape})
}

// Reshape returns the elements of x in another shape.
func (b *Builder) Reshape(x *Node, shape Shape) *Node {
	switch {
	case x.Shape.Equal(shape):
		return x
	case x.Op == Reshape:
		return b.Reshape(x.X(), shape)
	case x.Op == List && len(shape) == 0:
		return b.Number(x.Values[0])
	}
	return b.linear(Node{Op: Reshape, Args: []*Node{x}, Shape: shape})
}

// Flatten returns the elements of x as a vector.
func (b *Builder) Flatten(x *Node) *Node { return b.Reshape(x, Shape{x.Shape.Count()}) }

// Transpose returns x with its axes in the given order.
func (b *Builder) Transpose(x *Node, order []int) *Node {
	shape := x.Shape.Along(order)
	switch long := slices.DeleteFunc(slices.Clone(order), func(axis int) bool { return x.Shape[axis].Is(1) }); {
	case slices.IsSorted(long):
		return b.Reshape(x, shape)
	case x.Op == Transpose:
		both := make([]int, len(order))
		for i, axis := range order {
			both[i] = x.Axes[axis]
		}
		return b.Transpose(x.X(), both)
	}
	return b.linear(Node{Op: Transpose, Args: []*Node{x}, Axes: order, Shape: shape})
}

// T returns x with its axes reversed.
func (b *Builder) T(x *Node) *Node {
	order := x.Shape.Axes()
	slices.Reverse(order)
	return b.Transpose(x, order)
}

// onAxis applies to one axis of x what f does to the first.
func (b *Builder) onAxis(x *Node, axis int, f func(*Node) *Node) *Node {
	order := x.Shape.Axes()
	order[0], order[axis] = axis, 0
	return b.Transpose(f(b.Transpose(x, order)), order)
}

// Slice returns count slices of x along an axis, from start on and step apart.
func (b *Builder) Slice(x *Node, axis int, start, step, count Size) *Node {
	if count.Is(1) {
		step = Fixed(1)
	}
	switch first, fixed := start.Fixed(); {
	case start.Is(0) && step.Is(1) && count.Equal(x.Shape[axis]):
		return x
	case x.Op == Slice && x.Axis == axis:
		return b.Slice(x.X(), axis, x.Start.Plus(start.Times(x.Step)), step.Times(x.Step), count)
	case x.Op == Gradient && axis == 0 && fixed && count.Is(1):
		return b.Gradient(x.X(), x.Axes[first:first+1])
	case x.Op == List && len(x.Shape) == 1 && fixed && count.Is(1):
		return b.Filled(Shape{count}, x.Values[first])
	case x.takesSlices(): // the other elements would get bounds that nothing holds down
		return b.Function(x.Op, append([]*Node{b.Slice(x.Args[0], axis, start, step, count)}, x.Args[1:]...)...)
	}
	return b.linear(Node{Op: Slice, Args: []*Node{x}, Axis: axis, Start: start, Step: step, Shape: x.Shape.With(axis, count)})
}

// takesSlices reports whether n is a function by element of one varying array, with no domain that its other elements must keep to.
func (n *Node) takesSlices() bool {
	everywhere := slices.Contains([]Op{Abs, Exp, Logistic, Huber, Maximum}, n.Op) || n.Op == Power && n.Args[1].Is(2)
	return everywhere && !n.Constant && !slices.ContainsFunc(n.Args[1:], func(arg *Node) bool { return !arg.Scalar() })
}

// Place returns zeros of the given length along an axis, with the slices of x from start on and step apart.
func (b *Builder) Place(x *Node, axis int, start, step, length Size) *Node {
	if start.Is(0) && length.Equal(x.Shape[axis]) {
		return x
	}
	return b.linear(Node{Op: Place, Args: []*Node{x}, Axis: axis, Start: start, Step: step, Shape: x.Shape.With(axis, length)})
}

// Concatenate joins arrays along an axis.
func (b *Builder) Concatenate(axis int, parts ...*Node) *Node {
	var start, length Size
	for _, part := range parts {
		length = length.Plus(part.Shape[axis])
	}
	whole := b.Filled(parts[0].Shape.With(axis, length), 0)
	for _, part := range parts {
		whole, start = b.Add(whole, b.Place(part, axis, start, Fixed(1), length)), start.Plus(part.Shape[axis])
	}
	return whole
}

// Stack joins arrays of one shape along a new axis.
func (b *Builder) Stack(axis int, parts ...*Node) *Node {
	planes := make([]*Node, len(parts))
	for i, part := range parts {
		planes[i] = b.Reshape(part, slices.Insert(slices.Clone(part.Shape), axis, Fixed(1)))
	}
	return b.Concatenate(axis, planes...)
}

// Take returns the slices of x along an axis that a vector lists.
func (b *Builder) Take(x *Node, axis int, indices *Node) *Node {
	return b.linear(Node{Op: Take, Args: []*Node{indices, x}, Axis: axis, Shape: x.Shape.With(axis, indices.Shape[0])})
}

// Sum returns the sums of x along some axes, which rise.
func (b *Builder) Sum(x *Node, axes []int) *Node {
	shape, count := x.Shape.Without(axes), x.Shape.Along(axes).Count()
	switch {
	case count.Is(1):
		return b.Reshape(x, shape)
	case x.Uniform() != nil:
		return b.Broadcast(b.Mul(x.Uniform(), b.SizeOf(count)), shape)
	case len(shape) == 0 && (x.Op == Sum || x.Op == Transpose || x.Op == Reshape && x.X().Shape.Count().Equal(count)):
		return b.Total(x.X())
	}
	return b.linear(Node{Op: Sum, Args: []*Node{x}, Axes: axes, Shape: shape})
}

// Total returns the sum of all elements.
func (b *Builder) Total(x *Node) *Node { return b.Sum(x, x.Shape.Axes()) }

// Gradient returns the forward differences along some axes, each in a plane of its own.
func (b *Builder) Gradient(x *Node, axes []int) *Node {
	return b.linear(Node{Op: Gradient, Args: []*Node{x}, Axes: axes, Shape: slices.Concat(Shape{Fixed(len(axes))}, x.Shape)})
}

// Symmetric returns the symmetric part of a square matrix.
func (b *Builder) Symmetric(x *Node) *Node {
	if x.Uniform() != nil || x.Shape[0].Is(1) || b.diagonalOf(x) != nil {
		return x
	}
	return b.linear(Node{Op: Symmetric, Args: []*Node{x}, Shape: x.Shape})
}

// Asymmetry returns the differences between the elements above the diagonal of a square matrix and those below.
func (b *Builder) Asymmetry(x *Node) *Node {
	n := x.Shape[0]
	return b.linear(Node{Op: Asymmetry, Args: []*Node{x}, Shape: Shape{n.Times(n.Minus(Fixed(1))).Over(Fixed(2))}})
}

// Diag returns the diagonal of a square matrix, or the matrix whose diagonal is a vector.
func (b *Builder) Diag(x *Node) *Node {
	n := x.Shape[0]
	if len(x.Shape) == 2 {
		return b.Slice(b.Flatten(x), 0, Fixed(0), n.Plus(Fixed(1)), n)
	}
	if !x.Constant && x.Op == Slice { // the diagonal of a matrix, put back in its place
		if whole := x.X(); whole.Shape.Count().Equal(n.Times(n)) && b.Diag(b.Reshape(whole, Shape{n, n})).ID == x.ID {
			return b.Mul(b.Diag(b.Filled(x.Shape, 1)), b.Reshape(whole, Shape{n, n}))
		}
	}
	return b.Reshape(b.Place(x, 0, Fixed(0), n.Plus(Fixed(1)), n.Times(n)), Shape{n, n})
}

// diagonalOf returns the vector of which Diag made the matrix m, or nil.
func (b *Builder) diagonalOf(m *Node) *Node {
	if m.Op == Reshape && m.X().Op == Place && len(m.X().Shape) == 1 && b.Diag(m.X().X()).ID == m.ID {
		return m.X().X()
	}
	return nil
}

// Product returns the constant matrix m applied to the first axis of x. Products, multiples
// and scalings of matrices are applied in turn and never formed, as that would fill in sparse ones.
func (b *Builder) Product(m, x *Node) *Node {
	shape := x.Shape.With(0, m.Shape[0])
	byRow := func(factors, x *Node) *Node {
		return b.Mul(b.Broadcast(b.Reshape(factors, x.Shape.Collapsed(x.Shape.Axes()[1:])), x.Shape), x)
	}
	if diagonal := b.diagonalOf(m); diagonal != nil {
		return byRow(diagonal, x)
	}
	switch {
	case m.Scaled():
		return b.Mul(m.Args[0], b.Product(m.X(), x))
	case m.Op == Product && !x.Constant:
		return b.Product(m.Args[0], b.Product(m.X(), x))
	case m.Op == Add && (sparseMultiple(m.Args[0]) || sparseMultiple(m.X())):
		return b.Add(b.Product(m.Args[0], x), b.Product(m.X(), x))
	case m.Op == Mul:
		for i, factors := range m.Args {
			switch other := m.Args[1-i]; {
			case !other.Sparse || factors.Op != Broadcast:
			case factors.X().Shape[1].Is(1):
				return byRow(factors.X(), b.Product(other, x))
			default:
				return b.Product(other, byRow(factors.X(), x))
			}
		}
	}
	return b.linear(Node{Op: Product, Args: []*Node{m, x}, Shape: shape})
}

func sparseMultiple(m *Node) bool { return m.Sparse || m.Scaled() && m.X().Sparse }
