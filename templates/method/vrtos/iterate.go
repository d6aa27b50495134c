package vrtos

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

func (v *writer) saga() bool { return v.method.Estimator == spec.SAGA }

// A pass of single steps takes several times as long as a product, and more for each penalty whose blocks the steps update.
const rowSlowness, blockSlowness = 3, 16

func (v *writer) writeIterate() {
	b, cost := v.Iterate, v.Share()
	refresh := func(*ir.Builder) {}
	if !v.saga() {
		refresh, cost = v.refresher(), ir.Mul(ir.F(2), cost)
	}
	v.Tune.Do(ir.Method(v.Monitor, "Pace", cost))
	v.Tune.Do(ir.Method(v.Monitor, "Slowness", ir.F(rowSlowness+blockSlowness*float64(len(v.stepped())))))
	if v.shards != nil {
		v.iterateInShards(refresh)
	}
	share := b.Let("share", v.Share())
	b.For("k", ir.I(0), v.Count, func(ir.Expr) {
		refresh(b)
		v.step(b)
		v.Spend(b, share)
	})
}

// refresher returns what tosses the coin of L-SVRG, and may then compute the whole table anew.
func (v *writer) refresher() func(*ir.Builder) {
	refreshes := v.Coin()
	return func(b *ir.Builder) {
		b.If(refreshes(b), func() {
			v.Fill(b, v.table, v.frame.Uncentred(b, v.z))
			v.table.Mean.Set(b, v.frame.CentredGradient(b, v.table.Mean))
		})
	}
}

func (v *writer) step(b *ir.Builder) {
	var d *draw
	if ir.Is(v.Batch, 1) {
		d = v.drawRow(b)
	} else {
		d = v.drawBatch(b)
	}
	v.updateBlocks(b, d, v.stepped(), func() {
		if v.elements != nil {
			v.elements.step(b, d)
		}
	})
	if v.Loss.Shifted {
		v.moveIntercept(b, d.kick[1].Array)
	}
	d.remember()
	if v.swept != nil {
		v.sweepAfter(b, one, func() {
			b.Invoke(v.sweep(v.Func("sweep", "updates every block of more than one element, and z with them."), nil))
		})
	}
}

func (v *writer) moveIntercept(b *ir.Builder, kick scope.Array) {
	v.z[1].Set(b, v.z[1].Minus(kick).Minus(v.table.Mean[1].Times(v.gamma)))
}

// stepped returns the penalties that a step updates where its rows touch them.
func (v *writer) stepped() []penalty {
	if v.swept != nil {
		return nil
	}
	return v.penalties
}

// updateBlocks runs between at the last moment at which z is as all proposals saw it.
func (v *writer) updateBlocks(b *ir.Builder, d *draw, penalties []penalty, between func()) {
	var commits []func()
	for _, p := range penalties {
		b.Comment(ir.Exported(p.String()) + ".")
		commits = append(commits, p.propose(b, d))
	}
	between()
	for _, commit := range commits {
		commit()
	}
}
