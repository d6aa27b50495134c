// Package value computes expressions of formulas in generated code: those of data and params
// when these change, and the objective at the end of a solve.
package value

import (
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
)

// Namer turns constants into the literals, params and data that terms and operators take.
// It names those that the spec does not declare, and has them derived.
type Namer struct {
	*formula.Builder
	Spec   *spec.Spec
	Derive func(formula.Derived) // is told of each new name, and again if it turns out to be part of an operator

	data   map[int]*spec.Data
	params map[int]*spec.Param
	taken  map[string]bool
}

// NewNamer returns a namer that adds to the formulas of s, without changing them.
func NewNamer(s *spec.Spec, derive func(formula.Derived)) *Namer {
	m := &Namer{Builder: s.Formulas.Fork(), Spec: s, Derive: derive, data: map[int]*spec.Data{}, params: map[int]*spec.Param{}, taken: map[string]bool{}}
	for _, d := range s.Data {
		m.taken[d.Name] = true
	}
	for _, p := range s.Params {
		m.taken[p.Name] = true
	}
	return m
}

// Operand returns a shape as terms and operators take it, for which a scalar has one element.
func Operand(shape formula.Shape) spec.Shape {
	if len(shape) == 0 {
		return spec.Shape{spec.Fixed(1)}
	}
	return Shape(shape)
}

// Shape returns a shape as a spec holds it.
func Shape(shape formula.Shape) spec.Shape {
	sizes := make(spec.Shape, len(shape))
	for i, size := range shape {
		sizes[i].Const, sizes[i].Named = size.Linear()
	}
	return sizes
}

func (m *Namer) name(n *formula.Node) string {
	stem := n.Operand()
	if n.Op == formula.Broadcast {
		stem += " repeated"
	}
	name := stem
	for i := 2; m.taken[name]; i++ {
		name = fmt.Sprintf("%s (%d)", stem, i)
	}
	m.taken[name] = true
	return name
}

// identifier names a field after the first inputs in n, and what is done to them.
func identifier(n *formula.Node) string {
	const mostWords = 2
	var words []string
	formula.Walk(func(leaf *formula.Node) {
		if (leaf.Op == formula.Data || leaf.Op == formula.Param) && len(words) < mostWords {
			words = append(words, ir.Exported(strings.NewReplacer("-", "_", ".", "_").Replace(leaf.Name)))
		}
	}, n)
	done, known := map[formula.Op]string{
		formula.Add: "Sum", formula.Mul: "Scaled", formula.Product: "Product", formula.Broadcast: "Repeated", formula.Transpose: "Transposed",
		formula.Slice: "Slice", formula.Place: "Placed", formula.Wrap: "Indices", formula.Norm: "Norm", formula.Reciprocal: "Inverse",
	}[n.Op]
	switch {
	case len(words) == 0:
		return "Factor"
	case n.Op == formula.Mul && n.Args[0].Is(-1):
		done = "Negated"
	case !known:
		done = "Values"
	}
	return strings.Join(words, "") + done
}

// Field returns a constant for a numeric field. One whose elements are all the same is a scalar.
func (m *Namer) Field(n *formula.Node, pos spec.Pos) spec.Number {
	scalar := n.Uniform()
	switch {
	case scalar == nil:
		return spec.Number{Pos: pos, Data: m.Array(n)}
	case scalar.Op == formula.Number:
		return spec.Number{Pos: pos, Literal: scalar.Value}
	case scalar.Op == formula.Param:
		return spec.Number{Pos: pos, Param: m.Spec.Params[slices.IndexFunc(m.Spec.Params, func(p *spec.Param) bool { return p.Name == scalar.Name })]}
	}
	if m.params[scalar.ID] == nil {
		p := &spec.Param{Pos: pos, Name: m.name(scalar), GoName: identifier(scalar), Default: scalar.Value}
		m.params[scalar.ID] = p
		m.Derive(formula.Derived{Name: p.Name, Node: scalar})
	}
	return spec.Number{Pos: pos, Param: m.params[scalar.ID]}
}

// Array returns a constant as vector or dense data.
func (m *Namer) Array(n *formula.Node) *spec.Data {
	if n.Sparse { // written out in full, which is a node of its own
		n = m.Function(formula.Dense, n)
	}
	return m.stored(n, false)
}

// stored returns a constant as data, which is sparse if n is.
func (m *Namer) stored(n *formula.Node, inOperator bool) *spec.Data {
	if n.Op == formula.Data {
		return m.Spec.Data[slices.IndexFunc(m.Spec.Data, func(d *spec.Data) bool { return d.Name == n.Name })]
	}
	d := m.data[n.ID]
	if d != nil && !inOperator {
		return d
	}
	if d == nil {
		d = &spec.Data{Name: m.name(n), GoName: identifier(n), Type: spec.DenseData, Shape: Operand(n.Shape)}
		if m.data[n.ID] = d; n.Sparse {
			d.Type = spec.SparseData
		}
	}
	m.Derive(formula.Derived{Name: d.Name, Node: n, Array: true, Operator: inOperator})
	return d
}

// Matrix returns a constant as the data of an operator.
func (m *Namer) Matrix(n *formula.Node) *spec.Data { return m.stored(n, true) }

// factors is Array for the data of an operator.
func (m *Namer) factors(n *formula.Node) *spec.Data {
	if n.Sparse {
		n = m.Function(formula.Dense, n)
	}
	return m.stored(n, true)
}
