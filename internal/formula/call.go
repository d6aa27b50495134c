package formula

import (
	"maps"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/formula/syntax"
	"github.com/proxgen/proxgen/internal/order"
)

// function is one function of the language.
type function struct {
	// parameters lists the names of its arguments. Those that end in ? may be left out, and "..." takes any more.
	parameters string
	build      func(k *call) *Node
}

// call is one use of a function, with its arguments by name.
type call struct {
	*Checker
	e     *syntax.Expr
	given map[string]*syntax.Expr
	x     *Node // the argument called x
}

// Functions returns the names of the language's own functions.
func Functions() []string {
	return order.Keys(functions())
}

func functions() map[string]function {
	all := affineFunctions()
	maps.Copy(all, elementFunctions())
	maps.Copy(all, reducingFunctions())
	return all
}

func (c *Checker) call(e *syntax.Expr) *Node {
	f, own := c.functions[e.Text]
	parameters := strings.Fields(strings.ReplaceAll(f.parameters, "?", ""))
	// A field that only the catalogue's namesake has, such as a target, picks that.
	foreign := slices.ContainsFunc(e.Keywords, func(k syntax.Keyword) bool { return !slices.Contains(parameters, k.Name) })
	switch _, local := c.names[e.Text]; {
	case c.host.Declares(e.Text), c.host.Knows(e.Text) && (!own || foreign):
		return c.catalogued(e)
	case !own && local:
		return c.errorf(e.Start, "%s is no function; an index takes square brackets, and a product needs * or @", e.Text)
	case !own:
		return c.errorf(e.Start, "unknown function %q%s", e.Text, c.functionAdvice(e.Text))
	}
	k := &call{Checker: c, e: e, given: map[string]*syntax.Expr{}}
	usage := e.Text + "(" + strings.Join(parameters, ", ") + ")"
	for i, arg := range e.Args {
		if i < len(parameters) {
			k.given[parameters[i]] = arg
		} else if !slices.Contains(parameters, "...") {
			return c.errorf(arg.Start, "too many arguments for %s%s", usage, surplusAdvice(e.Text))
		}
	}
	for _, keyword := range e.Keywords {
		if !slices.Contains(parameters, keyword.Name) {
			return c.errorf(keyword.At, "%s takes no %s", usage, keyword.Name)
		}
		if k.given[keyword.Name] != nil {
			return c.errorf(keyword.At, "%s is given twice to %s", keyword.Name, usage)
		}
		k.given[keyword.Name] = keyword.Value
	}
	maps.DeleteFunc(k.given, func(_ string, arg *syntax.Expr) bool { return isNone(arg) })
	for _, name := range strings.Fields(f.parameters) {
		if k.given[name] == nil && name != "..." && !strings.HasSuffix(name, "?") {
			return c.errorf(e.Start, "%s needs %s", usage, name)
		}
	}
	if k.given["x"] != nil {
		if k.x = c.value(k.given["x"]); k.x == nil {
			return nil
		}
	}
	return f.build(k)
}

func surplusAdvice(name string) string {
	if name == "max" || name == "min" {
		return "; to compare arrays by element write " + name + "imum"
	}
	return ""
}

func (c *Checker) functionAdvice(name string) string {
	known := map[string]string{
		"det": "log(det(X)) is log_det(X)", "logdet": "write log_det", "logsumexp": "write log_sum_exp", "softplus": "write logistic",
		"relu": "write pos", "dot": "write a @ b", "matmul": "write a @ b", "inv": "an inverse must be given as data",
		"eig": "write lambda_max or lambda_min", "len": "sizes go by their names", "pnorm": "write norm(x, p)",
		"normNuc": `write norm(X, "nuc")`, "conv": "write convolution", "convolve": "write convolution",
		"bmat": "write vstack of hstacks", "vec": "write flatten, which goes by rows", "identity": "write eye",
	}
	if advice := known[name]; advice != "" {
		return "; " + advice
	}
	return c.host.Advise(name, Functions())
}

// catalogued returns a call of a named operator, or of a term or operator of the catalogue.
func (c *Checker) catalogued(e *syntax.Expr) *Node {
	if len(e.Args) != 1 {
		return c.errorf(e.Start, "%s takes one array, and its fields by name, but has %d arguments without a name", e.Text, len(e.Args))
	}
	x := c.value(e.Args[0])
	if x == nil {
		return nil
	}
	x = c.Reshape(x, x.Shape.padded(1))
	use, ok := c.host.Apply(e, c.text, x.Shape)
	if !ok {
		return nil
	}
	if use.Operator >= 0 {
		x = c.linear(Node{Op: Operator, Name: e.Text, Use: use.Operator, Args: []*Node{x}, Shape: use.Out, Tuned: use.Tuned})
	}
	if use.Term < 0 {
		return x
	}
	c.sets[use.Term] = use.Constraint
	return c.node(Node{Op: Term, Name: e.Text, Use: use.Term, Args: []*Node{x}, Tuned: use.Tuned})
}

func (k *call) fail(format string, args ...any) *Node { return k.errorf(k.e.Start, format, args...) }

// constant returns an argument in which no variable may occur, or the given literal if it was left out.
func (k *call) constant(name string, otherwise float64) *Node {
	e := k.given[name]
	if e == nil {
		return k.Number(otherwise)
	}
	n := k.value(e)
	if n != nil && !n.Constant {
		return k.errorf(e.Start, "%s of %s must be made of data and params, but %v holds variables", name, k.e.Text, n)
	}
	return n
}

// scalar is constant for a single number.
func (k *call) scalar(name string, otherwise float64) *Node {
	n := k.constant(name, otherwise)
	if n != nil && !n.Scalar() {
		return k.errorf(k.given[name].Start, "%s of %s must be a scalar, but %v has shape %v", name, k.e.Text, n, n.Shape)
	}
	return n
}

// listed returns the items of a list, or the one value that stands in its place.
func listed(e *syntax.Expr) []*syntax.Expr {
	if e.Kind == syntax.List {
		return e.Args
	}
	return []*syntax.Expr{e}
}

// axes returns the axes that an argument lists, in its order, or all if it was left out.
func (k *call) axes(name string, shape Shape) ([]int, bool) {
	if k.given[name] == nil {
		return shape.Axes(), true
	}
	var axes []int
	for _, e := range listed(k.given[name]) {
		axis, ok := k.integer(e, "an axis")
		switch {
		case !ok:
		case axis < -len(shape) || axis >= len(shape):
			k.errorf(e.Start, "there is no axis %d: the array has shape %v, and axes count from 0%s", axis, shape, surplusAdvice(k.e.Text))
		case slices.Contains(axes, (axis+len(shape))%len(shape)):
			k.errorf(e.Start, "axis %d is listed twice", axis)
		default:
			axes = append(axes, (axis+len(shape))%len(shape))
			continue
		}
		return nil, false
	}
	return axes, true
}

// axis returns the one axis that the argument axis names, or else the first.
func (k *call) axis(shape Shape) (int, bool) {
	axes, ok := k.axes("axis", shape)
	if ok && (len(axes) == 0 || len(axes) > 1 && k.given["axis"] != nil) {
		k.fail("%s acts along one axis of an array that has one", k.e.Text)
		return 0, false
	}
	if !ok {
		return 0, false
	}
	return axes[0], true
}

// reduce applies f along the axes that the call gives.
func (k *call) reduce(f func(axes []int) *Node) *Node {
	axes, ok := k.axes("axis", k.x.Shape)
	if !ok {
		return nil
	}
	axes = order.Sorted(axes)
	n := f(axes)
	switch keep := k.given["keepdims"]; {
	case n == nil || keep == nil || strings.EqualFold(keep.Text, "false"):
		return n
	case strings.EqualFold(keep.Text, "true"):
		return k.Reshape(n, k.x.Shape.Collapsed(axes))
	default:
		return k.errorf(keep.Start, "keepdims must be True or False")
	}
}

// square returns x as a square matrix, or nil after an error.
func (c *Checker) square(e *syntax.Expr, user string, x *Node) *Node {
	if len(x.Shape) != 2 || !mayEqual(x.Shape[0], x.Shape[1]) {
		return c.errorf(e.Start, "%s needs a square matrix, but %v has shape %v", user, x, x.Shape)
	}
	return c.conform(e, x, Shape{x.Shape[0], x.Shape[0]})
}

// ofSquare returns a function of one square matrix.
func ofSquare(f func(k *call, x *Node) *Node) function {
	return function{"x", func(k *call) *Node {
		if x := k.square(k.e, k.e.Text, k.x); x != nil {
			return f(k, x)
		}
		return nil
	}}
}
