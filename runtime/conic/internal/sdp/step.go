package sdp

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// offset is the part of ds that does not depend on the solution of the Newton system.
// The predictor and the corrector share it, so W is applied to it once.
type offset struct {
	given, weighed []float64
	known          bool // since the last Scale
	vanished       bool // only rounding is left of it, so it counts as zero
}

// AddSide adds the cone's share to the right-hand side of the Newton system, which
// must have been set for all other rows.
func (b *Block) AddSide(side, aim, residual []float64, share float64) {
	sign := 1.0
	if b.mirror != nil {
		aim, residual = b.mirrorSide(side, aim, residual, share)
		sign, share = -1, 1
	}
	o := &b.offset
	if !o.known || !slices.Equal(o.given, residual) {
		const rounding = 1e-15
		copy(o.given, residual)
		if o.known, o.vanished = true, kernel.Dot(residual, residual) <= rounding*rounding*kernel.Dot(b.s, b.s); !o.vanished {
			b.between(o.weighed, residual, b.squareZ)
		}
	}
	for k, p := range b.places {
		if b.samples[k] = aim[p.row]; !o.vanished {
			b.samples[k] -= share * o.weighed[p.row]
		}
	}
	for p, column := range b.Columns {
		side[column] += sign * b.inner(p)
	}
}

// Step sets ds and dz from the solution v of the Newton system. The other arguments are
// those of the last AddSide. A mirrored block also completes v with its own variables.
func (b *Block) Step(ds, dz, v, aim, residual []float64, share float64) {
	if b.mirror == nil {
		b.step(ds, dz, v, aim, share)
		return
	}
	b.step(dz, ds, v, aim, 1)
	for r, p := range b.pivots {
		if p.variable != none {
			v[p.variable] = (ds[r] - share*residual[r]) * b.mirror.perPivot[r]
		}
	}
}

// step sets ds = G v + share offset, and dz = aim - W ds.
func (b *Block) step(ds, dz, v, aim []float64, share float64) {
	clear(b.samples)
	for p, column := range b.Columns {
		at, values := b.column(p)
		kernel.RisingAxpy(b.samples, v[column], at, values)
	}
	if b.offset.vanished {
		clear(ds)
	} else {
		kernel.Scale(ds, share, b.offset.given)
	}
	for k, p := range b.places {
		ds[p.row] += b.samples[k]
	}
	b.between(b.packed, ds, b.squareZ)
	copy(dz, aim)
	kernel.Axpy(dz, -1, b.packed)
}
