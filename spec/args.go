package spec

import (
	"fmt"
	"go/doc"
	"go/token"
	"strings"
)

// args reads a kind's own fields, for an argument of the given shape.
func (r *reader) args(pos Pos, fields []Field, values map[string]*node, argument Shape) Args {
	args := Args{}
	for _, f := range fields {
		if n := values[f.Name]; n != nil {
			args[f.Name] = r.arg(n, f, argument)
		} else if f.Type == WordField {
			args[f.Name] = &Arg{Pos: pos, Word: strings.Fields(f.Words)[0]}
		} else if f.Default != nil && f.Type == IntField {
			args[f.Name] = &Arg{Pos: pos, Int: int(*f.Default)}
		} else if f.Default != nil {
			args[f.Name] = &Arg{Pos: pos, Number: Number{Pos: pos, Literal: *f.Default}}
		}
	}
	return args
}

func (r *reader) arg(n *node, f Field, argument Shape) *Arg {
	arg := &Arg{Pos: n.pos}
	switch f.Type {
	case ScalarField:
		arg.Number = r.number(n, f.Name, f.Range, false)
	case ElementField:
		arg.Number = r.element(n, f.Name, f.Range, argument)
	case IntField:
		arg.Int, _ = r.integer(n, f.Name, f.Range)
	case IndicesField:
		if n.kind != listNode {
			arg.Data = r.data(n, f.Name, "a list of integers or the name of vector data", (*symbol).isVector)
			break
		}
		for _, item := range r.filledList(n, f.Name) {
			index, _ := r.integer(item, "an index", NonNegative)
			arg.Ints = append(arg.Ints, index)
		}
	case MatrixField:
		arg.Data = r.data(n, f.Name, "the name of dense or sparse data with 2 axes", (*symbol).isMatrix)
	case ArrayField:
		arg.Data = r.array(n, f.Name)
	case GraphField:
		arg.Data = r.data(n, f.Name, "the name of graph data", (*symbol).isGraph)
	case GroupsField:
		arg.Groups = r.groups(n, f.Name, argument)
	case OperatorField:
		product, _ := r.product(n, argument)
		arg.Operators = [][]*Operator{product}
	case OperatorsField:
		for _, item := range r.filledList(n, f.Name) {
			product, _ := r.product(item, argument)
			arg.Operators = append(arg.Operators, product)
		}
	case FuncField:
		arg.Func = r.function(n, f.Name)
	case ArgumentsField:
		for _, item := range r.list(n, f.Name) {
			arg.Numbers = append(arg.Numbers, r.number(item, "each of "+f.Name, f.Range, true))
		}
	case WordField:
		words := strings.Fields(f.Words)
		arg.Word = words[max(r.choice(n, f.Name, words), 0)]
	case ShapeField:
		arg.Shape = r.shape(n, f.Name, 1, maxDataAxes, r.boundSize)
		r.checkExtent(n.pos, f.Name, arg.Shape)
	}
	return arg
}

func (r *reader) list(n *node, what string) []*node {
	if n.kind != listNode {
		r.Errorf(n.pos, "%s must be a list, but found %s", what, n)
	}
	return n.items
}

func (r *reader) filledList(n *node, what string) []*node {
	if n.kind == listNode && len(n.items) == 0 {
		r.Errorf(n.pos, "the list under %q must not be empty", what)
	}
	return r.list(n, what)
}

func (r *reader) array(n *node, what string) *Data {
	return r.data(n, what, "the name of vector or dense data", (*symbol).isArray)
}

// element reads a number, or data with one for each element of the argument.
func (r *reader) element(n *node, what string, allowed Range, argument Shape) Number {
	number := r.number(n, what, allowed, true)
	r.expectShape(n.pos, what, number.Data, argument, "the shape of the argument")
	return number
}

// expectShape checks the data in a field, unless an error has left the data or the shape unknown.
func (r *reader) expectShape(pos Pos, field string, d *Data, want Shape, reason string) {
	if d == nil || want == nil {
		return
	}
	if why, ok := r.match(pos, fmt.Sprintf("the %s %s", field, d.Name), d.Shape, want); !ok {
		r.Errorf(pos, "%s %q has shape %s, but must have %s, %s%s", field, d.Name, d.Shape, reason, want, why)
	}
}

func (r *reader) function(n *node, what string) string {
	switch name := n.text; {
	case token.IsKeyword(name):
		r.Errorf(n.pos, "%s must name a Go function, but %s is a Go keyword", what, n)
	case !token.IsIdentifier(name):
		r.Errorf(n.pos, "%s must be the plain name of a Go function in the solver's package, but found %s", what, n)
	case name == "_" || name == "init" || name == "main" || doc.IsPredeclared(name):
		r.Errorf(n.pos, "%s must name a function of your own, but %s has a meaning in Go", what, n)
	case name == "s" || name == "err":
		r.Errorf(n.pos, "%s cannot be called %s, a name that generated code uses", what, n)
	}
	return n.text
}
