package vector

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

func (l *lowering) takesMask() bool { return l.partial && l.Tail == MaskOperand }
func (l *lowering) masked() bool    { return l.partial && l.Tail == MaskFlag }

// laneMask returns the mask of the tail, for float64 or for float32 elements.
func (l *lowering) laneMask(single bool) *Node {
	mask := l.node(Operation{Op: LaneMask})
	if single {
		return l.unary(Narrow, mask) // the conversion keeps the sign bits, and only they count
	}
	return mask
}

func (l *lowering) load(vector int) *Node {
	single := l.kernel.Vectors[vector].Type == ir.Float32
	o := Operation{Op: Load, Index: vector, Masked: l.masked()}
	switch {
	case l.takesMask():
		o.Args[0] = l.laneMask(single)
		if single {
			return l.unary(Widen, l.node(o))
		}
	case !single && !l.partial:
		o.Op = Element
	}
	return l.node(o)
}

func (l *lowering) store(vector int, value *Node) {
	single := l.kernel.Vectors[vector].Type == ir.Float32
	o := Operation{Op: Store, Args: [3]*Node{value}, Index: vector, Masked: l.masked()}
	if single {
		o.Args[0] = l.unary(Narrow, value)
	}
	if l.takesMask() {
		o.Args[1] = l.laneMask(single)
	}
	l.node(o)
}

func (l *lowering) reduce(s *ir.Reduce) {
	result := slices.Index(l.kernel.Results, ir.VarOf(s.Dst))
	op, known := map[ir.OpKind]Op{ir.OpAdd: Add, ir.OpMax: Max, ir.OpMin: Min}[s.Kind]
	if result < 0 || !known {
		l.fail("%s is not a sum, maximum or minimum among its results", ir.String(s.Dst))
		return
	}
	start, _ := ir.Constant(ir.Start(s.Kind))
	if l.results[result] == nil {
		l.results[result] = newAccumulator(op, start)
	}
	value := l.expr(s.Src)
	// If the next element would displace a NaN, it becomes the infinity that stays.
	switch {
	case l.KeepsNaN:
	case op == Max:
		value = l.binary(Min, value, l.number(-start))
	case op == Min:
		value = l.binary(Max, value, l.number(-start))
	}
	if l.takesMask() {
		value = l.choose(l.laneMask(false), value, l.number(start))
	}
	l.node(Operation{Op: op, Args: [3]*Node{value}, Into: l.results[result], Masked: l.masked()})
}
