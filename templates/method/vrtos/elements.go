package vrtos

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
)

// elements holds the blocks of one element. An element is such a block in every
// family that has no other block with it. These copies share the separable terms
// equally, so they stay equal, and one is stored for all.
type elements struct {
	w *writer
	part
	supports
	copies       ir.Expr
	multiplicity ir.Expr // for how many copies each stands
	share        ir.Expr // their weight in z
}

func (v *writer) newElements(p part) *elements {
	e := &elements{w: v, part: p, supports: v.newSupports("element", v.size, "OfElements"), multiplicity: one, share: one}
	switch {
	case v.sole:
		e.copies = v.point()
	case e.packed():
		e.copies = state("cells", "for each element: its copy, gamma times its period, the copy's weight in z, and a factor of its prox", ir.Mul(ir.I(cellSize), v.size))
	default:
		e.copies = state("elementCopies", "the copies in blocks of one element", v.size)
	}
	return e
}

// fillGaps counts the families that leave each element free, and adds their frequencies to spread.
func (e *elements) fillGaps(b *ir.Builder) {
	w := e.w
	if w.swept == nil {
		e.multiplicity = derived("multiplicity", "the families in which an element is a block of its own", w.size)
		b.Set(e.multiplicity, w.k)
		for _, p := range w.penalties {
			p.eachMember(b, func(element, _ ir.Expr) { b.Add(ir.At(e.multiplicity, element), ir.F(-1)) })
		}
	}
	weight := ir.Mul(e.multiplicity, frequency(e.supports.periods))
	if e.share = ir.Mul(w.spread, weight); ir.LenOf(w.spread) != nil {
		b.Add(w.spread, weight)
	}
}

// cell is what the method keeps for an element's blocks, besides z and the mean.
type cell struct {
	own, reach, share ir.Expr
	keep, step        ir.Expr // a packed cell stores the step if it has a multiplicity to be divided by, and else keep
}

const cellSize = 4

// packed reports whether each cell is stored in one piece, so that an entry of a sparse row finds it on one cache line.
func (e *elements) packed() bool { return e.w.Matrix.Sparse && !e.w.sole }

func (e *elements) cell(b *ir.Builder, at site) cell {
	if !e.packed() {
		p := e.w.pace(b, at.of(e.supports.periods), at.of(e.w.stretch))
		return cell{at.of(e.copies), p.dense, at.of(e.share), p.keep, ir.Div(p.prox, at.of(e.multiplicity))}
	}
	record := ir.NewAlias("cell", ir.Float, ir.I(cellSize), e.copies)
	b.Emit(&ir.Point{Vector: record, Src: ir.Slice(e.copies, ir.Mul(ir.I(cellSize), at.first), ir.I(cellSize))})
	c := cell{own: ir.At(record, ir.I(0)), reach: ir.At(record, ir.I(1)), share: ir.At(record, ir.I(2))}
	if last := ir.At(record, ir.I(3)); e.storesStep() {
		c.keep, c.step = e.w.keep(c.reach), last
	} else {
		c.keep, c.step = last, ir.Mul(c.reach, last)
	}
	return c
}

func (e *elements) storesStep() bool { return e.terms != nil && e.w.swept == nil }

// eachSite runs body over all elements: at once, unless the cells are packed.
func (e *elements) eachSite(b *ir.Builder, body func(at site)) {
	if !e.packed() {
		body(e.w.everywhere())
		return
	}
	b.For("j", ir.I(0), e.w.size, func(j ir.Expr) { body(site{first: j}) })
}

// prox returns the argument, the step and the result of the prox at a site.
func (e *elements) prox(b *ir.Builder, at site, c cell, kick ir.Expr) (argument, step, x ir.Expr) {
	argument = b.Let("v", e.w.argument(at, pace{stretch: at.of(e.w.stretch), dense: c.reach, keep: c.keep}, c.own, kick))
	if e.terms != nil {
		step = b.Let("step", c.step)
	}
	return argument, step, at.prox(b, e.terms, argument, step)
}

func (e *elements) update(b *ir.Builder, at site, kick ir.Expr) {
	c, z := e.cell(b, at), at.of(e.w.point())
	_, _, x := e.prox(b, at, c, kick)
	if e.w.sole {
		b.Set(z, x)
		return
	}
	move := b.Let("move", ir.Sub(x, z))
	advance(b, c.own, move)
	advance(b, z, ir.Mul(c.share, move))
}

// step moves z at once, so it comes after all proposals.
func (e *elements) step(b *ir.Builder, d *draw) {
	w := e.w
	if !w.sole {
		b.Comment("Blocks of one element.")
	}
	switch {
	case !w.Matrix.Sparse:
		e.update(b, w.everywhere(), d.kickAt(w.everywhere()))
	case d.push == nil:
		e.touchedBy(b, d).each(b, func(_, j ir.Expr) { e.update(b, site{first: j}, d.kickAt(site{first: j})) })
	default:
		e.alongRow(b, d)
	}
}

// alongRow does all that a step has to do at each of a row's entries in one loop.
func (e *elements) alongRow(b *ir.Builder, d *draw) {
	w := e.w
	entries := ir.LenOf(d.row.Col)
	b.For("e", ir.I(0), entries, func(entry ir.Expr) {
		at, value := site{first: b.Let("j", ir.At(d.row.Col, entry))}, b.Let("a", ir.At(d.row.Val, entry))
		e.update(b, at, ir.Mul(d.push, value))
		if w.saga() {
			b.Add(at.of(w.mean()), ir.Mul(d.change, value))
		}
		if !d.kick[0].IsZero() {
			b.Set(d.kickAt(at), zero)
		}
	})
	if w.idle {
		return
	}
	b.Comment("The empty columns that this row has adopted.")
	if d.shard != nil {
		entries = ir.LenOf(w.Matrix.Row(b, "wholeRow", d.i).Col)
	}
	support := e.rowOf(b, "touched", d.i)
	b.For("e", entries, ir.LenOf(support), func(place ir.Expr) {
		j, own := b.Let("j", ir.At(support, place)), ir.B(true)
		if d.shard != nil {
			own = ir.Method(w.shards, "Has", d.shard, j).Returning(ir.Bool)
		}
		b.If(own, func() { e.update(b, site{first: j}, zero) })
	})
}

func (e *elements) restart(b *ir.Builder, from start) {
	subgradient := zero
	if e.terms != nil {
		subgradient = ir.Div(cmp.Or(e.dual, from.unmet), e.multiplicity)
	}
	e.eachSite(b, func(at site) {
		c, period := e.cell(b, at), at.of(e.supports.periods)
		b.Set(c.own, e.w.copyAt(from, at, period, at.of(subgradient)))
		if e.packed() {
			p := e.w.pace(b, period, at.of(e.w.stretch))
			b.Set(c.reach, p.dense)
			b.Set(c.share, at.of(e.share))
			if e.storesStep() {
				b.Set(c.step, ir.Div(p.prox, at.of(e.multiplicity)))
			} else {
				b.Set(c.keep, p.keep)
			}
		}
	})
}

func (e *elements) extract(b *ir.Builder) {
	if e.terms == nil {
		return
	}
	e.eachSite(b, func(at site) {
		if argument, step, x := e.prox(b, at, e.cell(b, at), zero); e.dual == nil {
			b.Set(at.of(e.w.X[0].View()), x)
		} else {
			b.Set(at.of(e.dual), ir.Ratio(ir.Sub(argument, x), step, zero))
		}
	})
}
