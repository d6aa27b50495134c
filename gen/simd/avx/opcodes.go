package avx

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/proxgen/proxgen/gen/simd/vector"
)

// noMemory is the memory field of an instruction that only takes registers.
const noMemory = -1

// instruction is how an operation is written.
type instruction struct {
	opcode   string
	lead     operand.Op // an immediate or an address that comes first, or nil
	memory   int        // the one of the operands that may be in memory
	commutes bool       // the first two operands may change places
}

// opcodes holds the operations that are written alike at both levels. It is never changed.
var opcodes = [...]instruction{
	vector.Add:          {opcode: "VADDPD", commutes: true},
	vector.Sub:          {opcode: "VSUBPD"},
	vector.Mul:          {opcode: "VMULPD", commutes: true},
	vector.Div:          {opcode: "VDIVPD"},
	vector.Min:          {opcode: "VMINPD"},
	vector.Max:          {opcode: "VMAXPD"},
	vector.Sqrt:         {opcode: "VSQRTPD"},
	vector.Round:        {opcode: "VROUNDPD", lead: operand.U8(8)},
	vector.Floor:        {opcode: "VROUNDPD", lead: operand.U8(9)},
	vector.MulAdd:       {opcode: "VFMADD", commutes: true},
	vector.MulSub:       {opcode: "VFMSUB"},
	vector.SubMul:       {opcode: "VFNMADD"},
	vector.Scale:        {opcode: "VSCALEFPD"},
	vector.Mantissa:     {opcode: "VGETMANTPD", lead: operand.U8(0x0f)},
	vector.Exponent:     {opcode: "VGETEXPPD"},
	vector.RootEstimate: {opcode: "VRSQRT14PD"},
	vector.Widen:        {opcode: "VCVTPS2PD"},
	vector.Narrow:       {opcode: "VCVTPD2PS", memory: noMemory},
	vector.Equal:        {opcode: "VCMPPD", lead: operand.U8(0x00)},
	vector.Less:         {opcode: "VCMPPD", lead: operand.U8(0x11)},
	vector.LessEq:       {opcode: "VCMPPD", lead: operand.U8(0x12)},
	vector.NotAtLeast:   {opcode: "VCMPPD", lead: operand.U8(0x19)},
	vector.NonZero:      {opcode: "VCMPPD", lead: operand.U8(0x0c)},
	vector.Never:        {opcode: "VCMPPD", lead: operand.U8(0x0b)},
	vector.Always:       {opcode: "VCMPPD", lead: operand.U8(0x0f)},
	vector.And:          {opcode: "VANDPD", commutes: true},
	vector.Or:           {opcode: "VORPD", commutes: true},
	vector.Xor:          {opcode: "VXORPD", commutes: true},
	vector.Unless:       {opcode: "VANDNPD"},
	vector.Select:       {opcode: "VBLENDVPD", memory: 1},
	vector.Blend:        {opcode: "VBLENDMPD"},
	vector.AddBits:      {opcode: "VPADDQ", commutes: true},
	vector.ToExponent:   {opcode: "VPSLLQ", lead: operand.U8(vector.FractionBits), memory: noMemory},
	vector.ToInteger:    {opcode: "VPSRLQ", lead: operand.U8(vector.FractionBits), memory: noMemory},
	vector.LaneMask:     {opcode: "VMOVUPD", lead: operand.Mem{Base: limit}},
	vector.Prefetch:     {opcode: "PREFETCHT0"},
}

func (f *function) instructionOf(n *vector.Node) instruction {
	in := opcodes[n.Op]
	switch {
	case n.Op == vector.Scalar:
		return instruction{opcode: "VBROADCASTSD", lead: f.argument(2 + len(f.Kernel.Vectors) + n.Index)}
	case n.Op == vector.Load || n.Op == vector.Store:
		return instruction{opcode: f.access(n), memory: noMemory}
	case n.Bank == vector.MaskBank && n.Op >= vector.And:
		opcode := [...]string{vector.And: "KANDB", vector.Or: "KORB", vector.Xor: "KXORB", vector.Not: "KNOTB"}[n.Op]
		return instruction{opcode: opcode, memory: noMemory}
	case n.Into != nil && n.Op == vector.MulAdd:
		in.opcode += "231PD"
	case n.Into != nil:
		in.commutes = false
	case n.Op == vector.Narrow && !f.avx512():
		in.opcode += "Y"
	case (n.Op == vector.Round || n.Op == vector.Floor) && f.avx512():
		in.opcode = "VRNDSCALEPD"
	}
	return in
}

// access returns the opcode of a load or a store.
func (f *function) access(n *vector.Node) string {
	single, precision := f.ElementSize(n.Index) == 4, "PD"
	if single {
		precision = "PS"
	}
	switch {
	case takesMask(n):
		return "VMASKMOV" + precision
	case single && n.Op == vector.Load:
		return "VCVTPS2PD"
	}
	return "VMOVU" + precision
}

func takesMask(n *vector.Node) bool {
	return n.Op == vector.Load && n.Args[0] != nil || n.Op == vector.Store && n.Args[1] != nil
}

// isHalf reports whether the result of n is float32, in half a register.
func (f *function) isHalf(n *vector.Node) bool {
	return n.Op == vector.Narrow || takesMask(n) && f.ElementSize(n.Index) == 4
}

// mover returns the instruction that moves n between a register and memory.
func mover(n *vector.Node) string { return [...]string{"VMOVUPD", "KMOVB"}[n.Bank] }
