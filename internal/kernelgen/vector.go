package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/gotypes"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// AVX2 has no mask registers, so two vector registers stand in for them.
const (
	mask32Register = 14
	mask64Register = 15
)

func (g *generator) lanes() int {
	if g.avx512 {
		return 8
	}
	return 4
}

// sized returns vector register i, wide enough for so many float64 values.
func sized(i, lanes int) reg.Register {
	spec := map[int]reg.Spec{1: reg.S128, 2: reg.S128, 4: reg.S256, 8: reg.S512}[lanes]
	return reg.Vector.Lookup(reg.Index(i), spec)
}

func (g *generator) vec(i int) reg.Register  { return sized(i, g.lanes()) }
func (g *generator) half(i int) reg.Register { return sized(i, g.lanes()/2) }

func (g *generator) zero(i int) { g.VXORPD(g.vec(i), g.vec(i), g.vec(i)) }

// maskTables prints the AVX2 masks for 0 to 4 lanes.
func (g *generator) maskTables() {
	table := func(name string, on, off op.Constant) op.Mem {
		m := g.StaticGlobal(name)
		g.DataAttributes(attr.RODATA | attr.NOPTR)
		for _, c := range []op.Constant{on, on, on, on, off, off, off, off} {
			g.AppendDatum(c)
		}
		return m
	}
	g.mask64 = table("mask64", op.U64(1<<64-1), op.U64(0))
	g.mask32 = table("mask32", op.U32(1<<32-1), op.U32(0))
}

// setMask makes masked loads and stores touch the first n lanes.
func (g *generator) setMask(n reg.Register) {
	t := g.GP64()
	if g.avx512 {
		g.MOVQ(op.U32(0xff), t)
		g.BZHIQ(n, t, t)
		g.KMOVB(t.As32(), reg.K1)
		return
	}
	back := g.clone(n)
	g.NEGQ(back)
	g.LEAQ(g.mask64, t)
	g.VMOVUPD(g.at(t, back, 1, f64), g.vec(mask64Register))
	g.LEAQ(g.mask32, t)
	g.VMOVUPS(g.at(t, back, 1, f32), g.half(mask32Register))
}

// load reads a vector as float64. Lanes outside the mask become zero.
func (g *generator) load(to int, from op.Mem, s storage, masked bool) {
	switch {
	case !masked && s == f64:
		g.VMOVUPD(from, g.vec(to))
	case !masked:
		g.VCVTPS2PD(from, g.vec(to))
	case g.avx512 && s == f64:
		g.VMOVUPD_Z(from, reg.K1, g.vec(to))
	case g.avx512:
		g.VCVTPS2PD_Z(from, reg.K1, g.vec(to))
	case s == f64:
		g.VMASKMOVPD(from, g.vec(mask64Register), g.vec(to))
	default:
		g.VMASKMOVPS(from, g.half(mask32Register), g.half(to))
		g.VCVTPS2PD(g.half(to), g.vec(to))
	}
}

// store writes a vector. Narrowing to float32 overwrites the register.
func (g *generator) store(to op.Mem, from int, s storage, masked bool) {
	r, move, maskMove, mask := g.vec(from), g.VMOVUPD, g.VMASKMOVPD, g.vec(mask64Register)
	if s == f32 {
		r, move, maskMove, mask = g.half(from), g.VMOVUPS, g.VMASKMOVPS, g.half(mask32Register)
		if g.avx512 {
			g.VCVTPD2PS(g.vec(from), r)
		} else {
			g.VCVTPD2PSY(g.vec(from), r)
		}
	}
	switch {
	case !masked:
		move(r, to)
	case g.avx512:
		move(r, reg.K1, to)
	default:
		maskMove(r, mask, to)
	}
}

// addProduct adds factor times a vector in memory to sum. It may overwrite spare.
func (g *generator) addProduct(sum, factor int, from op.Mem, s storage, masked bool, spare int) {
	if s == f64 && !masked {
		g.VFMADD231PD(from, g.vec(factor), g.vec(sum))
		return
	}
	g.load(spare, from, s, masked)
	g.VFMADD231PD(g.vec(spare), g.vec(factor), g.vec(sum))
}

// broadcast fills a vector with one value from memory.
func (g *generator) broadcast(to int, from op.Mem, s storage) {
	if s == f64 {
		g.VBROADCASTSD(from, g.vec(to))
		return
	}
	g.VBROADCASTSS(from, g.half(to))
	g.VCVTPS2PD(g.half(to), g.vec(to))
}

// address returns where an argument or a result lies in the frame.
func address(c gotypes.Component) op.Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func (g *generator) broadcastArg(to int, name string) { g.broadcast(to, address(g.Param(name)), f64) }

// foldToFour adds the upper half of an AVX-512 vector to its lower half.
func (g *generator) foldToFour(i, spare int) {
	if g.avx512 {
		g.VEXTRACTF64X4(op.Imm(1), g.vec(i), sized(spare, 4))
		g.VADDPD(sized(spare, 4), sized(i, 4), sized(i, 4))
	}
}
