package simd

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/operand"

	"github.com/proxgen/proxgen/gen/ir"
)

// lowering turns a kernel's statements into nodes.
type lowering struct {
	graph
	kernel   *ir.Kernel
	scalars  []operand.Mem
	results  []*accumulator // parallel to kernel.Results
	position *accumulator   // nil unless it is used

	// Of the body at hand:
	partial bool // only the lanes of the tail's mask hold elements
	locals  map[*ir.Var]*node
	err     error
}

// lower returns the instructions for one vector of elements, whole or partial.
func (l *lowering) lower(partial bool) []*node {
	l.partial, l.locals = partial, map[*ir.Var]*node{}
	for i, s := range l.kernel.Body {
		l.statement = i
		l.lowerStatement(s)
	}
	if l.position != nil {
		step := l.number(float64(l.level.lanes()))
		l.node(instruction{form: accumulate, opcode: "VADDPD", args: [3]*node{step}, into: l.position})
	}
	if i := slices.Index(l.results, nil); i >= 0 {
		l.fail("the result %s is never reduced", l.kernel.Results[i].Name)
	}
	return l.takeBody()
}

// fail records the first error, and returns a node to go on with.
func (l *lowering) fail(format string, args ...any) *node {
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
			l.node(instruction{form: prefetch, opcode: "PREFETCHT0", vector: vector})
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

func (l *lowering) expr(e ir.Expr) *node {
	switch e := e.(type) {
	case ir.Const:
		if e.Type == ir.Bool {
			return l.boolean(e.Value != 0)
		}
		return l.number(e.Value)
	case ir.Position:
		if l.position == nil {
			l.position = newAccumulator(ir.OpAdd)
		}
		return l.position.parts[0]
	case ir.Ref:
		if value := l.locals[e.Var]; value != nil {
			return value
		}
		if i := slices.Index(l.kernel.Scalars, e.Var); i >= 0 {
			return l.node(instruction{form: computed, opcode: "VBROADCASTSD", lead: l.scalars[i]})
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

func (l *lowering) op(op ir.Op) *node {
	var args [3]*node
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
	case ir.OpMin, ir.OpMax:
		return l.extreme(combiner(op.Kind), a, b)
	case ir.OpNeg:
		return l.neg(a)
	case ir.OpAbs:
		return l.abs(a)
	case ir.OpSqrt:
		return l.unary("VSQRTPD", nil, a)
	case ir.OpExp:
		return l.exp(a)
	case ir.OpLog:
		return l.log(a)
	case ir.OpLog1p:
		return l.log1p(a)
	case ir.OpFloor:
		return l.round(a, downward)
	case ir.OpLess:
		return l.compare(a, less, b)
	case ir.OpLessEq:
		return l.compare(a, lessEq, b)
	case ir.OpEqual:
		if ir.TypeOf(op.Args[0]) == ir.Bool {
			return l.not(l.logic("XOR", a, b))
		}
		return l.compare(a, equal, b)
	case ir.OpAnd:
		return l.logic("AND", a, b)
	case ir.OpOr:
		return l.logic("OR", a, b)
	case ir.OpNot:
		return l.not(a)
	case ir.OpSelect:
		if ir.TypeOf(op) == ir.Bool {
			return l.logic("OR", l.logic("AND", a, b), l.logic("AND", l.not(a), c))
		}
		return l.choose(a, b, c)
	case ir.OpToFloat:
		return a
	}
	return l.fail("%s has no vector form", ir.String(op))
}
