package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// Builder makes nodes from arguments whose shapes fit, and simplifies as it goes.
type Builder struct{ ids map[string]int }

// Fork returns a builder that goes on from b, and leaves b as it is.
func (b *Builder) Fork() *Builder { return &Builder{maps.Clone(b.ids)} }

func (b *Builder) node(n Node) *Node {
	n.Source, n.Constant, n.Tuned = nil, n.Op != Variable && n.Op != Dual, n.Op == Param || n.Tuned && (n.Op == Operator || n.Op == Term)
	n.Affine = n.Op <= Operator
	key := fmt.Appendf(nil, "%d %v %q %v %v %v %v %d %d %v", n.Op, n.Shape, n.Name, n.Values, n.Size, n.Start, n.Step, n.Axis, n.Use, n.Axes)
	for _, arg := range n.Args {
		n.Constant, n.Affine, n.Tuned = n.Constant && arg.Constant, n.Affine && arg.Affine, n.Tuned || arg.Tuned
		key = fmt.Appendf(key, " %d", arg.ID)
	}
	n.Affine = n.Affine || n.Constant
	n.Sparse = n.Op == Data && n.Sparse || n.Op == Transpose && n.X().Sparse
	if n.Op == Number {
		key = fmt.Append(key, n.Value)
	} else if n.Op != Param {
		n.Value = scalarValue(&n)
		if !math.IsNaN(n.Value) && !slices.ContainsFunc(n.Args, func(arg *Node) bool { return arg.Op != Number }) {
			return b.Number(n.Value)
		}
	}
	if b.ids == nil {
		b.ids = map[string]int{}
	}
	if n.ID = b.ids[string(key)]; n.ID == 0 {
		n.ID = len(b.ids) + 1
		b.ids[string(key)] = n.ID
	}
	return &n
}

// scalarValue returns the value of n at the params' defaults, or NaN if that needs data.
func scalarValue(n *Node) float64 {
	if !n.Scalar() || len(n.Args) == 0 {
		return math.NaN()
	}
	switch x, y := n.Args[0].Value, n.X().Value; n.Op {
	case Add:
		return x + y
	case Mul:
		return x * y
	case Reciprocal:
		return 1 / x
	case Abs:
		return math.Abs(x)
	case Exp:
		return math.Exp(x)
	case Log:
		return math.Log(x)
	case Power:
		if !math.IsNaN(x) && !math.IsNaN(y) {
			return math.Pow(x, y)
		}
	case Maximum:
		for _, arg := range n.Args {
			x = max(x, arg.Value)
		}
		return x
	}
	return math.NaN()
}

// At returns a scalar for the given params and sizes, or NaN if it needs more.
func (n *Node) At(params map[string]float64, sizes map[string]int) float64 {
	values := map[int]*Node{}
	Walk(func(part *Node) {
		known := *part
		known.Args = nil
		for _, arg := range part.Args {
			known.Args = append(known.Args, values[arg.ID])
		}
		if size, ok := part.Size.Value(sizes); part.Op == SizeOf && ok {
			known.Value = float64(size)
		} else if part.Op == Param {
			known.Value = params[part.Name]
		} else if part.Op != Number {
			known.Value = scalarValue(&known)
		}
		values[part.ID] = &known
	}, n)
	return values[n.ID].Value
}

// Number returns a literal.
func (b *Builder) Number(v float64) *Node { return b.node(Node{Op: Number, Value: v + 0}) } // + 0 turns -0 into 0

// Filled returns an array whose elements are all v.
func (b *Builder) Filled(shape Shape, v float64) *Node { return b.Broadcast(b.Number(v), shape) }

// SizeOf returns a size as a number.
func (b *Builder) SizeOf(s Size) *Node {
	if n, fixed := s.Fixed(); fixed {
		return b.Number(float64(n))
	}
	return b.node(Node{Op: SizeOf, Size: s})
}

// Param returns a param, given its default.
func (b *Builder) Param(name string, value float64) *Node {
	return b.node(Node{Op: Param, Name: name, Value: value})
}

// Data returns an input.
func (b *Builder) Data(name string, shape Shape, sparse bool) *Node {
	return b.node(Node{Op: Data, Name: name, Shape: shape, Sparse: sparse})
}

// Variable returns an unknown.
func (b *Builder) Variable(name string, shape Shape) *Node {
	return b.node(Node{Op: Variable, Name: name, Shape: shape})
}

// StandIn returns an unknown that the compiler adds. It differs from a variable of the same name.
func (b *Builder) StandIn(name string, shape Shape) *Node {
	return b.node(Node{Op: Variable, Name: name, Shape: shape, Use: 1})
}

// Dual returns the multipliers of a term.
func (b *Builder) Dual(term int, shape Shape) *Node {
	return b.node(Node{Op: Dual, Use: term, Shape: shape})
}

// mostMonomials keeps nested arithmetic on sizes from expanding without bound.
const mostMonomials = 16

// sizes returns x and y as sizes, if both are and one is not a literal.
func sizes(x, y *Node) (s, t Size, ok bool) {
	s, okX := x.AsSize()
	t, okY := y.AsSize()
	return s, t, okX && okY && (x.Op == SizeOf || y.Op == SizeOf) && len(s)*len(t) <= mostMonomials && len(s.String())+len(t.String()) < maxPrinted
}

// Add returns x + y, of which one may be a scalar.
func (b *Builder) Add(x, y *Node) *Node {
	if x.Scalar() != y.Scalar() {
		shape := slices.Concat(x.Shape, y.Shape)
		x, y = b.Broadcast(x, shape), b.Broadcast(y, shape)
	}
	switch s, t, whole := sizes(x, y); {
	case whole:
		return b.SizeOf(s.Plus(t))
	case x.Is(0):
		return y
	case y.Is(0):
		return x
	case !x.Scalar() && x.Uniform() != nil && y.Uniform() != nil:
		return b.Broadcast(b.Add(x.Uniform(), y.Uniform()), x.Shape)
	}
	return b.node(Node{Op: Add, Args: []*Node{x, y}, Shape: x.Shape})
}

// Sub returns x - y.
func (b *Builder) Sub(x, y *Node) *Node { return b.Add(x, b.Neg(y)) }

// Neg returns -x.
func (b *Builder) Neg(x *Node) *Node { return b.Scale(-1, x) }

// Scale returns a multiple of x.
func (b *Builder) Scale(k float64, x *Node) *Node { return b.Mul(b.Number(k), x) }

// Div returns x / c for a constant c.
func (b *Builder) Div(x, c *Node) *Node { return b.Mul(b.Function(Reciprocal, c), x) }

// Mul returns the product by element. One factor is constant, and one may be a scalar.
// Scalar factors move outwards, where they meet.
func (b *Builder) Mul(c, x *Node) *Node {
	if !c.Constant || x.Uniform() != nil && (c.Uniform() == nil || x.Uniform().Op == Number) {
		c, x = x, c
	}
	if x.Scalar() {
		x = b.Broadcast(x, c.Shape)
	}
	if u := c.Uniform(); u != nil {
		c = u
	}
	switch s, t, whole := sizes(c, x); {
	case whole:
		return b.SizeOf(s.Times(t))
	case c.Is(1):
		return x
	case c.Is(0) && x.Affine, x.Is(0):
		return b.Filled(x.Shape, 0)
	case !x.Scalar() && x.Uniform() != nil:
		return b.Broadcast(b.Mul(c, x.Uniform()), x.Shape)
	case c.Scalar() && x.Scaled() && (!x.Constant || !x.Scalar() || c.Op == Number):
		return b.Mul(b.Mul(c, x.Args[0]), x.X())
	case !c.Scalar() && c.Scaled():
		return b.Mul(c.Args[0], b.Mul(c.X(), x))
	case !c.Scalar() && x.Scaled():
		return b.Mul(x.Args[0], b.Mul(c, x.X()))
	}
	return b.node(Node{Op: Mul, Args: []*Node{c, x}, Shape: x.Shape})
}

// Scaled reports whether n is a scalar factor times something. Among constant scalars only a literal counts.
func (n *Node) Scaled() bool {
	return n.Op == Mul && n.Args[0].Scalar() && (n.Uniform() == nil || n.Args[0].Op == Number)
}

// Function returns a function that acts by element. Its arguments have one shape, or are constant scalars.
func (b *Builder) Function(op Op, args ...*Node) *Node {
	var shape Shape
	args, uniform := slices.Clone(args), true
	for i, arg := range args {
		if !arg.Scalar() {
			shape = arg.Shape
		}
		if u := arg.Uniform(); u != nil {
			args[i] = u
		} else {
			uniform = false
		}
	}
	switch x := args[0]; {
	case uniform && shape != nil:
		return b.Broadcast(b.Function(op, args...), shape)
	case op == Power && args[1].Is(1):
		return x
	case op == Power && args[1].Is(0):
		return b.Filled(shape, 1)
	case op == Power && args[1].Is(2) && x.Op == Abs:
		return b.Function(Power, x.X(), args[1])
	case op == Power && args[1].Is(2) && x.Op == Norm && x.Args[1].Is(2):
		return b.Sum(b.Function(Power, x.Args[0], args[1]), x.Axes)
	case op == Reciprocal && x.Op == Reciprocal:
		return x.X()
	}
	return b.node(Node{Op: op, Args: args, Shape: shape})
}

// Reduction returns a function of the elements of x along some axes, which rise.
func (b *Builder) Reduction(op Op, axes []int, x *Node, more ...*Node) *Node {
	if len(axes) == 0 { // each element is a group
		axes = []int{len(x.Shape)}
		x = b.Reshape(x, append(slices.Clone(x.Shape), Fixed(1)))
	}
	return b.node(Node{Op: op, Args: append([]*Node{x}, more...), Axes: axes, Shape: x.Shape.Without(axes)})
}

// Whole returns a function of whole arrays, which is a scalar.
func (b *Builder) Whole(op Op, args ...*Node) *Node { return b.node(Node{Op: op, Args: args}) }
