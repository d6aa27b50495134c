package simd_test

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

const epsilon = 0x1p-52

// estimate is a value, and how far another order of rounding may move it.
// A boolean is 0 or 1.
type estimate struct{ value, slack float64 }

func (e estimate) allows(x float64) bool {
	return x == e.value || math.Abs(x-e.value) <= e.slack || math.IsInf(e.slack, 1)
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func apply(kind ir.OpKind, a, b, c float64) float64 {
	switch kind {
	case ir.OpAdd:
		return a + b
	case ir.OpSub:
		return a - b
	case ir.OpMul:
		return a * b
	case ir.OpDiv:
		return a / b
	case ir.OpMin, ir.OpAnd:
		return min(a, b)
	case ir.OpMax, ir.OpOr:
		return max(a, b)
	case ir.OpNeg:
		return -a
	case ir.OpAbs:
		return math.Abs(a)
	case ir.OpSqrt:
		return math.Sqrt(a)
	case ir.OpExp:
		return math.Exp(a)
	case ir.OpLog:
		return math.Log(a)
	case ir.OpLog1p:
		return math.Log1p(a)
	case ir.OpFloor:
		return math.Floor(a)
	case ir.OpLess:
		return truth(a < b)
	case ir.OpLessEq:
		return truth(a <= b)
	case ir.OpEqual:
		return truth(a == b)
	case ir.OpNot:
		return 1 - a
	case ir.OpSelect:
		if a > 0.5 {
			return b
		}
		return c
	}
	panic("unknown operator")
}

// propagate applies an operator, and finds its slack at the corners of its operands'.
func propagate(kind ir.OpKind, x [3]estimate) estimate {
	r := estimate{value: apply(kind, x[0].value, x[1].value, x[2].value)}
	if x[0].slack+x[1].slack+x[2].slack > 0 {
		for corner := range 8 {
			at := func(i int) float64 { return x[i].value + x[i].slack*float64(corner>>i&1*2-1) }
			r.slack = max(r.slack, math.Abs(apply(kind, at(0), at(1), at(2))-r.value))
		}
		if kind == ir.OpEqual && math.Abs(x[0].value-x[1].value) <= x[0].slack+x[1].slack {
			r.slack = 1
		}
	}
	inexact := []ir.OpKind{ir.OpMul, ir.OpDiv, ir.OpExp, ir.OpLog, ir.OpLog1p}
	if r.slack > 0 || slices.Contains(inexact, kind) {
		r.slack += 4 * epsilon * math.Abs(r.value)
	}
	if math.IsNaN(r.value + r.slack) {
		r.slack = math.Inf(1)
	}
	return r
}

// interpret returns what a call should leave in its vectors and results.
func interpret(c *call) (vectors [][]estimate, results []estimate) {
	k := c.kernel
	values := map[*ir.Var]estimate{}
	for i, v := range k.Scalars {
		values[v] = estimate{value: c.Scalars[i]}
	}
	for _, s := range k.Body {
		if r, ok := s.(*ir.Reduce); ok {
			values[ir.VarOf(r.Dst)] = estimate{value: ir.Start(r.Kind).(ir.Const).Value}
		}
	}
	vectors = make([][]estimate, len(k.Vectors))
	for i := range c.Hi - c.Lo {
		for j, v := range k.Vectors {
			values[v] = estimate{value: c.Vectors[j][i]}
		}
		for _, s := range k.Body {
			execute(s, values, c.Lo+i, c.Hi-c.Lo)
		}
		for j, v := range k.Vectors {
			vectors[j] = append(vectors[j], values[v])
		}
	}
	for _, v := range k.Results {
		results = append(results, values[v])
	}
	return vectors, results
}

func execute(s ir.Stmt, values map[*ir.Var]estimate, position, n int) {
	switch s := s.(type) {
	case *ir.Assign:
		v, x := ir.VarOf(s.Dst), evaluate(s.Src, values, position)
		if v.Type == ir.Float32 {
			x.value = float64(float32(x.value))
			if x.slack > 0 {
				x.slack += 0x1p-23 * math.Abs(x.value)
			}
		}
		values[v] = x
	case *ir.Reduce:
		v, x := ir.VarOf(s.Dst), evaluate(s.Src, values, position)
		total := estimate{apply(s.Kind, values[v].value, x.value, 0), max(values[v].slack, x.slack)}
		if s.Kind == ir.OpAdd {
			total.slack = values[v].slack + x.slack + float64(n)*epsilon*math.Abs(x.value)
		}
		if math.IsNaN(total.slack) {
			total.slack = math.Inf(1)
		}
		values[v] = total
	}
}

func evaluate(e ir.Expr, values map[*ir.Var]estimate, position int) estimate {
	switch e := e.(type) {
	case ir.Const:
		return estimate{value: e.Value}
	case ir.Position:
		return estimate{value: float64(position)}
	case ir.Op:
		var args [3]estimate
		for i, arg := range e.Operands() {
			args[i] = evaluate(arg, values, position)
		}
		return propagate(e.Kind, args)
	}
	return values[ir.VarOf(e)]
}
