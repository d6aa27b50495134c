package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sparse kernels move single elements, and work on pairs of them at both
// levels: gather and scatter instructions measured slower.

// entry is one or two stored entries of a sparse vector.
type entry struct {
	pair    int            // which of a round's pairs this is
	value   reg.Register   // their values
	element []reg.Register // their places in the dense vector
}

const pairsInRound = 4

// eachEntry goes through index and val, in pairs while it can.
func (g *generator) eachEntry(s storage, body func(entry)) {
	index, val, left, i := g.arg("index"), g.arg("val"), g.arg("n"), g.counter()
	value := sized(2*pairsInRound, 2)
	take := func(pair, count int) {
		e := entry{pair: pair, value: value}
		for k := range count {
			e.element = append(e.element, g.GP64())
			g.MOVLQSX(op.Mem{Base: index, Index: i, Scale: 4, Disp: 4 * (2*pair + k)}, e.element[k])
		}
		from := op.Mem{Base: val, Index: i, Scale: uint8(s), Disp: 2 * pair * int(s)}
		switch {
		case count == 2 && s == f64:
			g.VMOVUPD(from, value)
		case count == 2:
			g.VCVTPS2PD(from, value)
		case s == f64:
			g.VMOVSD(from, value)
		default:
			g.VMOVSS(from, value)
			g.VCVTPS2PD(value, value)
		}
		body(e)
	}
	g.while(left, 2*pairsInRound, func() {
		for pair := range pairsInRound {
			take(pair, 2)
		}
		g.advance(i, 2*pairsInRound)
	})
	g.while(left, 1, func() {
		take(0, 1)
		g.advance(i, 1)
	})
}

// pick loads the elements of a dense vector that e names.
func (g *generator) pick(e entry, dense, to reg.Register) {
	g.VMOVSD(op.Mem{Base: dense, Index: e.element[0], Scale: 8}, to)
	if len(e.element) == 2 {
		g.VMOVHPD(op.Mem{Base: dense, Index: e.element[1], Scale: 8}, to, to)
	}
}

// sums zeroes one sum for each pair of a round, and returns the function that totals them as the result.
func (g *generator) sums() (total func()) {
	for pair := range pairsInRound {
		g.VXORPD(sized(pair, 2), sized(pair, 2), sized(pair, 2))
	}
	return func() {
		g.VADDPD(reg.X1, reg.X0, reg.X0)
		g.VADDPD(reg.X3, reg.X2, reg.X2)
		g.VADDPD(reg.X2, reg.X0, reg.X0)
		g.VHADDPD(reg.X0, reg.X0, reg.X0)
		g.VMOVSD(reg.X0, address(g.ReturnIndex(0)))
	}
}

func (g *generator) risingDot() {
	g.declare("risingDotAsm", "func(variant int, index *int32, val, x *byte, n int) float64",
		"returns the sum of val[k] x[index[k]]. Formats: val.")
	g.variants(either, func(f formats) {
		x, total := g.arg("x"), g.sums()
		g.eachEntry(f[0], func(e entry) {
			g.pick(e, x, reg.X4)
			g.VFMADD231PD(e.value, reg.X4, sized(e.pair, 2))
		})
		total()
	})
}

func (g *generator) risingAxpy() {
	g.declare("risingAxpyAsm", "func(variant int, index *int32, val, dst *byte, n int, alpha float64)",
		"adds alpha val[k] to dst[index[k]]. Formats: val.")
	g.variants(either, func(f formats) {
		dst := g.arg("dst")
		g.VMOVDDUP(address(g.Param("alpha")), reg.X0)
		g.eachEntry(f[0], func(e entry) {
			g.pick(e, dst, reg.X4)
			g.VFMADD231PD(e.value, reg.X0, reg.X4)
			g.VMOVSD(reg.X4, op.Mem{Base: dst, Index: e.element[0], Scale: 8})
			if len(e.element) == 2 {
				g.VMOVHPD(reg.X4, op.Mem{Base: dst, Index: e.element[1], Scale: 8})
			}
		})
	})
}
