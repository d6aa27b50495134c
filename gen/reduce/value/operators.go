package value

import (
	"slices"

	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
)

// Operators returns the linear operation at n as operators of the catalogue, in the order applied.
func (m *Namer) Operators(n *formula.Node, pos spec.Pos) []*spec.Operator {
	in, out := Operand(n.X().Shape), Operand(n.Shape)
	one := func(d *operator.Definition, args spec.Args) []*spec.Operator {
		return []*spec.Operator{{Pos: pos, Kind: &d.OperatorKind, Args: args, In: in, Out: out}}
	}
	switch n.Op {
	case formula.Mul:
		if n.Args[0].Scalar() {
			return one(operator.Scale, spec.Args{"factor": {Pos: pos, Number: m.Field(n.Args[0], pos)}})
		}
		return one(operator.Diagonal, spec.Args{"values": {Pos: pos, Number: spec.Number{Pos: pos, Data: m.factors(n.Args[0])}}})
	case formula.Product:
		d := m.Matrix(n.Args[0])
		return []*spec.Operator{{Pos: pos, Name: d.Name, Matrix: d, In: in, Out: out}}
	case formula.Convolution:
		return one(operator.Convolution, spec.Args{"kernel": {Pos: pos, Data: m.factors(n.Args[0])}})
	case formula.Broadcast:
		return m.broadcast(n, pos)
	case formula.Reshape:
		if in.Equal(out) {
			return nil
		}
		return one(operator.Reshape, spec.Args{"shape": {Pos: pos, Shape: out}})
	case formula.Transpose:
		return swaps(in, n.Axes, pos)
	case formula.Slice:
		return one(operator.Slice, operator.Range(n.Axis, Shape(formula.Shape{n.Start, n.Step})))
	case formula.Place:
		return one(operator.Place, operator.Range(n.Axis, Shape(formula.Shape{n.Start, n.Step})))
	case formula.Take:
		return one(operator.Select, spec.Args{"indices": m.indices(n.Args[0], pos), "axis": {Pos: pos, Int: n.Axis}})
	case formula.Sum:
		return sums(n, pos)
	case formula.Cumsum:
		return one(operator.Cumsum, spec.Args{"axis": {Pos: pos, Int: n.Axis}})
	case formula.Diff:
		return one(operator.Diff, spec.Args{"order": {Pos: pos, Int: n.Use}})
	case formula.Gradient:
		if slices.Equal(n.Axes, n.X().Shape.Axes()) {
			return one(operator.Gradient, spec.Args{})
		}
		return one(operator.Gradient, spec.Args{"axes": {Pos: pos, Ints: n.Axes}})
	case formula.Symmetric: // adding before halving gives both sides of the diagonal the same bits
		both := one(operator.Add, spec.Args{"of": {Pos: pos, Operators: [][]*spec.Operator{nil, swaps(in, []int{1, 0}, pos)}}})
		return append(both, one(operator.Scale, spec.Args{"factor": {Pos: pos, Number: spec.Number{Pos: pos, Literal: 0.5}}})...)
	case formula.Asymmetry:
		return one(operator.Asymmetry, spec.Args{})
	}
	return m.Spec.Formulas.Operators[n.Use]
}

func (m *Namer) broadcast(n *formula.Node, pos spec.Pos) []*spec.Operator {
	out := Shape(n.Shape)
	return []*spec.Operator{{Pos: pos, Kind: &operator.Broadcast.OperatorKind, Args: spec.Args{"shape": {Pos: pos, Shape: out}}, In: Operand(n.X().Shape), Out: out}}
}

func (m *Namer) indices(n *formula.Node, pos spec.Pos) *spec.Arg {
	if n.Op != formula.List {
		return &spec.Arg{Pos: pos, Data: m.factors(n)}
	}
	arg := &spec.Arg{Pos: pos}
	for _, v := range n.Values {
		arg.Ints = append(arg.Ints, int(v))
	}
	return arg
}

// swaps returns the exchanges of two axes that bring the axes of an array into an order.
func swaps(shape spec.Shape, order []int, pos spec.Pos) (product []*spec.Operator) {
	now := make([]int, len(order))
	for i := range now {
		now[i] = i
	}
	for i, axis := range order {
		if j := slices.Index(now, axis); j != i {
			out := slices.Clone(shape)
			out[i], out[j], now[i], now[j] = out[j], out[i], now[j], now[i]
			args := spec.Args{"axes": {Pos: pos, Ints: []int{i, j}}}
			product, shape = append(product, &spec.Operator{Pos: pos, Kind: &operator.Transpose.OperatorKind, Args: args, In: shape, Out: out}), out
		}
	}
	return product
}

func sums(n *formula.Node, pos spec.Pos) (product []*spec.Operator) {
	shape, kind := Operand(n.X().Shape), &operator.Total.OperatorKind
	if n.Scalar() {
		return []*spec.Operator{{Pos: pos, Kind: kind, Args: spec.Args{}, In: shape, Out: Operand(nil)}}
	}
	for _, axis := range slices.Backward(n.Axes) {
		out := slices.Delete(slices.Clone(shape), axis, axis+1)
		product, shape = append(product, &spec.Operator{Pos: pos, Kind: kind, Args: spec.Args{"axis": {Pos: pos, Int: axis}}, In: shape, Out: out}), out
	}
	return product
}
