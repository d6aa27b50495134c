package vrtos

import (
	"cmp"
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/term"
)

// norms is a sum of the l2 norms of groups, each of which is a block.
type norms struct {
	blocks
	norm           *term.Term   // before any lift
	before, after  []*term.Term // separable terms, whose proxes come before and after the norm's
	length, stride ir.Expr      // set if the groups are evenly spaced runs, of which the last may be shorter
}

func (v *writer) newNorms(p part, place int) penalty {
	t := cmp.Or(p.terms[place].Lifted, p.terms[place])
	n := &norms{blocks: v.newBlocks(p, "group", t.Groups.Layout()), norm: t, before: p.terms[:place], after: p.terms[place+1:]}
	if v.scaled() {
		return n.withScales()
	}
	n.length, n.stride = t.Groups.Length, t.Groups.Stride
	if n.length != nil && len(p.terms) == 1 && t.Spec.Offset == nil && v.explicit == nil {
		return n.inRuns()
	}
	return n
}

func (n *norms) String() string { return fmt.Sprintf("the groups of %v", n.norm) }

func (n *norms) families() (ir.Expr, bool) {
	if n.norm.Groups.Overlap == term.Disjoint {
		return ir.I(1), true
	}
	return n.blocks.families()
}

// piece is some of a block: where it lies in x, among the copies, and in the workspace of a step.
type piece struct{ at, slot, held site }

// walk returns a block's size, and a function that runs its argument over the block:
// once for a run, which makes vector code, and else for each member.
func (n *norms) walk(b *ir.Builder, block, held ir.Expr) (size ir.Expr, over func(func(piece))) {
	if n.length != nil {
		first := b.Let("first", ir.Mul(block, n.stride))
		size = b.Let("size", ir.Min(n.length, ir.Sub(n.w.size, first)))
		return size, func(body func(piece)) {
			body(piece{site{first, size}, site{ir.Mul(block, n.length), size}, site{held, size}})
		}
	}
	begin := b.Let("begin", ir.At(n.start, block))
	return ir.Sub(ir.At(n.start, ir.Add(block, ir.I(1))), begin), func(body func(piece)) {
		n.eachSlot(b, block, func(slot ir.Expr, at site) {
			body(piece{at, site{first: slot}, site{first: ir.Add(held, ir.Sub(slot, begin))}})
		})
	}
}

// walkEach walks the touched blocks, which lie side by side in the workspace.
func (n *norms) walkEach(b *ir.Builder, t touched, body func(place, block ir.Expr, held site, over func(func(piece)))) {
	held := b.Let("held", t.firstHeld)
	t.each(b, func(place, block ir.Expr) {
		size, over := n.walk(b, block, held)
		body(place, block, site{held, size}, over)
		b.Add(held, size)
	})
}

// centre stores the argument of a block's prox, less the offset, in centred, and returns its squared norm.
func (n *norms) centre(b *ir.Builder, p pace, over func(func(piece)), centred ir.Expr, kick func(piece) ir.Expr) ir.Expr {
	squares := b.Let("squares", zero)
	over(func(q piece) {
		argument := q.at.prox(b, n.before, n.w.argument(q.at, p, q.slot.of(n.copies), kick(q)), p.prox)
		b.Set(q.held.of(centred), ir.Sub(argument, q.at.of(n.norm.Offset)))
		b.Add(squares, b.Sum("sum", ir.Square(q.held.of(centred))))
	})
	return squares
}

// weight returns the factor on a block's norm.
func (n *norms) weight(block ir.Expr) ir.Expr {
	return ir.Mul(n.norm.Scale, ir.At(cmp.Or(n.norm.Context.Weights(), one), block))
}

// shrinkage returns the factor that a block's prox applies to an argument of the given squared norm.
func (n *norms) shrinkage(b *ir.Builder, block ir.Expr, p pace, squares ir.Expr) ir.Expr {
	length := b.Let("length", ir.Sqrt(squares))
	excess := b.Let("excess", ir.Sub(length, ir.Mul(p.prox, n.weight(block))))
	// Half of excess plus its magnitude is its positive part, and needs no branch.
	return ir.Div(ir.Mul(ir.F(0.5), ir.Add(excess, ir.Abs(excess))), ir.Add(length, ir.F(tiny)))
}

// output finishes the prox that centre and shrinkage began.
func (n *norms) output(b *ir.Builder, q piece, p pace, factor, centred ir.Expr) ir.Expr {
	return q.at.prox(b, n.after, ir.Add(ir.Mul(factor, q.held.of(centred)), q.at.of(n.norm.Offset)), p.prox)
}

func (n *norms) propose(b *ir.Builder, d *draw) func() {
	w := n.w
	n.prefetch(b, d)
	touched := n.touchedBy(b, d)
	centred, before, factors := b.Temp("centred", n.total), b.Temp("before", n.total), b.Temp("factors", n.count)
	n.walkEach(b, touched, func(place, block ir.Expr, _ site, over func(func(piece))) {
		b.Set(ir.At(factors, place), n.centre(b, w.blockPace(b, n.period(block), one), over, centred, func(q piece) ir.Expr {
			b.Set(q.held.of(before), q.at.of(w.point()))
			return d.kickAt(q.at)
		}))
	})
	touched.each(b, func(place, block ir.Expr) { // in a loop of their own, the roots and quotients overlap
		factor := ir.At(factors, place)
		b.Set(factor, n.shrinkage(b, block, w.blockPace(b, n.period(block), one), factor))
	})
	return func() {
		b.Comment("The groups move, and z with them.")
		n.walkEach(b, touched, func(place, block ir.Expr, _ site, over func(func(piece))) {
			factor, p := b.Let("factor", ir.At(factors, place)), w.blockPace(b, n.period(block), one)
			often := b.Let("frequency", ir.Div(one, p.period))
			over(func(q piece) { n.move(b, q, often, before, n.output(b, q, p, factor, centred)) })
		})
	}
}

// move takes the prox output x into a piece's copy, and into z. before holds z as the prox saw it.
func (n *norms) move(b *ir.Builder, q piece, frequency, before, x ir.Expr) {
	if n.w.sole {
		b.Set(q.at.of(n.w.point()), x)
		return
	}
	move := q.held.of(before) // in place, since a temporary cannot have a block's length
	b.Set(move, ir.Sub(x, move))
	advance(b, q.slot.of(n.copies), move)
	n.w.follow(b, q.at, frequency, move)
}

// dualAt returns the element of Y that belongs to a piece.
func (n *norms) dualAt(q piece) ir.Expr {
	if n.terms[0].Lifted != nil {
		return q.slot.of(n.dual)
	}
	return q.at.of(n.dual)
}

func (n *norms) restart(b *ir.Builder, from start) {
	n.all().each(b, func(_, block ir.Expr) {
		n.eachSlot(b, block, func(slot ir.Expr, at site) {
			subgradient := at.of(from.unmet)
			if n.dual != nil {
				subgradient = n.dualAt(piece{at: at, slot: site{first: slot}})
			}
			b.Set(ir.At(n.copies, slot), n.w.copyAt(from, at, n.period(block), subgradient))
		})
	})
}

func (n *norms) extract(b *ir.Builder) {
	centred := b.Temp("centred", n.total)
	n.all().each(b, func(_, block ir.Expr) {
		_, over := n.walk(b, block, ir.I(0))
		p := n.w.blockPace(b, n.period(block), one)
		squares := n.centre(b, p, over, centred, func(piece) ir.Expr { return zero })
		factor := b.Let("factor", n.shrinkage(b, block, p, squares))
		if n.dual != nil {
			scale := b.Let("scale", ir.Ratio(ir.Sub(one, factor), p.prox, zero))
			over(func(q piece) { b.Set(n.dualAt(q), ir.Mul(scale, q.held.of(centred))) })
			return
		}
		over(func(q piece) { b.Set(q.at.of(n.w.X[0].View()), n.output(b, q, p, factor, centred)) })
	})
}
