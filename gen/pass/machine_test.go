package pass

import (
	"fmt"
	"math"

	"github.com/proxgen/proxgen/gen/ir"
)

// machine interprets a program at any stage of the passes. Memory that a program
// must not rely on holds NaN.
type machine struct {
	scalars map[*ir.Var]float64
	vectors map[*ir.Var][]float64
	bound   map[*ir.Var]ir.View // a kernel's vectors
}

const margin = 8 // on either side of every vector

func newMachine() *machine {
	return &machine{map[*ir.Var]float64{}, map[*ir.Var][]float64{}, map[*ir.Var]ir.View{}}
}

func (m *machine) cell(v *ir.Var, i int) *float64 {
	if view, ok := m.bound[v]; ok {
		return m.cell(view.Var, m.integer(view.Offset)+i)
	}
	if v.Buffer != nil {
		v = v.Buffer
	}
	if m.vectors[v] == nil {
		for range m.integer(v.Len) + 2*margin {
			m.vectors[v] = append(m.vectors[v], math.NaN())
		}
	}
	return &m.vectors[v][margin+i]
}

func (m *machine) integer(e ir.Expr) int { return int(m.value(e, 0)) }

func (m *machine) place(e ir.Expr, i int) *float64 {
	if index, ok := e.(ir.Index); ok {
		return m.cell(index.Var, m.integer(index.At))
	}
	view := e.(ir.View)
	return m.cell(view.Var, m.integer(view.Offset)+i)
}

func (m *machine) value(e ir.Expr, i int) float64 {
	switch e := e.(type) {
	case ir.Const:
		return e.Value
	case ir.Ref:
		if v, ok := m.scalars[e.Var]; ok {
			return v
		}
		return math.NaN()
	case ir.Position:
		return float64(i)
	case ir.View, ir.Index:
		return *m.place(e, i)
	case ir.Op:
		var v [3]float64
		for k, arg := range e.Operands() {
			v[k] = m.value(arg, i)
		}
		return apply(e.Kind, v[0], v[1], v[2])
	}
	panic(fmt.Sprintf("cannot evaluate %T", e))
}

func apply(kind ir.OpKind, a, b, c float64) float64 {
	switch kind {
	case ir.OpAdd:
		return a + b
	case ir.OpSub:
		return a - b
	case ir.OpMul:
		return a * b
	case ir.OpNeg:
		return -a
	case ir.OpMin:
		return min(a, b)
	case ir.OpMax:
		return max(a, b)
	case ir.OpToFloat:
		return a
	case ir.OpNot:
		return 1 - a
	case ir.OpLess:
		return map[bool]float64{true: 1}[a < b]
	case ir.OpSelect:
		return map[bool]float64{true: b, false: c}[a != 0]
	}
	panic(fmt.Sprint("cannot apply ", kind))
}

func (m *machine) store(dst ir.Expr, i int, v float64) {
	if ref, ok := dst.(ir.Ref); ok {
		m.scalars[ref.Var] = v
	} else {
		*m.place(dst, i) = v
	}
}

func (m *machine) sweep(n ir.Expr, body ir.Block) {
	for _, s := range body {
		if r, ok := s.(*ir.Reduce); ok {
			m.store(r.Dst, 0, m.value(ir.Start(r.Kind), 0))
		}
	}
	for i := range m.integer(n) {
		for _, s := range body {
			switch s := s.(type) {
			case *ir.Assign:
				m.store(s.Dst, i, m.value(s.Src, i))
			case *ir.Reduce:
				m.store(s.Dst, 0, apply(s.Kind, m.value(s.Dst, 0), m.value(s.Src, i), 0))
			}
		}
	}
}

func unwrap(e ir.Expr) ir.View {
	if out, ok := e.(ir.Output); ok {
		return out.View
	}
	return e.(ir.View)
}

func (m *machine) run(b ir.Block) {
	for _, s := range b {
		switch s := s.(type) {
		case *ir.Assign:
			n := ir.LenOf(s.Dst)
			if n == nil {
				n = ir.I(1)
			}
			m.sweep(n, ir.Block{s})
		case *ir.Reduce:
			m.sweep(ir.LenOf(s.Src), ir.Block{s})
		case *ir.Sweep:
			m.sweep(s.Len, s.Body)
		case *ir.Launch:
			m.launch(s)
		case *ir.Apply:
			m.run(s.Body)
		case *ir.Invoke:
			m.run(s.Func.Body)
		case *ir.Do:
			m.call(s.Call.(*ir.Call))
		case *ir.If:
			m.run(map[bool]ir.Block{true: s.Then, false: s.Else}[m.value(s.Cond, 0) != 0])
		case *ir.For:
			for i := m.integer(s.From); i < m.integer(s.To); i++ {
				m.store(s.Counter, 0, float64(i))
				m.run(s.Body)
			}
		}
	}
}

func (m *machine) launch(s *ir.Launch) {
	for i, v := range s.Kernel.Vectors {
		m.bound[v] = unwrap(s.Vectors[i])
	}
	for i, v := range s.Kernel.Scalars {
		m.scalars[v] = m.value(s.Scalars[i], 0)
	}
	m.sweep(s.Len, s.Kernel.Body)
	for i, v := range s.Kernel.Results {
		m.store(s.Results[i], 0, m.scalars[v])
	}
}

// call knows clear, copy, and reverse, which stands for a runtime function that must not work in place.
func (m *machine) call(c *ir.Call) {
	dst := unwrap(c.Args[0])
	n := m.integer(dst.Len)
	for i := range n {
		switch c.Name {
		case "clear":
			m.store(dst, i, 0)
		case "copy":
			m.store(dst, i, m.value(c.Args[1], i))
		default:
			m.store(dst, i, m.value(c.Args[1], n-1-i))
		}
	}
}
