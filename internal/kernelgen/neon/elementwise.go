package neon

import "github.com/proxgen/proxgen/gen/simd/a64"

func (g *generator) dot() {
	g.variants(2, func(size []int) {
		// Eight chains of sums keep up with three loads a cycle, at four cycles a sum.
		const sums, left, right a64.V = 8, 8, 16
		a, x := g.arg("a"), g.arg("x")
		g.zero(0, sums)
		g.sweep(g.arg("n"), []int{2 * longRun, 4, 1}, func(elements int) {
			g.load(left, elements, size[0], a)
			g.load(right, elements, size[1], x)
			for i := range registers(elements) {
				g.Vector(a64.FMLA, left+i, right+i, i)
			}
		})
		g.addUp(0, sums)
		g.Vector(a64.FADDP, 0, 0, 0)
		g.setResult(0)
	})
}

// alpha is the register of the element-wise kernels' factor.
const alpha a64.V = 31

// elementwise stores in dst what compute makes of each vector of a. If it adds, result starts as dst.
func (g *generator) elementwise(dstSize, size int, adds bool, compute func(operand, result a64.V)) {
	const results, operands a64.V = 0, a64.MostInRow
	dst, a := g.arg("dst"), g.arg("a")
	g.sweep(g.arg("n"), []int{longRun, 2, 1}, func(elements int) {
		g.load(operands, elements, size, a)
		if adds {
			g.Load(a64.Run{First: results, Elements: elements, Size: dstSize, Base: dst})
		}
		for i := range registers(elements) {
			compute(operands+i, results+i)
		}
		g.store(results, elements, dstSize, dst)
	})
}

func (g *generator) axpy() {
	g.broadcastArg(alpha, "alpha")
	g.variants(2, func(size []int) {
		g.elementwise(size[0], size[1], true, func(operand, result a64.V) { g.Vector(a64.FMLA, alpha, operand, result) })
	})
}

func (g *generator) addSquares() {
	g.variants(1, func(size []int) {
		g.elementwise(f64, size[0], true, func(operand, result a64.V) { g.Vector(a64.FMLA, operand, operand, result) })
	})
}

func (g *generator) scale() {
	g.broadcastArg(alpha, "alpha")
	g.variants(2, func(size []int) {
		g.elementwise(size[0], size[1], false, func(operand, result a64.V) { g.Vector(a64.FMUL, alpha, operand, result) })
	})
}

// cacheLine is the size of the shortest cache lines in use, in bytes.
const cacheLine = 64

func (g *generator) prefetch() {
	p, left := g.arg("p"), g.arg("size")
	g.Line("ADD %v, %v", p, left)
	g.Line("AND $%d, %v", -cacheLine, p)
	g.Line("SUB %v, %v", p, left)
	g.Line("ADD $%d, %v", cacheLine-1, left)
	g.while(left, cacheLine, func() {
		g.Line("PRFM (%v), PLDL1KEEP", p)
		g.Line("ADD $%d, %v", cacheLine, p)
	})
	g.Line("RET")
}
