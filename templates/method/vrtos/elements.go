package vrtos

import (
	"github.com/proxgen/proxgen/gen/ir"
)

// elements holds the blocks of one element. An element is such a block in every
// family that has no other block with it. These copies share the separable terms
// equally, so they stay equal, and one is stored for all.
type elements struct {
	*Method
	part
	supports
	copies       ir.Expr
	multiplicity ir.Expr // for how many copies each stands
	share        ir.Expr // their weight in z
}

func (v *Method) newElements(p part) *elements {
	e := &elements{Method: v, part: p, supports: v.newSupports("element", v.size, "OfElements"), multiplicity: one}
	e.copies = v.point()
	if !v.sole {
		e.copies = state("elementCopies", "the copies in blocks of one element", v.size)
	}
	return e
}

// fillGaps counts the families that leave each element free, and adds their frequencies to spread.
func (e *elements) fillGaps(b *ir.Builder) {
	e.multiplicity = derived("multiplicity", "the families in which an element is a block of its own", e.size)
	b.Set(e.multiplicity, e.k)
	for _, p := range e.penalties {
		p.eachMember(b, func(element, _ ir.Expr) { b.Add(ir.At(e.multiplicity, element), ir.F(-1)) })
	}
	if e.share = ir.Mul(e.spread, e.multiplicity); !e.Matrix.Sparse {
		return
	}
	e.share = derived("elementShare", "the weight of those blocks in z", e.size)
	b.Set(e.share, ir.Mul(e.multiplicity, frequency(e.supports.periods)))
	b.Add(e.spread, e.share)
	b.Set(e.share, ir.Ratio(e.share, e.spread, zero))
}

// prox returns the argument, the step and the result of the prox at a site.
func (e *elements) prox(b *ir.Builder, at site, kick ir.Expr) (argument, step, x ir.Expr) {
	p := e.pace(b, at.of(e.supports.periods))
	argument = b.Let("v", e.argument(at, p, at.of(e.copies), kick))
	if e.terms != nil {
		step = b.Let("step", ir.Div(p.prox, at.of(e.multiplicity)))
	}
	return argument, step, at.prox(b, e.terms, argument, step)
}

func (e *elements) update(b *ir.Builder, at site, kick ir.Expr) {
	_, _, x := e.prox(b, at, kick)
	z := at.of(e.point())
	if e.sole {
		b.Set(z, x)
		return
	}
	move := b.Let("move", ir.Sub(x, z))
	advance(b, at.of(e.copies), move)
	advance(b, z, ir.Mul(at.of(e.share), move))
}

// step moves z at once, so it comes after all proposals.
func (e *elements) step(b *ir.Builder, d *draw) {
	if !e.sole {
		b.Comment("Blocks of one element.")
	}
	switch {
	case !e.Matrix.Sparse:
		e.update(b, e.everywhere(), d.kickAt(e.everywhere()))
	case d.push == nil:
		e.touchedBy(b, d).each(b, func(_, j ir.Expr) { e.update(b, site{first: j}, d.kickAt(site{first: j})) })
	default:
		e.alongRow(b, d)
	}
}

// alongRow does all that a step has to do at each of a row's entries in one loop.
func (e *elements) alongRow(b *ir.Builder, d *draw) {
	entries := ir.LenOf(d.row.Col)
	b.For("e", ir.I(0), entries, func(entry ir.Expr) {
		at, value := site{first: b.Let("j", ir.At(d.row.Col, entry))}, b.Let("a", ir.At(d.row.Val, entry))
		e.update(b, at, ir.Mul(d.push, value))
		if e.saga() {
			b.Add(at.of(e.mean()), ir.Mul(d.change, value))
		}
		if !d.kick[0].IsZero() {
			b.Set(d.kickAt(at), zero)
		}
	})
	if !e.idle {
		b.Comment("The empty columns that this row has adopted.")
		support := e.touchedBy(b, d)
		b.For("e", entries, support.count, func(place ir.Expr) {
			e.update(b, site{first: b.Let("j", ir.At(support.list, place))}, zero)
		})
	}
}

func (e *elements) restart(b *ir.Builder, from start) {
	subgradient := zero
	if e.dual != nil {
		subgradient = ir.Div(e.dual, e.multiplicity)
	} else if e.terms != nil {
		subgradient = ir.Div(from.unmet, e.multiplicity)
	}
	b.Set(e.copies, e.copyAt(from, e.everywhere(), e.supports.periods, subgradient))
}

func (e *elements) extract(b *ir.Builder) {
	if e.terms == nil {
		return
	}
	argument, step, x := e.prox(b, e.everywhere(), zero)
	if e.dual == nil {
		b.Set(e.X[0].View(), x)
	} else {
		b.Set(e.dual, ir.Ratio(ir.Sub(argument, x), step, zero))
	}
}
