package neon

import "github.com/proxgen/proxgen/gen/simd/a64"

// The registers that hold a run's pace, a constant, and its factor.
const reach, frequency, keep, radius, tiny, factor a64.V = 24, 25, 26, 27, 28, 29

// run is one of a list of runs: where it starts in x, in bytes, its length, its copies, its argument, z as it saw it, and its factor.
type run struct{ first, length, copies, v, seen, factor a64.R }

// eachRun prints a loop over the list. A run that does not exist traps.
func (g *generator) eachRun(body func(run)) {
	g.broadcastArg(tiny, "tiny")
	list, held, factors, length, stride := g.arg("list"), g.arg("held"), g.arg("factors"), g.arg("length"), g.arg("stride")
	missing := g.label("missing")
	g.while(g.arg("count"), 1, func() {
		block, r := g.register(), run{g.register(), g.arg("size"), g.arg("copies"), g.clone(held.String()), g.register(), factors}
		g.Line("MOVW.P 4(%v), %v", list, block)
		g.Line("CMP %v, %v", g.arg("runs"), block)
		g.Line("BHS %s", missing)
		g.Line("ADD %v<<3, %v, %v", length, held, r.seen)
		g.Line("ADD %v<<4, %v", length, held)
		g.Line("MUL %v, %v, %v", stride, block, r.first)
		g.Line("SUB %v, %v", r.first, r.length)
		g.Line("CMP %v, %v", length, r.length)
		g.Line("CSEL GT, %v, %v, %[2]v", length, r.length)
		g.Line("LSL $3, %v", r.first)
		g.scope(func() {
			pace := g.arg("paces")
			g.Line("ADD %v<<5, %v", block, pace)
			g.Line("VLD4R (%v), [%v.D2, %v.D2, %v.D2, %v.D2]", pace, reach, frequency, keep, radius)
		})
		g.Line("MUL %v, %v", length, block)
		g.Line("ADD %v<<3, %v", block, r.copies)
		g.scope(func() { body(r) })
		g.Line("ADD $%d, %v", f64, factors)
	})
	g.Line("RET")
	g.Label(missing)
	g.Line("UNDEF")
	g.Line("RET")
}

// within returns the start of a run in one of the arguments that are like x.
func (g *generator) within(r run, name string) a64.R {
	base := g.arg(name)
	g.Line("ADD %v, %v", r.first, base)
	return base
}

func (g *generator) eachPiece(r run, body func(elements int)) {
	g.sweep(g.clone(r.length.String()), []int{longRun, 2, 1}, body)
}

// peek is load, but leaves base where it is.
func (g *generator) peek(first a64.V, elements int, base a64.R) {
	g.Load(a64.Run{First: first, Elements: elements, Size: f64, Base: base})
}

// each applies op to two rows of registers, into the second. A first operand from reach on is one register.
func (g *generator) each(op a64.Op, elements int, m, n a64.V) {
	for i := range registers(elements) {
		if m < reach {
			g.Vector(op, m+i, n+i, n+i)
		} else {
			g.Vector(op, m, n+i, n+i)
		}
	}
}

func (g *generator) proposeRuns() {
	const v, other, squares a64.V = 0, a64.MostInRow, 2 * a64.MostInRow
	g.eachRun(func(r run) {
		g.Zero(squares)
		z, kick, mean := g.within(r, "z"), g.within(r, "kick"), g.within(r, "mean")
		g.eachPiece(r, func(elements int) {
			g.load(v, elements, f64, z)
			g.store(v, elements, f64, r.seen)
			g.each(a64.FADD, elements, v, v)
			for _, base := range []a64.R{r.copies, kick} {
				g.load(other, elements, f64, base)
				g.each(a64.FSUB, elements, other, v)
			}
			g.load(other, elements, f64, mean)
			for i := range registers(elements) {
				g.Vector(a64.FMLS, reach, other+i, v+i)
				g.Vector(a64.FMLA, v+i, v+i, squares)
			}
			g.store(v, elements, f64, r.v)
		})
		g.Vector(a64.FADDP, squares, squares, squares)
		g.Vector(a64.FSQRT, squares, squares)
		g.Vector(a64.FMUL, keep, squares, factor)
		g.Vector(a64.FSUB, radius, factor, factor)
		g.Zero(other)
		g.Vector(a64.FMAX, other, factor, factor)
		g.Vector(a64.FADD, tiny, squares, squares)
		g.Vector(a64.FDIV, squares, factor, factor)
		g.Line("FMOVD %s, (%v)", factor.F(), r.factor)
	})
}

func (g *generator) moveRuns() {
	const move, sum, share a64.V = 0, a64.MostInRow, 2 * a64.MostInRow
	g.eachRun(func(r run) {
		z, spread := g.within(r, "z"), g.within(r, "spread")
		g.Line("VLD1R (%v), [%v.D2]", r.factor, factor)
		g.eachPiece(r, func(elements int) {
			advance := func(state a64.R, by a64.V) {
				g.peek(sum, elements, state)
				g.each(a64.FADD, elements, by, sum)
				g.each(a64.FADD, elements, tiny, sum)
				g.each(a64.FSUB, elements, tiny, sum)
				g.store(sum, elements, f64, state)
			}
			g.load(move, elements, f64, r.v)
			g.load(sum, elements, f64, r.seen)
			g.each(a64.FMUL, elements, factor, move)
			g.each(a64.FSUB, elements, sum, move)
			g.load(share, elements, f64, spread)
			g.each(a64.FMUL, elements, frequency, share)
			g.each(a64.FMUL, elements, move, share)
			advance(r.copies, move)
			advance(z, share)
		})
	})
}
