package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile is as tall as a vector is long, and up to tileVectors wide. Its sums
// then fill three quarters of the registers at either level.
const (
	tileVectors = 3
	panelWidth  = 24
)

func (g *generator) tile() {
	g.declare("tileAsm", "func(variant int, c, a, b *byte, cStride, down, right, bStride, m, n, k int, alpha float64, ahead uintptr)",
		"adds alpha A B to a tile of C, and prefetches k cache lines from ahead. Formats: a.")
	savedMask := g.AllocLocal(32)
	g.variants(either, func(f formats) {
		// At AVX2 every register is taken, and the mask has to be reloaded
		// at each step. A full tile does without.
		n, partial, end := g.arg("n"), g.label("partial"), g.label("done")
		g.CMPQ(n, op.U32(tileVectors*g.lanes()))
		g.JL(partial)
		g.tileOf(tileVectors, false, f[0], savedMask)
		g.JMP(end)
		g.mark(partial)
		g.byVectors(n, tileVectors, func(vectors int) {
			if !g.avx512 {
				g.VMOVUPD(g.vec(mask64Register), savedMask)
			}
			g.tileOf(vectors, true, f[0], savedMask)
		})
		g.mark(end)
	})
}

func (g *generator) tileOf(vectors int, masked bool, s storage, savedMask op.Mem) {
	height := g.lanes()
	sum := func(r, v int) int { return r*tileVectors + v }
	bs, entry := height*tileVectors, (height+1)*tileVectors
	isMasked := func(v int) bool { return masked && v == vectors-1 }
	restoreMask := func() {
		if masked && !g.avx512 {
			g.VMOVUPD(savedMask, g.vec(mask64Register))
		}
	}

	// Rows past the last repeat it, and are not stored.
	c, cStride, m, down := g.arg("c"), g.stride("cStride", f64), g.arg("m"), g.stride("down", s)
	rows := []reg.Register{g.arg("a")}
	for r := range height {
		for v := range vectors {
			g.zero(sum(r, v))
			g.PREFETCHT0(g.at(c, nil, v, f64))
		}
		g.ADDQ(cStride, c)
		if r > 0 {
			row := g.GP64()
			g.LEAQ(op.Mem{Base: rows[r-1], Index: down, Scale: 1}, row)
			g.CMPQ(m, op.U32(r))
			g.CMOVQLE(rows[r-1], row)
			rows = append(rows, row)
		}
	}

	b, bStride, right, offset := g.arg("b"), g.stride("bStride", f64), g.stride("right", s), g.counter()
	ahead := g.arg("ahead")
	g.while(g.arg("k"), 1, func() {
		g.PREFETCHT1(op.Mem{Base: ahead})
		g.advance(ahead, 64)
		restoreMask()
		for v := range vectors {
			g.load(bs+v, g.at(b, nil, v, f64), f64, isMasked(v))
		}
		for r, row := range rows {
			g.broadcast(entry, op.Mem{Base: row, Index: offset, Scale: 1}, s)
			for v := range vectors {
				g.VFMADD231PD(g.vec(bs+v), g.vec(entry), g.vec(sum(r, v)))
			}
		}
		g.ADDQ(bStride, b)
		g.ADDQ(right, offset)
	})

	factor, old := bs, bs+1
	c, cStride, m = g.arg("c"), g.stride("cStride", f64), g.arg("m")
	g.broadcastArg(factor, "alpha")
	restoreMask()
	// All loads come first: one that followed a masked store nearby would stall.
	for _, storing := range []bool{false, true} {
		row, next := g.clone(c), g.label("rows")
		for r := range height {
			g.CMPQ(m, op.U32(r))
			g.JLE(next)
			for v := range vectors {
				if storing {
					g.store(g.at(row, nil, v, f64), sum(r, v), f64, isMasked(v))
					continue
				}
				g.load(old, g.at(row, nil, v, f64), f64, isMasked(v))
				g.VFMADD213PD(g.vec(old), g.vec(factor), g.vec(sum(r, v)))
			}
			g.ADDQ(cStride, row)
		}
		g.mark(next)
	}
}

func (g *generator) pack() {
	g.declare("packAsm", "func(variant int, dst, a, center, scale *byte, panelSize, stride, centerStep, scaleStep, rows, cols int)",
		"copies scale[i] (a[i,j] - center[j]) into panels of 24 columns. A step of 0 repeats. Formats: a.")
	g.variants(either, func(f formats) {
		const value, mean, factor = 0, 1, 2
		dst, a, scale := g.arg("dst"), g.arg("a"), g.arg("scale")
		panelSize, centerStep := g.stride("panelSize", f64), g.stride("centerStep", f64)
		g.while(g.arg("rows"), 1, func() {
			to, from, center, left := g.clone(dst), g.clone(a), g.arg("center"), g.arg("cols")
			g.broadcast(factor, op.Mem{Base: scale}, f64)
			move := func(i reg.Register, v int, masked bool) {
				g.load(value, g.at(from, i, v, f[0]), f[0], masked)
				g.load(mean, g.at(center, i, v, f64), f64, masked)
				g.VSUBPD(g.vec(mean), g.vec(value), g.vec(value))
				g.VMULPD(g.vec(factor), g.vec(value), g.vec(value))
				g.store(g.at(to, i, v, f64), value, f64, masked)
			}
			g.while(left, panelWidth, func() {
				for v := range panelWidth / g.lanes() {
					move(nil, v, false)
				}
				g.ADDQ(panelSize, to)
				g.ADDQ(centerStep, center)
				g.advance(from, panelWidth*int(f[0]))
			})
			g.sweep(left, 1, move)
			g.advance(dst, panelWidth*8)
			g.ADDQ(g.stride("stride", f[0]), a)
			g.ADDQ(g.stride("scaleStep", f64), scale)
		})
	})
}

// transpose works on 4 x 4 blocks at both levels: memory is its limit.
func (g *generator) transpose() {
	g.declare("transposeAsm", "func(variant int, dst, a *byte, dstStride, stride, rows int)",
		"turns 4 columns of a, over a multiple of 4 rows, into rows of dst. Formats: dst, a.")
	g.variants(anyPair, func(f formats) {
		g.avx512 = false
		dst, a := g.arg("dst"), g.arg("a")
		dstStride, stride := g.stride("dstStride", f[0]), g.stride("stride", f[1])
		g.while(g.arg("rows"), 4, func() {
			for r := range 4 {
				g.load(r, op.Mem{Base: a}, f[1], false)
				g.ADDQ(stride, a)
			}
			for r := 0; r < 4; r += 2 {
				g.VUNPCKLPD(g.vec(r+1), g.vec(r), g.vec(4+r))
				g.VUNPCKHPD(g.vec(r+1), g.vec(r), g.vec(5+r))
			}
			to := g.clone(dst)
			for r, halves := range []uint64{0x20, 0x20, 0x31, 0x31} {
				g.VPERM2F128(op.Imm(halves), g.vec(6+r%2), g.vec(4+r%2), g.vec(r))
				g.store(op.Mem{Base: to}, r, f[0], false)
				g.ADDQ(dstStride, to)
			}
			g.advance(dst, 4*int(f[0]))
		})
	})
}
