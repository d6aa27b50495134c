package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (g *generator) mulVec() {
	g.declare("mulVecAsm", "func(variant int, dst, a, x *byte, stride, rows, cols int, alpha float64)",
		"adds alpha A x to dst, for a multiple of 4 rows. Formats: a.")
	g.variants(either, func(f formats) {
		const height, xs, spare, factor = 4, 4, 5, 6
		dst, x, stride := g.arg("dst"), g.arg("x"), g.stride("stride", f[0])
		row := [height]reg.Register{g.arg("a"), g.GP64(), g.GP64(), g.GP64()}
		g.broadcastArg(factor, "alpha")
		g.while(g.arg("rows"), height, func() {
			for r := range height {
				g.zero(r)
				if r > 0 {
					g.LEAQ(op.Mem{Base: row[r-1], Index: stride, Scale: 1}, row[r])
				}
			}
			g.sweep(g.arg("cols"), 2, func(i reg.Register, v int, masked bool) {
				g.load(xs, g.at(x, i, v, f64), f64, masked)
				for r := range height {
					g.prefetchAhead(g.at(row[r], i, v, f[0]))
					g.addProduct(r, xs, g.at(row[r], i, v, f[0]), f[0], masked, spare)
				}
			})
			for r := range height {
				g.foldToFour(r, spare)
			}
			g.VHADDPD(reg.Y1, reg.Y0, reg.Y0)
			g.VHADDPD(reg.Y3, reg.Y2, reg.Y2)
			g.VPERM2F128(op.Imm(0x21), reg.Y2, reg.Y0, reg.Y1)
			g.VBLENDPD(op.Imm(0b1100), reg.Y2, reg.Y0, reg.Y0)
			g.VADDPD(reg.Y1, reg.Y0, reg.Y0)
			g.VFMADD213PD(op.Mem{Base: dst}, sized(factor, 4), reg.Y0)
			g.VMOVUPD(reg.Y0, op.Mem{Base: dst})
			g.advance(dst, height*8)
			g.LEAQ(op.Mem{Base: row[0], Index: stride, Scale: height}, row[0])
		})
	})
}

// prefetchAhead requests the line one page after m, once for each line.
func (g *generator) prefetchAhead(m op.Mem) {
	if m.Disp%64 == 0 {
		g.PREFETCHT0(m.Offset(4096))
	}
}

// eachListedRow broadcasts every coefficient in turn, and gives body the start
// of the row of a that is listed with it.
func (g *generator) eachListedRow(a, stride reg.Register, coefficient int, s storage, body func(row reg.Register)) {
	index, values, row := g.arg("index"), g.arg("coefficients"), g.GP64()
	g.while(g.arg("count"), 1, func() {
		g.MOVLQSX(op.Mem{Base: index}, row)
		g.IMULQ(stride, row)
		g.ADDQ(a, row)
		g.broadcast(coefficient, op.Mem{Base: values}, s)
		body(row)
		g.advance(index, 4)
		g.advance(values, int(s))
	})
}

func (g *generator) combine() {
	// A few long rows come from memory twice as fast if they are read side by side, two lines at a time.
	const fewRows, longRow, twoLines = 8, 129, 16
	g.declare("combineAsm", "func(variant int, dst, a *byte, stride, n int, index *int32, coefficients *byte, count int)",
		"adds a combination of listed rows of a to dst. Formats: a, coefficients.")
	g.variants(notBoth, func(f formats) {
		most := 2 * g.lanes() // half of the registers
		coefficient, spare := most, most+1
		dst, a, stride, n := g.arg("dst"), g.arg("a"), g.stride("stride", f[0]), g.arg("n")
		strip := func(vectors int, masked, sideBySide bool) {
			for v := range vectors {
				g.load(v, g.at(dst, nil, v, f64), f64, masked && v == vectors-1)
			}
			g.eachListedRow(a, stride, coefficient, f[1], func(row reg.Register) {
				for v := range vectors {
					if m := g.at(row, nil, v, f[0]); !sideBySide {
						g.prefetchAhead(m)
					} else if m.Disp%64 == 0 {
						g.PREFETCHT1(m.Idx(stride, fewRows)) // for the next call
					}
					g.addProduct(v, coefficient, g.at(row, nil, v, f[0]), f[0], masked && v == vectors-1, spare)
				}
			})
			for v := range vectors {
				g.store(g.at(dst, nil, v, f64), v, f64, masked && v == vectors-1)
			}
		}
		strips := func(vectors int, sideBySide bool) {
			g.while(n, vectors*g.lanes(), func() {
				strip(vectors, false, sideBySide)
				g.advance(dst, vectors*g.lanes()*8)
				g.advance(a, vectors*g.lanes()*int(f[0]))
			})
		}

		many := g.label("many")
		g.CMPQ(g.arg("count"), op.U32(fewRows))
		g.JG(many)
		g.ifAtLeast(n, longRow, func() { strips(twoLines/g.lanes(), true) })
		g.mark(many)
		strips(most, false)
		g.byVectors(n, most, func(vectors int) { strip(vectors, true, false) })
	})
}

// spread cuts its rows into exact pieces, because a load that follows a masked
// store to a neighbouring row would have to wait for it.
func (g *generator) spread() {
	g.declare("spreadAsm", "func(variant int, dst, x *byte, n int, index *int32, coefficients *byte, count int)",
		"adds multiples of x to listed rows of dst, each n long. Formats: coefficients.")
	g.variants(either, func(f formats) {
		const xs, coefficient = 0, 1
		dst, x, n, stride := g.arg("dst"), g.arg("x"), g.arg("n"), g.stride("n", f64)
		for lanes := g.lanes(); lanes > 0; lanes /= 2 {
			move, multiplyAdd := g.VMOVUPD, g.VFMADD213PD
			if lanes == 1 {
				move, multiplyAdd = g.VMOVSD, g.VFMADD213SD
			}
			g.while(n, lanes, func() {
				move(op.Mem{Base: x}, sized(xs, lanes))
				g.eachListedRow(dst, stride, coefficient, f[0], func(row reg.Register) {
					multiplyAdd(op.Mem{Base: row}, sized(xs, lanes), sized(coefficient, lanes))
					move(sized(coefficient, lanes), op.Mem{Base: row})
				})
				g.advance(x, lanes*8)
				g.advance(dst, lanes*8)
			})
		}
	})
}
