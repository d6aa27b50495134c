package neon

import (
	"fmt"

	"github.com/proxgen/proxgen/gen/simd/a64"
)

// A tile has the shape of AVX2's. Its sums fill three quarters of the registers, a
// row of B takes six more, and entries of A take turns in the last two.
const (
	tileRows, tileColumns = 4, 12
	panelWidth            = 24

	rowVectors a64.V = tileColumns / a64.Lanes
	rowOfB           = tileRows * rowVectors
	entriesOfA       = rowOfB + rowVectors
)

// tileRow is the columns of a tile. With an odd number, the last vector starts one
// column early. That column is then computed twice, alike, and nothing outside is touched.
type tileRow struct {
	vectors a64.V
	shape   rowShape
	last    a64.R // the offset of the last vector in bytes, if the shape is ragged
}

type rowShape uint8

const (
	full rowShape = iota
	ragged
	oneColumn
)

func (g *generator) tile() {
	g.variants(1, func(size []int) {
		n, last := g.arg("n"), g.register()
		g.Line("SUB $%d, %v, %v", a64.Lanes, n, last)
		g.Line("LSL $3, %v", last)
		atLeast := func(columns int, row tileRow) {
			narrower := g.label("narrower")
			g.Line("CMP $%d, %v", columns, n)
			g.Line("BLT %s", narrower)
			g.scope(func() { g.tileOf(row, size[0]) })
			g.Line("RET")
			g.Label(narrower)
		}
		atLeast(tileColumns, tileRow{vectors: rowVectors})
		for vectors := rowVectors; vectors > 1; vectors-- {
			atLeast(int(vectors)*a64.Lanes-1, tileRow{vectors, ragged, last})
		}
		atLeast(a64.Lanes, tileRow{vectors: 1})
		atLeast(1, tileRow{vectors: 1, shape: oneColumn})
	})
}

// moveRow loads or stores a row of a tile at base, in the registers from rowOfB on.
func (g *generator) moveRow(row tileRow, base a64.R, stores bool) {
	move := func(opcode, memory, registers string) {
		if stores {
			memory, registers = registers, memory
		}
		g.Line("%s %s, %s", opcode, memory, registers)
	}
	at := func(i a64.V) string { return fmt.Sprintf("%d(%v)", int(i)*a64.Lanes*f64, base) }
	whole, pair := row.vectors, "FLDPQ"
	if stores {
		pair = "FSTPQ"
	}
	if row.shape != full {
		whole--
	}
	for i := a64.V(0); i < whole; i += 2 {
		if v := rowOfB + i; i+1 < whole {
			move(pair, at(i), "("+v.F()+", "+(v+1).F()+")")
		} else {
			move("FMOVQ", at(i), v.F())
		}
	}
	switch row.shape {
	case oneColumn:
		move("FMOVD", at(0), rowOfB.F())
	case ragged:
		g.scope(func() {
			end := g.register()
			g.Line("ADD %v, %v, %v", row.last, base, end)
			move("FMOVQ", "("+end.String()+")", (rowOfB + whole).F())
		})
	}
}

func (g *generator) tileOf(row tileRow, size int) {
	sums := func(r int) a64.V { return a64.V(r) * rowVectors }

	// Rows past the last repeat it, and are not stored.
	m, down := g.arg("m"), g.stride("down", size)
	rows := []a64.R{g.arg("a")}
	for r := range tileRows {
		g.zero(sums(r), row.vectors)
		if r > 0 {
			next := g.register()
			g.Line("ADD %v, %v, %v", down, rows[r-1], next)
			g.Line("CMP $%d, %v", r, m)
			g.Line("CSEL LE, %v, %v, %[2]v", rows[r-1], next)
			rows = append(rows, next)
		}
	}

	b, bStride, right, offset := g.arg("b"), g.stride("bStride", f64), g.stride("right", size), g.clone("ZR")
	ahead := g.arg("ahead")
	g.while(g.arg("k"), 1, func() {
		g.Line("PRFM (%v), PLDL2KEEP", ahead)
		g.Line("ADD $%d, %v", cacheLine, ahead)
		g.moveRow(row, b, false)
		for r, start := range rows {
			entry := entriesOfA + a64.V(r%2)
			if size == f64 {
				g.Line("FMOVD (%v)(%v), %s", start, offset, entry.F())
			} else {
				g.Line("FMOVS (%v)(%v), %s", start, offset, entry.F())
				g.Line("FCVTSD %s, %[1]s", entry.F())
			}
			for i := range row.vectors {
				g.Vector(a64.FMLA0, entry, rowOfB+i, sums(r)+i)
			}
		}
		g.Line("ADD %v, %v", bStride, b)
		g.Line("ADD %v, %v", right, offset)
	})

	c, cStride, done := g.arg("c"), g.stride("cStride", f64), g.label("done")
	g.broadcastArg(entriesOfA, "alpha")
	for r := range tileRows {
		g.Line("CMP $%d, %v", r, m)
		g.Line("BLE %s", done)
		g.moveRow(row, c, false)
		for i := range row.vectors {
			g.Vector(a64.FMLA, entriesOfA, sums(r)+i, rowOfB+i)
		}
		g.moveRow(row, c, true)
		g.Line("ADD %v, %v", cStride, c)
	}
	g.Label(done)
}

func (g *generator) pack() {
	g.variants(1, func(size []int) {
		const values, means, factor a64.V = 0, panelWidth / a64.Lanes, 31
		dst, a, scale := g.arg("dst"), g.arg("a"), g.arg("scale")
		stride, scaleStep := g.stride("stride", size[0]), g.stride("scaleStep", f64)
		// These are what remains of a step once a panel's row has been moved.
		toNext, centerNext := g.stride("panelSize", f64), g.stride("centerStep", f64)
		g.Line("SUB $%d, %v", panelWidth*f64, toNext)
		g.Line("SUB $%d, %v", panelWidth*f64, centerNext)
		g.while(g.arg("rows"), 1, func() {
			to, from, center := g.clone(dst.String()), g.clone(a.String()), g.arg("center")
			g.Line("VLD1R (%v), [%v.D2]", scale, factor)
			g.sweep(g.arg("cols"), []int{panelWidth, 4, 1}, func(elements int) {
				g.load(values, elements, size[0], from)
				g.load(means, elements, f64, center)
				for i := range registers(elements) {
					g.Vector(a64.FSUB, means+i, values+i, values+i)
					g.Vector(a64.FMUL, factor, values+i, values+i)
				}
				g.store(values, elements, f64, to)
				if elements == panelWidth {
					g.Line("ADD %v, %v", toNext, to)
					g.Line("ADD %v, %v", centerNext, center)
				}
			})
			g.Line("ADD $%d, %v", panelWidth*f64, dst)
			g.Line("ADD %v, %v", stride, a)
			g.Line("ADD %v, %v", scaleStep, scale)
		})
	})
}

func (g *generator) transpose() {
	g.variants(2, func(size []int) {
		const side = 4
		const column a64.V = side * side / a64.Lanes // those below hold the rows, in two each
		dst, a := g.arg("dst"), g.arg("a")
		dstStride, stride := g.stride("dstStride", size[0]), g.stride("stride", size[1])
		g.Line("SUB $%d, %v", side*size[0], dstStride)
		g.while(g.arg("rows"), side, func() {
			for r := range a64.V(side) {
				g.Load(a64.Run{First: 2 * r, Elements: side, Size: size[1], Base: a})
				g.Line("ADD %v, %v", stride, a)
			}
			to := g.clone(dst.String())
			for j := range a64.V(side) {
				zip, half := [...]a64.Op{a64.ZIP1, a64.ZIP2}[j%2], j/2
				g.Vector(zip, half+2, half, column)
				g.Vector(zip, half+6, half+4, column+1)
				g.store(column, side, size[0], to)
				g.Line("ADD %v, %v", dstStride, to)
			}
			g.Line("ADD $%d, %v", side*size[0], dst)
		})
	})
}
