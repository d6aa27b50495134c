package formula

import (
	"slices"

	"github.com/proxgen/proxgen/internal/formula/syntax"
)

func affineFunctions() map[string]function {
	filled := func(v float64) function {
		return function{"shape", func(k *call) *Node {
			if shape, ok := k.shape(nil); ok {
				return k.Filled(shape, v)
			}
			return nil
		}}
	}
	ofOnes := func(f func(k *call, ones *Node) *Node) function {
		return function{"n", func(k *call) *Node {
			if n, ok := k.length(k.given["n"]); ok {
				return f(k, k.Filled(Shape{n}, 1))
			}
			return nil
		}}
	}
	return map[string]function{
		"sum": {"x axis? keepdims?", func(k *call) *Node { return k.reduce(func(axes []int) *Node { return k.Sum(k.x, axes) }) }},
		"mean": {"x axis? keepdims?", func(k *call) *Node {
			return k.reduce(func(axes []int) *Node { return k.Div(k.Sum(k.x, axes), k.SizeOf(k.x.Shape.Along(axes).Count())) })
		}},
		"cumsum":      {"x axis?", (*call).cumsum},
		"diff":        {"x k? axis?", (*call).diff},
		"trace":       ofSquare((*call).trace),
		"diag":        {"x", (*call).diag},
		"reshape":     {"x shape", (*call).reshape},
		"flatten":     {"x", func(k *call) *Node { return k.Flatten(k.x) }},
		"transpose":   {"x axes?", (*call).transpose},
		"stack":       {"arrays axis?", (*call).stack},
		"concatenate": {"arrays axis?", func(k *call) *Node { return k.concatenate(1, k.axis) }},
		"vstack":      {"arrays", func(k *call) *Node { return k.concatenate(2, k.axis) }},
		"hstack": {"arrays", func(k *call) *Node {
			return k.concatenate(1, func(s Shape) (int, bool) { return min(len(s)-1, 1), true })
		}},
		"gradient":    {"x axes?", (*call).gradient},
		"convolution": {"kernel x", (*call).convolution},
		"multiply": {"a b", func(k *call) *Node {
			product := *k.e
			product.Text, product.Args = "*", []*syntax.Expr{k.given["a"], k.given["b"]}
			return k.binary(&product)
		}},
		"ones":   filled(1),
		"zeros":  filled(0),
		"eye":    ofOnes(func(k *call, ones *Node) *Node { return k.Diag(ones) }),
		"arange": ofOnes(func(k *call, ones *Node) *Node { return k.Sub(k.Cumsum(ones, 0), ones) }),
	}
}

// Cumsum returns the running sums along an axis.
func (b *Builder) Cumsum(x *Node, axis int) *Node {
	return b.linear(Node{Op: Cumsum, Args: []*Node{x}, Axis: axis, Shape: x.Shape})
}

func (k *call) cumsum() *Node {
	if k.given["axis"] == nil {
		return k.Cumsum(k.Flatten(k.x), 0)
	}
	if axis, ok := k.axis(k.x.Shape); ok {
		return k.Cumsum(k.x, axis)
	}
	return nil
}

// maxOrder is that of the operator diff; differences of higher order lose all accuracy.
const maxOrder = 8

func (k *call) diff() *Node {
	axis, ok := k.axis(k.x.Shape)
	order := 1
	if e := k.given["k"]; ok && e != nil {
		order, ok = k.integer(e, "the order of diff")
	}
	switch {
	case !ok:
		return nil
	case order < 0 || order > maxOrder:
		return k.fail("the order of diff must be from 0 to %d, but is %d", maxOrder, order)
	case order == 0:
		return k.x
	case !k.atLeast(k.e, "the argument of diff", k.x.Shape[axis], Fixed(order+1)):
		return k.fail("%v has shape %v, which is too short along axis %d for differences of order %d", k.x, k.x.Shape, axis, order)
	}
	return k.onAxis(k.x, axis, func(x *Node) *Node { return k.Diff(x, order) })
}

// Diff returns differences along the first axis.
func (b *Builder) Diff(x *Node, order int) *Node {
	if x.Op == Diff && x.Use+order <= maxOrder {
		x, order = x.X(), x.Use+order
	}
	return b.linear(Node{Op: Diff, Args: []*Node{x}, Use: order, Shape: x.Shape.With(0, x.Shape[0].Minus(Fixed(order)))})
}

// trace takes that of a product from its factors, in n² steps for n³.
func (k *call) trace(x *Node) *Node {
	switch {
	case x.Scaled():
		return k.Mul(x.Args[0], k.trace(x.X()))
	case x.Op == Transpose:
		return k.trace(x.X())
	case x.Op == Product && !x.Args[0].Sparse:
		return k.Total(k.Mul(k.T(x.Args[0]), x.X()))
	}
	return k.Total(k.Diag(x))
}

func (k *call) diag() *Node {
	if len(k.x.Shape) == 1 {
		return k.Diag(k.x)
	}
	if x := k.square(k.e, "diag of anything but a vector", k.x); x != nil {
		return k.Diag(x)
	}
	return nil
}

func (k *call) length(e *syntax.Expr) (Size, bool) {
	size, ok := k.size(e, "a size")
	if ok && !k.atLeast(e, "the size "+size.String(), size, Fixed(1)) {
		k.errorf(e.Start, "a size must be at least 1, but is %v", size)
		return nil, false
	}
	return size, ok
}

// shape reads the argument of that name. If it is to hold count elements, one size may be -1 for what is left.
func (k *call) shape(count Size) (Shape, bool) {
	var shape Shape
	free := -1
	for axis, e := range listed(k.given["shape"]) {
		size, ok := Fixed(1), axis < MaxAxes
		if !ok {
			k.errorf(e.Start, "an array has at most %d axes", MaxAxes)
		} else if count != nil && free < 0 && e.Kind == syntax.Negation && e.Args[0].Value == 1 {
			free = axis
		} else {
			size, ok = k.length(e)
		}
		if !ok {
			return nil, false
		}
		shape = append(shape, size)
	}
	if free >= 0 {
		shape[free] = count.Over(shape.Count())
	}
	return shape, true
}

func (k *call) reshape() *Node {
	count := k.x.Shape.Count()
	shape, ok := k.shape(count)
	switch {
	case !ok:
		return nil
	case !mayEqual(count, shape.Count()):
		return k.fail("%v has %v elements, but the shape %v holds %v", k.x, count, shape, shape.Count())
	case !count.Equal(shape.Count()):
		k.host.Require(k.text.Place(k.e.Start), "the argument of reshape", count, shape.Count(), false)
	}
	return k.Reshape(k.x, shape)
}

func (k *call) transpose() *Node {
	switch order, ok := k.axes("axes", k.x.Shape); {
	case !ok:
		return nil
	case k.given["axes"] == nil:
		return k.T(k.x)
	case len(order) != len(k.x.Shape):
		return k.fail("transpose takes every axis once, in the new order, but %v has shape %v", k.x, k.x.Shape)
	default:
		return k.Transpose(k.x, order)
	}
}

func (k *call) arrays() []*Node {
	if e := k.given["arrays"]; e.Kind == syntax.List && len(e.Args) > 0 {
		return k.values(e.Args)
	}
	k.fail("%[1]s takes a list of arrays, as in %[1]s([x, y])", k.e.Text)
	return nil
}

func (k *call) stack() *Node {
	parts := k.arrays()
	if parts == nil {
		return nil
	}
	if i := slices.IndexFunc(parts, func(n *Node) bool { return !n.Scalar() }); i >= 0 {
		for j, part := range parts {
			if part.Scalar() {
				parts[j] = k.Broadcast(part, parts[i].Shape)
			}
		}
	}
	if axis, ok := k.axis(slices.Concat(Shape{Fixed(len(parts))}, parts[0].Shape)); ok && k.alike(k.e, parts, -1) {
		return k.Stack(axis, parts...)
	}
	return nil
}

// concatenate joins arrays, each brought to at least so many axes.
func (k *call) concatenate(axes int, along func(Shape) (int, bool)) *Node {
	parts := k.arrays()
	if parts == nil {
		return nil
	}
	for i, part := range parts {
		parts[i] = k.Reshape(part, part.Shape.padded(axes))
	}
	if axis, ok := along(parts[0].Shape); ok && k.alike(k.e, parts, axis) {
		return k.Concatenate(axis, parts...)
	}
	return nil
}

func (k *call) gradient() *Node {
	switch axes, ok := k.axes("axes", k.x.Shape); {
	case !ok:
		return nil
	case len(axes) == 0:
		return k.fail("%s needs an axis to take differences along", k.e.Text)
	default:
		return k.Gradient(k.x, axes)
	}
}

func (k *call) convolution() *Node {
	const mostAxes = 3
	switch kernel := k.constant("kernel", 0); {
	case kernel == nil:
		return nil
	case kernel.Scalar() || len(kernel.Shape) > len(k.x.Shape) || len(k.x.Shape) > mostAxes:
		return k.fail("convolution takes an array of up to %d axes and a kernel of no more, but they have shapes %v and %v", mostAxes, k.x.Shape, kernel.Shape)
	case slices.ContainsFunc(kernel.Shape, func(s Size) bool { n, fixed := s.Fixed(); return fixed && n%2 == 0 }):
		return k.fail("the kernel %v has shape %v, but must have odd lengths, so that it has a centre", kernel, kernel.Shape)
	default:
		return k.linear(Node{Op: Convolution, Args: []*Node{kernel, k.x}, Shape: k.x.Shape})
	}
}
