package neon

import "github.com/proxgen/proxgen/gen/simd/a64"

func (g *generator) mulVec() {
	g.broadcastArg(alpha, "alpha")
	g.variants(1, func(size []int) {
		const height = 4
		const chains, xs, entries a64.V = a64.MostInRow, 16, 20 // each row has so many chains of sums
		dst, a, stride := g.arg("dst"), g.arg("a"), g.stride("stride", size[0])
		g.while(g.arg("rows"), height, func() {
			var rows [height]a64.R
			for r := range rows {
				rows[r] = g.clone(a.String())
				g.Line("ADD %v, %v", stride, a)
			}
			g.zero(0, height*chains)
			x := g.arg("x")
			g.sweep(g.arg("cols"), []int{longRun, 2, 1}, func(elements int) {
				g.load(xs, elements, f64, x)
				for r, row := range rows {
					g.load(entries, elements, size[0], row)
					for i := range registers(elements) {
						g.Vector(a64.FMLA, xs+i, entries+i, a64.V(r)*chains+i)
					}
				}
			})
			for r := range a64.V(height) {
				g.addUp(r*chains, chains)
			}
			g.Load(a64.Run{First: entries, Elements: height, Size: f64, Base: dst})
			for i := range registers(height) {
				upper, lower := 2*i*chains, (2*i+1)*chains
				g.Vector(a64.FADDP, lower, upper, upper)
				g.Vector(a64.FMLA, alpha, upper, entries+i)
			}
			g.store(entries, height, f64, dst)
		})
	})
}

// coefficient is the register whose lane 0 multiplies a listed row.
const coefficient a64.V = 31

// eachListedRow loads every coefficient in turn, and gives body the start of the
// row of a that is listed with it.
func (g *generator) eachListedRow(a, stride a64.R, size int, body func(row a64.R)) {
	index, values, row := g.arg("index"), g.arg("coefficients"), g.register()
	g.while(g.arg("count"), 1, func() {
		g.Line("MOVW.P 4(%v), %v", index, row)
		g.Line("MADD %v, %v, %v, %v", stride, a, row, row)
		g.load(coefficient, 1, size, values)
		body(row)
	})
}

func (g *generator) combine() {
	g.variants(2, func(size []int) {
		const entries a64.V = 16 // those below hold a strip of dst
		dst, a, stride := g.arg("dst"), g.arg("a"), g.stride("stride", size[0])
		g.sweep(g.arg("n"), []int{32, 16, 8, 4, 2, 1}, func(elements int) {
			g.load(0, elements, f64, g.clone(dst.String()))
			g.eachListedRow(a, stride, size[1], func(row a64.R) {
				runs(0, elements, size[0], row, func(run a64.Run) {
					sums := run.First
					run.First = entries
					g.Load(run)
					for i := range registers(run.Elements) {
						g.Vector(a64.FMLA0, coefficient, entries+i, sums+i)
					}
				})
			})
			g.store(0, elements, f64, dst)
			g.Line("ADD $%d, %v", elements*size[0], a)
		})
	})
}

func (g *generator) spread() {
	g.variants(1, func(size []int) {
		const xs, sums a64.V = 0, a64.MostInRow
		dst, x, stride := g.arg("dst"), g.arg("x"), g.stride("n", f64)
		g.sweep(g.arg("n"), []int{longRun, 4, 2, 1}, func(elements int) {
			g.load(xs, elements, f64, x)
			g.eachListedRow(dst, stride, size[0], func(row a64.R) {
				run := a64.Run{First: sums, Elements: elements, Size: f64, Base: row}
				g.Load(run)
				for i := range registers(elements) {
					g.Vector(a64.FMLA0, coefficient, xs+i, sums+i)
				}
				g.Store(run)
			})
			g.Line("ADD $%d, %v", elements*f64, dst)
		})
	})
}
