package vrtos

import (
	"github.com/proxgen/proxgen/gen/ir"
)

// scaledNorms is a group norm whose members each have their own step. Its prox has no
// closed form, and the runtime finds it by Newton's method.
type scaledNorms struct{ *norms }

func (n *norms) withScales() scaledNorms {
	if len(n.after) > 0 { // a prox after the norm's composes with it only under one step
		n.w.Prepare.Do(scalingPkg.Call("Level", ir.Out(n.w.squares), n.layout))
	}
	return scaledNorms{n}
}

// shrinking is the workspace of the proxes: their arguments and results, both less the offset, and their inverse steps.
type shrinking struct{ centred, shrunk, metric ir.Expr }

func (n scaledNorms) workspace(b *ir.Builder) shrinking {
	return shrinking{b.Temp("centred", n.total), b.Temp("shrunk", n.total), b.Temp("metric", n.total)}
}

func (n scaledNorms) shrink(b *ir.Builder, w shrinking, block ir.Expr, held site, over func(func(piece)), kick func(piece) ir.Expr) {
	over(func(q piece) {
		p := n.w.blockPace(b, n.period(block), q.at.of(n.w.stretch))
		argument := q.at.prox(b, n.before, n.w.argument(q.at, p, q.slot.of(n.copies), kick(q)), p.prox)
		b.Set(q.held.of(w.centred), ir.Sub(argument, q.at.of(n.norm.Offset)))
		b.Set(q.held.of(w.metric), ir.Ratio(one, p.prox, one))
	})
	b.Do(supportPkg.Call("Shrink", ir.Out(held.of(w.shrunk)), held.of(w.centred), held.of(w.metric), n.weight(block)))
}

func (n scaledNorms) output(b *ir.Builder, w shrinking, q piece) ir.Expr {
	return n.norms.output(b, q, pace{prox: ir.Div(one, q.held.of(w.metric))}, one, w.shrunk)
}

func (n scaledNorms) propose(b *ir.Builder, d *draw) func() {
	n.prefetch(b, d)
	touched, w, before := n.touchedBy(b, d), n.workspace(b), b.Temp("before", n.total)
	n.walkEach(b, touched, func(_, block ir.Expr, held site, over func(func(piece))) {
		n.shrink(b, w, block, held, over, func(q piece) ir.Expr {
			b.Set(q.held.of(before), q.at.of(n.w.point()))
			return d.kickAt(q.at)
		})
	})
	return func() {
		b.Comment("The groups move, and z with them.")
		n.walkEach(b, touched, func(_, block ir.Expr, _ site, over func(func(piece))) {
			often := b.Let("frequency", ir.Div(one, n.period(block)))
			over(func(q piece) { n.move(b, q, often, before, n.output(b, w, q)) })
		})
	}
}

func (n scaledNorms) extract(b *ir.Builder) {
	w := n.workspace(b)
	n.walkEach(b, n.all(), func(_, block ir.Expr, held site, over func(func(piece))) {
		n.shrink(b, w, block, held, over, func(piece) ir.Expr { return zero })
		over(func(q piece) {
			if n.dual == nil {
				b.Set(q.at.of(n.w.X[0].View()), n.output(b, w, q))
			} else {
				b.Set(n.dualAt(q), ir.Mul(q.held.of(w.metric), ir.Sub(q.held.of(w.centred), q.held.of(w.shrunk))))
			}
		})
	})
}
