package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels go through a list of short runs. A run is covered exactly, by ever
// narrower vectors: a masked access would fetch the cache line beyond its end.

const runsArguments = "list *int32, count, runs, size, length, stride int, paces, z, copies, held, factors"

// run is one of the list. Its pointers are moved back, so that one index serves them and z.
type run struct {
	j, length       reg.Register
	copies, v, seen reg.Register
	pace            op.Mem // reach, frequency, keep, radius
	place           reg.Register
}

// eachRun prints a loop over the list. A run that does not exist traps.
func (g *generator) eachRun(body func(run)) {
	arg := func(name string) op.Mem { return address(g.Param(name)) }
	list, held, place, top := g.arg("list"), g.arg("held"), g.counter(), g.label("run")
	g.mark(top)
	pace, missing, done := g.GP64(), g.label("missing"), g.label("done")
	g.MOVLQSX(op.Mem{Base: list, Index: place, Scale: 4}, pace)
	g.CMPQ(pace, arg("runs"))
	g.JCC(missing)

	j, copies := g.clone(pace), g.clone(pace)
	g.IMULQ(arg("stride"), j)
	g.IMULQ(arg("length"), copies)
	g.SUBQ(j, copies)
	g.SHLQ(op.Imm(3), copies)
	g.ADDQ(arg("copies"), copies)
	g.SHLQ(op.Imm(5), pace)
	g.ADDQ(arg("paces"), pace)

	v, seen, length := g.clone(j), g.GP64(), g.arg("length")
	g.NEGQ(v)
	g.LEAQ(g.at(held, v, 0, f64), v)
	g.LEAQ(g.at(v, length, 0, f64), seen)
	g.LEAQ(g.at(held, length, 0, f64), held)
	g.LEAQ(g.at(held, length, 0, f64), held)
	g.ADDQ(j, length)
	g.CMPQ(length, arg("size"))
	g.CMOVQGT(arg("size"), length)
	g.SUBQ(j, length)

	body(run{j, length, copies, v, seen, op.Mem{Base: pace}, place})
	g.INCQ(place)
	g.CMPQ(place, arg("count"))
	g.JLT(top)
	g.JMP(done)
	g.mark(missing)
	g.UD2()
	g.mark(done)
}

// piece is so many lanes of a run. Loading it clears the other lanes of the register.
type piece struct {
	*generator
	j     reg.Register
	width int
}

func (p piece) v(i int) reg.Register { return sized(i, p.width) }

func (p piece) move(from, to op.Op) {
	if p.width == 1 {
		p.VMOVSD(from, to)
	} else {
		p.VMOVUPD(from, to)
	}
}

func (p piece) get(base reg.Register, to int) reg.Register {
	p.move(p.at(base, p.j, 0, f64), p.v(to))
	return p.v(to)
}

// operand is get for an instruction that could read the memory itself.
func (p piece) operand(base reg.Register, spare int) op.Op {
	if p.width == 1 {
		return p.get(base, spare)
	}
	return p.at(base, p.j, 0, f64)
}

func (p piece) put(from int, base reg.Register) { p.move(p.v(from), p.at(base, p.j, 0, f64)) }

// eachPiece covers length elements from j on, and overwrites both.
func (g *generator) eachPiece(j, length reg.Register, body func(piece)) {
	step := func(width int) {
		body(piece{g, j, width})
		g.advance(j, width)
	}
	g.while(length, g.lanes(), func() { step(g.lanes()) })
	for width := g.lanes() / 2; width > 0; width /= 2 {
		skip := g.label("skip")
		g.TESTQ(op.U32(width), length)
		g.JEQ(skip)
		step(width)
		g.mark(skip)
	}
}

func (g *generator) proposeRuns() {
	g.declare("proposeRunsAsm", "func(variant int, "+runsArguments+", kick, mean *byte, tiny float64)",
		"stores each listed run's argument and z, and the factor by which its prox shrinks the argument.")
	const v, other, squares, reach, zero, tiny = 0, 1, 2, 3, 4, 5
	// After the factors come as many keeps, and then radii.
	following := func(list reg.Register) reg.Register {
		next := g.arg("count")
		g.LEAQ(g.at(list, next, 0, f64), next)
		return next
	}
	g.variants([]formats{{f64}}, func(formats) {
		z, kick, mean := g.arg("z"), g.arg("kick"), g.arg("mean")
		g.eachRun(func(r run) {
			g.zero(squares)
			g.broadcast(reach, r.pace, f64)
			g.eachPiece(r.j, r.length, func(p piece) {
				p.get(z, v)
				p.put(v, r.seen)
				g.VADDPD(p.v(v), p.v(v), p.v(v))
				g.VSUBPD(p.operand(r.copies, other), p.v(v), p.v(v))
				g.VSUBPD(p.operand(kick, other), p.v(v), p.v(v))
				g.VFNMADD231PD(p.operand(mean, other), p.v(reach), p.v(v))
				p.put(v, r.v)
				g.VFMADD231PD(g.vec(v), g.vec(v), g.vec(squares))
			})
			sum, spare := sized(squares, 2), sized(other, 2)
			g.foldToFour(squares, other)
			g.VEXTRACTF128(op.Imm(1), sized(squares, 4), spare)
			g.VADDPD(spare, sum, sum)
			g.VUNPCKHPD(sum, sum, spare)
			g.VADDSD(spare, sum, sum)
			to, count, number := g.arg("factors"), g.arg("count"), g.GP64()
			g.LEAQ(g.at(to, r.place, 0, f64), to)
			g.VMOVSD(sum, op.Mem{Base: to})
			for k := 1; k <= 2; k++ {
				g.MOVQ(r.pace.Offset(8+8*k), number)
				g.LEAQ(g.at(to, count, 0, f64), to)
				g.MOVQ(number, op.Mem{Base: to})
			}
		})

		// In a loop of their own, the roots and quotients fill whole vectors.
		factors := g.arg("factors")
		keeps := following(factors)
		radii := following(keeps)
		g.zero(zero)
		g.broadcastArg(tiny, "tiny")
		g.eachPiece(g.counter(), g.arg("count"), func(p piece) {
			g.VSQRTPD(p.get(factors, squares), p.v(squares))
			g.VFMSUB213PD(p.operand(radii, other), p.v(squares), p.get(keeps, v))
			g.VMAXPD(p.v(zero), p.v(v), p.v(v))
			g.VADDPD(p.v(tiny), p.v(squares), p.v(squares))
			g.VDIVPD(p.v(squares), p.v(v), p.v(v))
			p.put(v, factors)
		})
	})
}

func (g *generator) moveRuns() {
	g.declare("moveRunsAsm", "func(variant int, "+runsArguments+", spread *byte, tiny float64)",
		"moves the copies of the listed runs as was proposed, and z by its share of that.")
	const move, sum, share, frequency, factor, tiny = 0, 1, 2, 3, 4, 5
	g.variants([]formats{{f64}}, func(formats) {
		z, spread, factors := g.arg("z"), g.arg("spread"), g.arg("factors")
		g.broadcastArg(tiny, "tiny")
		g.eachRun(func(r run) {
			g.broadcast(frequency, r.pace.Offset(8), f64)
			g.broadcast(factor, g.at(factors, r.place, 0, f64), f64)
			g.eachPiece(r.j, r.length, func(p piece) {
				flush := func(to reg.Register) {
					g.VADDPD(p.v(tiny), p.v(sum), p.v(sum))
					g.VSUBPD(p.v(tiny), p.v(sum), p.v(sum))
					p.put(sum, to)
				}
				g.VMULPD(p.operand(spread, share), p.v(frequency), p.v(share))
				g.VFMSUB213PD(p.operand(r.seen, sum), p.v(factor), p.get(r.v, move))
				g.VADDPD(p.operand(r.copies, sum), p.v(move), p.v(sum))
				flush(r.copies)
				g.VFMADD231PD(p.v(share), p.v(move), p.get(z, sum))
				flush(z)
			})
		})
	})
}
