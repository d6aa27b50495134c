package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (g *generator) dot() {
	g.declare("dotAsm", "func(variant int, a, x *byte, n int) float64", "returns a'x. Formats: a, x.")
	g.variants(anyPair, func(f formats) {
		const sums, left, right = 4, 4, 5
		a, x := g.arg("a"), g.arg("x")
		for v := range sums {
			g.zero(v)
		}
		g.sweep(g.arg("n"), sums, func(i reg.Register, v int, masked bool) {
			g.load(left, g.at(a, i, v, f[0]), f[0], masked)
			g.addProduct(v, left, g.at(x, i, v, f[1]), f[1], masked, right)
		})
		g.VADDPD(g.vec(1), g.vec(0), g.vec(0))
		g.VADDPD(g.vec(3), g.vec(2), g.vec(2))
		g.VADDPD(g.vec(2), g.vec(0), g.vec(0))
		g.foldToFour(0, 1)
		g.VEXTRACTF128(op.Imm(1), reg.Y0, reg.X1)
		g.VADDPD(reg.X1, reg.X0, reg.X0)
		g.VUNPCKHPD(reg.X0, reg.X0, reg.X1)
		g.VADDSD(reg.X1, reg.X0, reg.X0)
		g.VMOVSD(reg.X0, address(g.ReturnIndex(0)))
	})
}

// Registers of the element-wise kernels.
const (
	result = iota
	operand
	alpha
)

// elementwise loads each vector of a into operand, lets compute fill result
// given the address in dst, and stores it there.
func (g *generator) elementwise(d, s storage, compute func(dst op.Mem, masked bool)) {
	dst, a := g.arg("dst"), g.arg("a")
	g.sweep(g.arg("n"), 4, func(i reg.Register, v int, masked bool) {
		g.load(operand, g.at(a, i, v, s), s, masked)
		compute(g.at(dst, i, v, d), masked)
		g.store(g.at(dst, i, v, d), result, d, masked)
	})
}

func (g *generator) axpy() {
	g.declare("axpyAsm", "func(variant int, dst, a *byte, n int, alpha float64)", "adds alpha a to dst. Formats: dst, a.")
	g.variants(anyPair, func(f formats) {
		g.broadcastArg(alpha, "alpha")
		g.elementwise(f[0], f[1], func(dst op.Mem, masked bool) {
			g.load(result, dst, f[0], masked)
			g.VFMADD231PD(g.vec(operand), g.vec(alpha), g.vec(result))
		})
	})
}

func (g *generator) addSquares() {
	g.declare("addSquaresAsm", "func(variant int, dst, a *byte, n int)", "adds the squares of a to dst. Formats: a.")
	g.variants(either, func(f formats) {
		g.elementwise(f64, f[0], func(dst op.Mem, masked bool) {
			g.load(result, dst, f64, masked)
			g.VFMADD231PD(g.vec(operand), g.vec(operand), g.vec(result))
		})
	})
}

func (g *generator) scale() {
	g.declare("scaleAsm", "func(variant int, dst, a *byte, n int, alpha float64)", "sets dst = alpha a. Formats: dst, a.")
	g.variants(anyPair, func(f formats) {
		g.broadcastArg(alpha, "alpha")
		g.elementwise(f[0], f[1], func(op.Mem, bool) { g.VMULPD(g.vec(operand), g.vec(alpha), g.vec(result)) })
	})
}

func (g *generator) prefetch() {
	g.declare("prefetchAsm", "func(p *byte, size int)", "requests the cache lines of size bytes at p.")
	p, left := g.arg("p"), g.arg("size")
	g.ADDQ(p, left)
	g.ANDQ(op.I8(-64), p)
	g.SUBQ(p, left)
	g.advance(left, 63)
	g.while(left, 64, func() {
		g.PREFETCHT0(op.Mem{Base: p})
		g.advance(p, 64)
	})
	g.RET()
}
