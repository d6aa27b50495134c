package vrtos

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// runs is a plain group norm whose groups are evenly spaced runs. A call for each group
// would cost more than its arithmetic, so the runtime's vector code steps them all in one.
type runs struct {
	*norms
	paces ir.Expr
}

const paceSize = 4

func (n *norms) inRuns() *runs {
	const doc = "for each group: gamma times its period, its frequency, and a factor and the radius of its prox"
	return &runs{n, derived("groupPaces", doc, ir.Mul(ir.I(paceSize), n.count))}
}

func (r *runs) tune(b *ir.Builder) {
	r.all().each(b, func(_, block ir.Expr) {
		p := r.w.blockPace(b, r.period(block), one)
		often := frequency(p.period)
		if r.w.sole { // z is the copy
			often = zero
		}
		for k, number := range [paceSize]ir.Expr{p.dense, often, p.keep, ir.Mul(p.prox, r.weight(block))} {
			b.Set(ir.At(r.paces, ir.Add(ir.Mul(ir.I(paceSize), block), ir.I(k))), number)
		}
	})
}

func (r *runs) propose(b *ir.Builder, d *draw) func() {
	w := r.w
	r.prefetch(b, d)
	t, kick := r.touchedBy(b, d), d.kick[0]
	if t.list == nil {
		t.list = scope.Field(ir.Derived, ir.Int32, "everyGroup", "", r.count)
		w.Prepare.For("block", ir.I(0), r.count, func(block ir.Expr) { w.Prepare.Set(ir.At(t.list, block), block) })
	}
	if kick.IsZero() {
		kick = w.newKick()[0]
	}
	copies, spread := r.copies, w.spread
	if w.sole {
		copies, spread = w.point(), w.point()
	}
	record := ir.Add(ir.Mul(ir.I(2), r.length), ir.I(3))
	moves := ir.Slice(b.Temp("moves", ir.Mul(record, r.count)), ir.Mul(record, t.firstPlace), ir.Mul(record, t.count))
	b.Do(supportPkg.Call("ProposeRuns", ir.Out(moves), t.list, r.length, r.stride, r.paces, w.point(), copies, kick.Stored(b, "kick"), w.mean()))
	return func() {
		b.Comment("The groups move, and z with them.")
		b.Do(supportPkg.Call("MoveRuns", moves, t.list, r.length, r.stride, r.paces, ir.Out(w.point()), ir.Out(copies), spread))
	}
}
