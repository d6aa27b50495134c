package factor

import "math"

// Bands of width 1 and 2 are chains in which each step waits for the last, so
// these loops keep what the next step needs in registers.

// usable reports whether a pivot needs no further look.
func (p *pivots) usable(i int, value float64) bool {
	return value >= smallestNormal && value <= math.MaxFloat64 && (p.floors == nil || value > p.floors[i])
}

func (b *Banded) factorTridiagonal() {
	p, drop := &b.pivots, 0.0
	for i := range p.inverse[:b.n] {
		row := b.band[2*i:][:2]
		pivot := row[0] - drop
		if !p.usable(i, pivot) {
			pivot = p.accept(i, pivot)
		}
		inverse, u := 1/pivot, row[1]
		p.inverse[i], row[1], drop = inverse, u*inverse, u*u*inverse
	}
}

func (b *Banded) factorPentadiagonal() {
	p := &b.pivots
	var drop, dropRight, dropNext float64 // from this row's first two entries, and from the next pivot
	for i := range p.inverse[:b.n] {
		row := b.band[3*i:][:3]
		pivot, u, v := row[0]-drop, row[1]-dropRight, row[2]
		if !p.usable(i, pivot) {
			pivot = p.accept(i, pivot)
		}
		inverse := 1 / pivot
		p.inverse[i], row[1], row[2] = inverse, u*inverse, v*inverse
		drop, dropRight, dropNext = dropNext+u*u*inverse, u*v*inverse, v*v*inverse
	}
}

func (b *Banded) solveTridiagonal(x []float64) {
	band, inverse, drop := b.band[:2*len(x)], b.pivots.inverse[:len(x)], 0.0
	for i, v := range x {
		v -= drop
		x[i], drop = v*inverse[i], band[2*i+1]*v
	}
	next := 0.0
	for i := len(x) - 1; i >= 0; i-- {
		next = x[i] - band[2*i+1]*next
		x[i] = next
	}
}

func (b *Banded) solvePentadiagonal(x []float64) {
	band, inverse := b.band[:3*len(x)], b.pivots.inverse[:len(x)]
	var near, far, farNext float64
	for i, v := range x {
		row := band[3*i:][:3]
		v = v - far - near
		x[i], near, far, farNext = v*inverse[i], row[1]*v, farNext, row[2]*v
	}
	near, far = 0, 0
	for i := len(x) - 1; i >= 0; i-- {
		row := band[3*i:][:3]
		near, far = x[i]-row[2]*far-row[1]*near, near
		x[i] = near
	}
}
