package formula

import (
	"slices"

	"github.com/proxgen/proxgen/internal/formula/syntax"
)

// MaxAxes is the most axes that any array may have.
const MaxAxes = 8

// Host is the rest of the spec, as formulas need it.
type Host interface {
	Errorf(pos Pos, format string, args ...any)
	// Require has the data confirm that have equals want, or with atLeast is no smaller.
	Require(pos Pos, what string, have, want Size, atLeast bool)
	// Holds reports whether an array of this shape is within the limits, and otherwise an error.
	Holds(pos Pos, what string, shape Shape) bool
	// Lookup returns the data, param or size of that name, or nil after an error.
	Lookup(name string, pos Pos, wantsSize bool) *Node
	// Declares reports whether name is an operator of the spec.
	Declares(name string) bool
	// Knows reports whether name is a type in the catalogue.
	Knows(name string) bool
	// Apply returns what such a call makes of an argument of the given shape, and false after an error.
	Apply(call *syntax.Expr, text *Text, in Shape) (Use, bool)
	// Advise ends a message about an unknown function, given those of the language.
	Advise(name string, functions []string) string
}

// Use is one call of a term or operator of the catalogue.
type Use struct {
	Operator, Term int   // their numbers in the spec, or -1; a term may imply an operator
	Out            Shape // of the operator
	Constraint     bool
	Tuned          bool // a field holds a param
}

// Text is a formula, and the place in the spec of each of its bytes.
type Text struct {
	Text  string
	Place func(offset int) Pos
	Cut   string // if YAML may have cut it short, how
}

// Checker builds a Model. It goes on after an error: a nil node is one that an error left unknown.
type Checker struct {
	*Model
	host  Host
	names map[string]*Node
	text  *Text        // that is being read
	sets  map[int]bool // the uses that are constraints
	proof *prover

	wantsSize bool // a size is being read
	functions map[string]function
}

// NewChecker returns a checker of an empty model.
func NewChecker(host Host) *Checker {
	return &Checker{Model: &Model{}, host: host, names: map[string]*Node{}, sets: map[int]bool{}, proof: newProver(), functions: functions()}
}

func (c *Checker) errorf(offset int, format string, args ...any) *Node {
	c.host.Errorf(c.text.Place(offset), format, args...)
	return nil
}

func (c *Checker) source(e *syntax.Expr) *Source {
	return &Source{c.text.Place(e.Start), c.text.Text[e.Start:e.End]}
}

func (c *Checker) parse(text *Text) *syntax.Expr {
	c.text = text
	e, err := syntax.Parse(text.Text)
	switch {
	case err == nil:
	case err.Cut && text.Cut != "":
		c.errorf(err.At, "%s; %s", err.Message, text.Cut)
	default:
		c.errorf(err.At, "%s", err.Message)
	}
	return e
}

// Size reads arithmetic on sizes.
func (c *Checker) Size(text *Text) (Size, bool) {
	if e := c.parse(text); e != nil {
		return c.size(e, "a size")
	}
	return nil, false
}

// Declare adds a variable.
func (c *Checker) Declare(name string, pos Pos, shape Shape, symmetric bool) {
	c.names[name] = c.Variable(name, shape)
	c.Variables = append(c.Variables, Unknown{c.names[name], pos, symmetric})
}

// Lose declares a name whose meaning an error has hidden, so that its uses keep quiet.
func (c *Checker) Lose(name string) { c.names[name] = nil }

// Let gives a name to an expression.
func (c *Checker) Let(name string, text *Text) {
	var n *Node
	if e := c.parse(text); e != nil {
		n, c.Lets = c.value(e), append(c.Lets, Let{name, c.source(e)})
	}
	c.names[name] = n
}

// value returns the array that e stands for.
func (c *Checker) value(e *syntax.Expr) *Node {
	n := c.anything(e)
	if n != nil && n.Op == Term && c.sets[n.Use] {
		return c.errorf(e.Start, "%s is a constraint, so it stands alone under subject_to", n.Name)
	}
	return n
}

func (c *Checker) anything(e *syntax.Expr) *Node {
	var n *Node
	switch e.Kind {
	case syntax.Number:
		n = c.Number(e.Value)
	case syntax.Name:
		if n = c.name(e); n != nil && len(n.Args) > 0 { // errors within a let point to it
			return n
		}
	case syntax.List:
		n = c.list(e)
	case syntax.Negation:
		if n = c.value(e.Args[0]); n != nil {
			n = c.Neg(n)
		}
	case syntax.Binary:
		n = c.binary(e)
	case syntax.Attribute:
		if n = c.value(e.Args[0]); n != nil && e.Text != "T" {
			return c.errorf(e.At, "an array has only .T, not .%s; sizes go by their names", e.Text)
		} else if n != nil {
			n = c.T(n)
		}
	case syntax.Call:
		n = c.call(e)
	case syntax.Index:
		n = c.index(e)
	case syntax.Comparison:
		return c.errorf(e.At, "a comparison has no value; it belongs under subject_to")
	default:
		return c.errorf(e.Start, "expected an array, but found %v", c.source(e))
	}
	if n == nil || !c.host.Holds(c.text.Place(e.Start), "this", n.Shape) {
		return nil
	}
	if undefined(n) {
		return c.errorf(e.Start, "%v is not a number", c.source(e))
	}
	written := *n
	written.Source = c.source(e)
	return &written
}

func (c *Checker) name(e *syntax.Expr) *Node {
	if n, ok := c.names[e.Text]; ok {
		return n
	}
	return c.host.Lookup(e.Text, c.text.Place(e.Start), c.wantsSize)
}

func (c *Checker) values(list []*syntax.Expr) []*Node {
	nodes := make([]*Node, len(list))
	for i, e := range list {
		nodes[i] = c.value(e)
	}
	if slices.Contains(nodes, nil) {
		return nil
	}
	return nodes
}

// list returns an array that is written out.
func (c *Checker) list(e *syntax.Expr) *Node {
	if len(e.Args) == 0 {
		return c.errorf(e.Start, "this list is empty")
	}
	parts := c.values(e.Args)
	if parts == nil || !c.alike(e, parts, -1) {
		return nil
	}
	var values []float64
	for _, part := range parts {
		switch part.Op {
		case Number:
			values = append(values, part.Value)
		case List:
			values = append(values, part.Values...)
		default:
			return c.Stack(0, parts...)
		}
	}
	return c.node(Node{Op: List, Values: values, Shape: slices.Concat(Shape{Fixed(len(parts))}, parts[0].Shape)})
}

// size reads a whole number that may depend on the sizes.
func (c *Checker) size(e *syntax.Expr, what string) (Size, bool) {
	defer func(outer bool) { c.wantsSize = outer }(c.wantsSize)
	c.wantsSize = true
	if n := c.value(e); n != nil {
		return c.asSize(e, n, what)
	}
	return nil, false
}

func (c *Checker) asSize(e *syntax.Expr, n *Node, what string) (Size, bool) {
	size, ok := n.AsSize()
	switch {
	case ok:
	case n.Tuned && n.Constant:
		c.errorf(e.Start, "%s cannot depend on a param, which may change between solves; declare it under sizes", what)
	case e.Kind == syntax.Binary && e.Text == "/":
		c.errorf(e.At, "%s must be a whole number; // rounds a quotient down", what)
	default:
		c.errorf(e.Start, "%s must be a whole number or arithmetic on sizes, but found %v", what, n)
	}
	return size, ok
}

// integer reads a whole number that is known without the data.
func (c *Checker) integer(e *syntax.Expr, what string) (int, bool) {
	size, ok := c.size(e, what)
	value, fixed := size.Fixed()
	if ok && !fixed {
		c.errorf(e.Start, "%s must be known without the data, but is %v", what, size)
	}
	return value, ok && fixed
}

// undefined reports whether n is arithmetic on literals that gave NaN.
func undefined(n *Node) bool {
	return n.Scalar() && slices.Contains([]Op{Add, Mul, Log, Power}, n.Op) && !slices.ContainsFunc(n.Args, func(arg *Node) bool { return arg.Op != Number })
}
