package formula

import "slices"

// Adjoint returns the adjoint of the linear operation n at the constant w, or nil if no node expresses it.
func (b *Builder) Adjoint(n, w *Node) *Node {
	from := n.X().Shape
	switch n.Op {
	case Mul:
		return b.Mul(n.Args[0], w)
	case Product:
		return b.Product(b.T(n.Args[0]), w)
	case Broadcast:
		padded := from.padded(len(n.Shape))
		repeated := slices.DeleteFunc(n.Shape.Axes(), func(axis int) bool { return padded[axis].Equal(n.Shape[axis]) })
		return b.Reshape(b.Sum(w, repeated), from)
	case Reshape:
		return b.Reshape(w, from)
	case Transpose:
		return b.Transpose(w, Inverse(n.Axes))
	case Slice:
		return b.Place(w, n.Axis, n.Start, n.Step, from[n.Axis])
	case Place:
		return b.Slice(w, n.Axis, n.Start, n.Step, from[n.Axis])
	case Sum:
		return b.Broadcast(b.Reshape(w, from.Collapsed(n.Axes)), from)
	case Cumsum:
		length := from[n.Axis]
		reversed := func(x *Node) *Node { return b.Slice(x, n.Axis, length.Minus(Fixed(1)), Fixed(-1), length) }
		return reversed(b.Cumsum(reversed(w), n.Axis))
	case Diff:
		for range n.Use {
			longer := w.Shape[0].Plus(Fixed(1))
			w = b.Sub(b.Place(w, 0, Fixed(1), Fixed(1), longer), b.Place(w, 0, Fixed(0), Fixed(1), longer))
		}
		return w
	}
	return nil
}

// Inverse returns the order of axes that undoes another.
func Inverse(order []int) []int {
	back := make([]int, len(order))
	for i, axis := range order {
		back[axis] = i
	}
	return back
}
