package vector

import (
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
)

// Loop is a kernel as operations on one vector of elements.
type Loop struct {
	Machine
	Kernel         *ir.Kernel
	Whole, Partial []*Node        // the bodies for a whole vector and for a masked one, if that may occur
	Results        []*Accumulator // parallel to Kernel.Results
	Position       *Accumulator   // nil unless it is used
	// Stride is what Position rises by in a round. With the tail OneByOne it is
	// Carried, and the back end sets it before each loop.
	Stride     *Node
	invariants []*Node
}

// Lower returns the loop of k for a machine.
func Lower(k *ir.Kernel, m Machine) (*Loop, error) {
	for _, v := range k.Vectors {
		if v.Type.Widened() != ir.Float {
			return nil, fmt.Errorf("the vector %s does not hold floats", v.Name)
		}
	}
	l := lowering{graph: graph{Machine: m, known: map[Operation]*Node{}}, kernel: k, results: make([]*Accumulator, len(k.Results))}
	loop := &Loop{Machine: m, Kernel: k, Whole: l.lower(false)}
	if m.Tail != OneByOne && (k.Len == 0 || k.Len%m.Lanes != 0) {
		loop.Partial = l.lower(true)
	}
	loop.Results, loop.Position, loop.Stride, loop.invariants = l.results, l.position, l.stride, l.invariants
	return loop, l.err
}

// ElementSize returns the bytes that an element of a vector takes.
func (l *Loop) ElementSize(vector int) int {
	if l.Kernel.Vectors[vector].Type == ir.Float32 {
		return 4
	}
	return 8
}

// Explain returns a statement as the lines of a comment.
func (l *Loop) Explain(statement int) []string {
	return strings.Split(l.Kernel.Body[statement : statement+1].Lines()[0], "\n")
}

// lowering turns a kernel's statements into nodes.
type lowering struct {
	graph
	kernel   *ir.Kernel
	results  []*Accumulator
	position *Accumulator
	stride   *Node

	// Of the body at hand:
	partial bool // only the lanes of the tail's mask hold elements
	locals  map[*ir.Var]*Node
	err     error
}

// lower returns the nodes for one vector of elements, whole or partial.
func (l *lowering) lower(partial bool) []*Node {
	l.partial, l.locals = partial, map[*ir.Var]*Node{}
	for i, s := range l.kernel.Body {
		l.statement = i
		l.lowerStatement(s)
	}
	if l.position != nil {
		l.stride = l.number(float64(l.Lanes))
		if l.Tail == OneByOne {
			l.stride = &Node{Operation: Operation{Op: Carried}, Varies: true}
		}
		l.node(Operation{Op: Add, Args: [3]*Node{l.stride}, Into: l.position})
	}
	if i := slices.Index(l.results, nil); i >= 0 {
		l.fail("the result %s is never reduced", l.kernel.Results[i].Name)
	}
	return l.takeBody()
}

// fail records the first error, and returns a node to go on with.
func (l *lowering) fail(format string, args ...any) *Node {
	if l.err == nil {
		l.err = fmt.Errorf(format, args...)
	}
	return l.number(0)
}

func (l *lowering) lowerStatement(s ir.Stmt) {
	switch s := s.(type) {
	case *ir.Assign:
		value := l.expr(s.Src)
		if local, ok := s.Dst.(ir.Ref); ok {
			l.locals[local.Var] = value
		} else if vector, ok := l.vectorOf(s.Dst); ok {
			l.store(vector, value)
		}
	case *ir.Reduce:
		l.reduce(s)
	case *ir.Prefetch:
		if vector, ok := l.vectorOf(s.View); ok {
			l.node(Operation{Op: Prefetch, Index: vector})
		}
	default:
		l.fail("a statement of type %T has no vector form", s)
	}
}

func (l *lowering) vectorOf(e ir.Expr) (index int, ok bool) {
	view, _ := e.(ir.View)
	index = slices.Index(l.kernel.Vectors, view.Var)
	if index < 0 || !ir.Is(view.Offset, 0) {
		l.fail("%s is not one of its vectors", ir.String(e))
		return 0, false
	}
	return index, true
}

func (l *lowering) expr(e ir.Expr) *Node {
	switch e := e.(type) {
	case ir.Const:
		if e.Type == ir.Bool {
			return l.boolean(e.Value != 0)
		}
		return l.number(e.Value)
	case ir.Position:
		if l.position == nil {
			l.position = newAccumulator(Add, 0)
		}
		return l.position.Parts[0]
	case ir.Ref:
		if value := l.locals[e.Var]; value != nil {
			return value
		}
		if i := slices.Index(l.kernel.Scalars, e.Var); i >= 0 {
			return l.node(Operation{Op: Scalar, Index: i})
		}
		return l.fail("%s is neither one of its scalars nor set before it is read", e.Var.Name)
	case ir.View:
		if vector, ok := l.vectorOf(e); ok {
			return l.load(vector)
		}
	case ir.Op:
		if ir.TypeOf(e) != ir.Int {
			return l.op(e)
		}
	}
	return l.fail("%s has no vector form", ir.String(e))
}

func (l *lowering) op(op ir.Op) *Node {
	var args [3]*Node
	for i, arg := range op.Operands() {
		args[i] = l.expr(arg)
	}
	a, b, c := args[0], args[1], args[2]
	switch op.Kind {
	case ir.OpAdd:
		return l.add(a, b)
	case ir.OpSub:
		return l.sub(a, b)
	case ir.OpMul:
		return l.mul(a, b)
	case ir.OpDiv:
		return l.quotient(a, b)
	case ir.OpMin:
		return l.extreme(Min, a, b)
	case ir.OpMax:
		return l.extreme(Max, a, b)
	case ir.OpNeg:
		return l.neg(a)
	case ir.OpAbs:
		return l.abs(a)
	case ir.OpSqrt:
		return l.unary(Sqrt, a)
	case ir.OpExp:
		return l.exp(a)
	case ir.OpLog:
		return l.log(a)
	case ir.OpLog1p:
		return l.log1p(a)
	case ir.OpFloor:
		return l.unary(Floor, a)
	case ir.OpLess:
		return l.compare(a, Less, b)
	case ir.OpLessEq:
		return l.compare(a, LessEq, b)
	case ir.OpEqual:
		if ir.TypeOf(op.Args[0]) == ir.Bool {
			return l.not(l.logic(Xor, a, b))
		}
		return l.compare(a, Equal, b)
	case ir.OpAnd:
		return l.logic(And, a, b)
	case ir.OpOr:
		return l.logic(Or, a, b)
	case ir.OpNot:
		return l.not(a)
	case ir.OpSelect:
		if ir.TypeOf(op) == ir.Bool {
			return l.logic(Or, l.logic(And, a, b), l.logic(And, l.not(a), c))
		}
		return l.choose(a, b, c)
	case ir.OpToFloat:
		return a
	}
	return l.fail("%s has no vector form", ir.String(op))
}
