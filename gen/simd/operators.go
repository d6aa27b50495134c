package simd

import "github.com/mmcloughlin/avo/operand"

// predicate is the immediate of VCMPPD. All but notAtLeast and always fail on NaN.
type predicate uint8

const (
	equal      predicate = 0x00
	never      predicate = 0x0b
	differs    predicate = 0x0c
	always     predicate = 0x0f
	less       predicate = 0x11
	lessEq     predicate = 0x12
	notAtLeast predicate = 0x19
)

// rounding is the immediate of VROUNDPD and VRNDSCALEPD.
type rounding uint8

const (
	toNearest rounding = 8
	downward  rounding = 9
)

func (g *graph) constant(c constant) *node { return g.node(instruction{form: literal, constant: c}) }
func (g *graph) number(x float64) *node    { return g.constant(number(x)) }

func (g *graph) unary(opcode string, lead operand.Op, a *node) *node {
	return g.node(instruction{form: computed, opcode: opcode, lead: lead, args: [3]*node{a}})
}

// binary returns "a opcode b".
func (g *graph) binary(opcode string, a, b *node) *node {
	return g.node(instruction{form: computed, opcode: opcode, args: [3]*node{b, a}})
}

func (g *graph) commutative(opcode string, a, b *node) *node {
	in := instruction{form: computed, opcode: opcode, args: [3]*node{a, b}, commutes: true}
	if n := g.known[in]; n != nil {
		return n
	}
	in.args = [3]*node{b, a}
	return g.node(in)
}

func (g *graph) add(a, b *node) *node { return g.commutative("VADDPD", a, b) }
func (g *graph) mul(a, b *node) *node { return g.commutative("VMULPD", a, b) }
func (g *graph) sub(a, b *node) *node { return g.binary("VSUBPD", a, b) }
func (g *graph) div(a, b *node) *node { return g.binary("VDIVPD", a, b) }

// mulAdd returns a*b + c, rounded once.
func (g *graph) mulAdd(a, b, c *node) *node {
	return g.node(instruction{form: fused, opcode: "VFMADD", args: [3]*node{a, b, c}})
}

// subMul returns c - a*b, rounded once.
func (g *graph) subMul(c, a, b *node) *node {
	return g.node(instruction{form: fused, opcode: "VFNMADD", args: [3]*node{a, b, c}})
}

// extreme is VMINPD or VMAXPD. These return b if either is NaN, so a bound that
// is the same for all elements goes first, and a NaN in the data comes through.
func (g *graph) extreme(opcode string, a, b *node) *node {
	if a.varies && !b.varies {
		a, b = b, a
	}
	return g.binary(opcode, a, b)
}

func (g *graph) neg(a *node) *node {
	return g.commutative("VXORPD", a, g.constant(constant{"signBit", 1 << 63}))
}

func (g *graph) abs(a *node) *node {
	return g.commutative("VANDPD", a, g.constant(constant{"magnitudeBits", 1<<63 - 1}))
}

func (g *graph) round(a *node, mode rounding) *node {
	return g.unary([...]string{"VROUNDPD", "VRNDSCALEPD"}[g.level], operand.U8(mode), a)
}

// shift is VPSLLQ or VPSRLQ, which in AVX2 cannot read memory.
func (g *graph) shift(opcode string, a *node, bits uint8) *node {
	return g.node(instruction{form: computed, opcode: opcode, lead: operand.U8(bits), args: [3]*node{a}, memory: noMemory})
}

func (g *graph) compare(a *node, p predicate, b *node) *node {
	in := instruction{form: computed, opcode: "VCMPPD", lead: operand.U8(p), args: [3]*node{b, a}}
	if g.level == AVX512 {
		in.bank = maskBank
	}
	return g.node(in)
}

func (g *graph) boolean(value bool) *node {
	if value {
		return g.compare(g.number(0), always, g.number(0))
	}
	return g.compare(g.number(0), never, g.number(0))
}

// logic applies AND, OR or XOR to booleans.
func (g *graph) logic(name string, a, b *node) *node {
	if g.level == AVX2 {
		return g.commutative("V"+name+"PD", a, b)
	}
	return g.node(instruction{form: computed, opcode: "K" + name + "B", args: [3]*node{b, a}, memory: noMemory, bank: maskBank})
}

func (g *graph) not(a *node) *node {
	if g.level == AVX2 {
		return g.logic("XOR", a, g.constant(constant{"allBits", 1<<64 - 1}))
	}
	return g.node(instruction{form: computed, opcode: "KNOTB", args: [3]*node{a}, memory: noMemory, bank: maskBank})
}

// choose returns the float a where cond holds, else b.
func (g *graph) choose(cond, a, b *node) *node {
	isZero := func(n *node) bool { return n.form == literal && n.constant.bits == 0 }
	switch {
	case g.level == AVX512:
		return g.node(instruction{form: computed, opcode: "VBLENDMPD", args: [3]*node{a, b, cond}})
	case isZero(b):
		return g.logic("AND", cond, a)
	case isZero(a):
		return g.binary("VANDNPD", cond, b)
	}
	return g.node(instruction{form: computed, opcode: "VBLENDVPD", args: [3]*node{cond, a, b}, memory: 1})
}
