package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// generator prints kernels in terms of vectors of float64, at one level at a time.
type generator struct {
	*build.Context
	avx512         bool
	labels         int
	mask64, mask32 op.Mem
}

// storage is the size in bytes of a value in memory.
type storage int

const (
	f32 storage = 4
	f64 storage = 8
)

// formats gives the storage of the operands that vary, in the order of their bits.
type formats []storage

var (
	either  = []formats{{f64}, {f32}}
	notBoth = []formats{{f64, f64}, {f32, f64}, {f64, f32}}
	anyPair = []formats{{f64, f64}, {f32, f64}, {f64, f32}, {f32, f32}}
)

// variants prints body for both levels and all formats, each behind a test of
// the first argument. Any other variant traps.
func (g *generator) variants(all []formats, body func(formats)) {
	variant := g.arg("variant")
	for _, f := range all {
		for _, level := range []int{1, 0} {
			code := level
			for i, s := range f {
				if s == f32 {
					code |= 2 << i
				}
			}
			g.avx512 = level == 1
			g.Commentf("%d lanes, operand bytes %v", g.lanes(), f)
			next := g.label("variant")
			g.CMPQ(variant, op.Imm(uint64(code)))
			g.JNE(next)
			body(f)
			g.VZEROUPPER()
			g.RET()
			g.mark(next)
		}
	}
	g.UD2()
	g.RET()
}

func (g *generator) label(purpose string) op.LabelRef {
	g.labels++
	return op.LabelRef(fmt.Sprintf("%s%d", purpose, g.labels))
}

func (g *generator) mark(l op.LabelRef) { g.Label(string(l)) }

// arg loads an integer or pointer argument into a new register.
func (g *generator) arg(name string) reg.Register { return g.Load(g.Param(name), g.GP64()) }

// stride loads a distance in elements, and returns it in bytes.
func (g *generator) stride(name string, s storage) reg.Register {
	r := g.arg(name)
	g.SHLQ(op.Imm(uint64(s/4+1)), r)
	return r
}

func (g *generator) clone(from reg.Register) reg.Register {
	r := g.GP64()
	g.MOVQ(from, r)
	return r
}

func (g *generator) counter() reg.Register {
	r := g.GP64()
	g.MOVQ(op.U32(0), r)
	return r
}

func (g *generator) advance(r reg.Register, by int) { g.ADDQ(op.U32(by), r) }

// while repeats body as long as left is at least step, taking step off each time.
func (g *generator) while(left reg.Register, step int, body func()) {
	top, end := g.label("loop"), g.label("end")
	g.CMPQ(left, op.U32(step))
	g.JL(end)
	g.mark(top)
	body()
	g.SUBQ(op.U32(step), left)
	g.CMPQ(left, op.U32(step))
	g.JGE(top)
	g.mark(end)
}

// ifAtLeast runs body if r is at least bound.
func (g *generator) ifAtLeast(r reg.Register, bound int, body func()) {
	end := g.label("skip")
	g.CMPQ(r, op.U32(bound))
	g.JL(end)
	body()
	g.mark(end)
}

// sweep covers left elements: unroll vectors at a time, then one at a time, and
// last a masked one. The body gets the element index and the vector's number.
func (g *generator) sweep(left reg.Register, unroll int, body func(i reg.Register, v int, masked bool)) {
	i := g.counter()
	for _, count := range []int{unroll, 1}[:min(unroll, 2)] {
		g.while(left, count*g.lanes(), func() {
			for v := range count {
				body(i, v, false)
			}
			g.advance(i, count*g.lanes())
		})
	}
	g.ifAtLeast(left, 1, func() {
		g.setMask(left)
		body(i, 0, true)
	})
}

// byVectors branches on how many vectors, up to most, hold n elements, with the
// mask set for the last of them. It overwrites n.
func (g *generator) byVectors(n reg.Register, most int, body func(vectors int)) {
	end := g.label("done")
	for vectors := most; vectors > 0; vectors-- {
		full := (vectors - 1) * g.lanes()
		g.ifAtLeast(n, full+1, func() {
			g.SUBQ(op.U32(full), n)
			g.setMask(n)
			body(vectors)
			g.JMP(end)
		})
	}
	g.mark(end)
}

// at addresses vector v after element i of an array.
func (g *generator) at(base, i reg.Register, v int, s storage) op.Mem {
	m := op.Mem{Base: base, Disp: v * g.lanes() * int(s)}
	if i != nil {
		m.Index, m.Scale = i, uint8(s)
	}
	return m
}
