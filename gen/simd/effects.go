package simd

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"

	"github.com/proxgen/proxgen/gen/ir"
)

// masksByRegister reports whether each access needs the tail's mask as an operand,
// which is AVX2's way. In AVX-512, an instruction is marked as masked.
func (l *lowering) masksByRegister() bool { return l.partial && l.level == AVX2 }

// laneMask returns the mask of AVX2's tail, for float64 or for float32 elements.
func (l *lowering) laneMask(single bool) *node {
	mask := l.node(instruction{form: load, opcode: "VMOVUPD", lead: operand.Mem{Base: limit}})
	if single {
		return l.narrow(mask) // the conversion keeps the sign bits, and only they count
	}
	return mask
}

func (l *lowering) narrow(a *node) *node {
	opcode := [...]string{"VCVTPD2PSY", "VCVTPD2PS"}[l.level]
	return l.node(instruction{form: computed, opcode: opcode, args: [3]*node{a}, memory: noMemory, half: true})
}

func (l *lowering) load(vector int) *node {
	single := l.kernel.Vectors[vector].Type == ir.Float32
	in := instruction{form: load, opcode: "VMOVUPD", vector: vector, memory: noMemory}
	switch {
	case l.masksByRegister():
		in.opcode, in.args[0], in.half = "VMASKMOVPD", l.laneMask(single), single
		if single {
			in.opcode = "VMASKMOVPS"
			return l.unary("VCVTPS2PD", nil, l.node(in))
		}
		return l.node(in)
	case single:
		in.opcode = "VCVTPS2PD"
	case !l.partial:
		in.form = element
	}
	in.masked = l.partial
	return l.node(in)
}

func (l *lowering) store(vector int, value *node) {
	single := l.kernel.Vectors[vector].Type == ir.Float32
	in := instruction{form: store, opcode: "VMOVU", args: [3]*node{value}, vector: vector, memory: noMemory, masked: l.partial}
	precision := "PD"
	if single {
		precision, in.args[0] = "PS", l.narrow(value)
	}
	if l.masksByRegister() {
		in.opcode, in.args[1], in.masked = "VMASKMOV", l.laneMask(single), false
	}
	in.opcode += precision
	l.node(in)
}

// combiner returns the instruction of a kind of reduction, or "".
func combiner(kind ir.OpKind) string {
	switch kind {
	case ir.OpAdd:
		return "VADDPD"
	case ir.OpMax:
		return "VMAXPD"
	case ir.OpMin:
		return "VMINPD"
	}
	return ""
}

// start returns the value that a kind of reduction starts from.
func start(kind ir.OpKind) float64 {
	value, _ := ir.Constant(ir.Start(kind))
	return value
}

func (l *lowering) reduce(s *ir.Reduce) {
	result := slices.Index(l.kernel.Results, ir.VarOf(s.Dst))
	if result < 0 || combiner(s.Kind) == "" {
		l.fail("%s is not a sum, maximum or minimum among its results", ir.String(s.Dst))
		return
	}
	if l.results[result] == nil {
		l.results[result] = newAccumulator(s.Kind)
	}
	value := l.expr(s.Src)
	// The next element would displace a NaN, so it becomes the infinity that stays.
	switch s.Kind {
	case ir.OpMax:
		value = l.binary("VMINPD", value, l.number(-start(s.Kind)))
	case ir.OpMin:
		value = l.binary("VMAXPD", value, l.number(-start(s.Kind)))
	}
	in := instruction{form: accumulate, opcode: combiner(s.Kind), args: [3]*node{value}, into: l.results[result], masked: l.partial}
	if l.masksByRegister() {
		in.args[0], in.masked = l.choose(l.laneMask(false), value, l.number(start(s.Kind))), false
	}
	l.node(in)
}
