package vrtos

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

func (v *writer) saga() bool { return v.method.Estimator == spec.SAGA }

func (v *writer) writeIterate() {
	b, cost := v.Iterate, v.Share()
	share := b.Let("share", cost)
	var refreshes func(*ir.Builder) ir.Expr
	if !v.saga() {
		refreshes, cost = v.Coin(), ir.Mul(ir.F(2), cost)
	}
	v.Tune.Do(ir.Method(v.Monitor, "Pace", cost))
	b.For("k", ir.I(0), v.Count, func(ir.Expr) {
		if refreshes != nil {
			b.If(refreshes(b), func() { v.Fill(b, v.table, v.z) })
		}
		v.step(b)
		v.Spend(b, share)
	})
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
		v.z[1].Set(b, v.z[1].Minus(d.kick[1].Array).Minus(v.table.Mean[1].Times(v.gamma)))
	}
	d.remember()
	if v.swept != nil {
		v.sweep(b)
	}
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
