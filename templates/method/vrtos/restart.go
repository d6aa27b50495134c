package vrtos

import (
	"github.com/proxgen/proxgen/gen/ir"
)

// start is the point from which Restart sets the copies. They are those of a fixed
// point if x and the duals are a solution, and their weighted mean is x in any case.
type start struct {
	gradient ir.Expr // what every family takes for the gradient of F
	unmet    ir.Expr // the subgradient that is left to R
	alive    ir.Expr // 0 for an element that rests at 0, else 1
}

// copyAt returns the copy of an element in a block whose term has the given subgradient there.
func (v *writer) copyAt(from start, at site, period, subgradient ir.Expr) ir.Expr {
	pull := ir.Add(at.of(from.gradient), ir.Mul(v.k, subgradient))
	return ir.Sub(at.of(v.point()), ir.Mul(v.gamma, period, at.of(v.stretch), at.of(from.alive), pull))
}

func (v *writer) writeRestart() {
	b := v.Restart
	from := start{unmet: zero, alive: one}
	v.z.Set(b, v.X)
	if v.idle && v.Matrix.Sparse {
		from.alive = b.Temp("alive", v.size)
		squares := v.Matrix.ColumnSquares()
		b.For("j", ir.I(0), v.size, func(j ir.Expr) {
			b.Set(ir.At(from.alive, j), ir.Select(ir.Less(zero, ir.At(squares, ir.Quo(j, v.width()))), one, zero))
		})
		b.Set(v.point(), ir.Mul(from.alive, v.point()))
	}
	if v.saga() {
		v.StartTable(b, v.table, v.z)
	} else {
		v.Fill(b, v.table, v.z)
	}
	if v.frame.Term != nil {
		v.table.Mean.Set(b, v.frame.CentredGradient(b, v.table.Mean))
		v.z.Set(b, v.frame.Centred(b, v.z))
	}
	if v.sole {
		return
	}
	from.gradient = ir.Neg(v.LAdjoint(b, v.Y)[0].Stored(b, "lty"))
	if len(v.R) > 0 {
		gradient := b.Let("gradient", ir.Add(v.drift(v.everywhere()), ir.Mul(v.ridge, v.point())))
		from.gradient, from.unmet = gradient, b.Let("unmet", ir.Sub(from.gradient, gradient))
	}
	if v.elements != nil {
		v.elements.restart(b, from)
	}
	if v.swept != nil {
		from.gradient = zero
	}
	for _, p := range v.penalties {
		p.restart(b, from)
	}
}

// writeExtract takes the answer from a step of every block that is not carried
// out, since z itself is neither exactly sparse nor exactly feasible.
func (v *writer) writeExtract() {
	b := v.Extract
	v.X.Set(b, v.z)
	if !v.sole {
		if v.elements != nil {
			v.elements.extract(b)
		}
		for _, p := range v.penalties {
			p.extract(b)
		}
	}
	if v.frame.Term != nil {
		v.X.Set(b, v.frame.Uncentred(b, v.X))
	}
}
