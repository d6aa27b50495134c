// Package scales finds the units in which a program's entries, costs and bounds are about 1.
// Every scale is a power of 2, so scaling rounds nothing.
package scales

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// Scales are those of one program. The caller provides the slices.
type Scales struct {
	Column, Row []float64 // x is Column times the scaled x; a row is multiplied by Row
	Cost        float64   // multiplies the objective
	HasCosts    bool
	// Units are the same for a judge, and Original for that of the program before presolve.
	Units, Original proof.Units
}

// Scratch is the room that Equilibrate overwrites.
type Scratch struct {
	Entries, Rows []float64
	Columns       [4][]float64
}

// log2 is within 0.09 of the logarithm of |v|, which must not be zero.
func log2(v float64) float64 { return float64(int64(math.Float64bits(v)&^(1<<63)))*0x1p-52 - 1023 }

// exp2 returns the power of 2 that is nearest to 2^e, within a range where squares are safe.
func exp2(e float64) float64 {
	return math.Float64frombits(uint64(min(max(int64(e+1023.5), 1023-400), 1023+400)) << 52)
}

// average is a running mean, which is 0 while it is empty.
type average struct{ sum, count float64 }

func (a *average) add(v float64) { a.sum, a.count = a.sum+v, a.count+1 }
func (a average) mean() float64  { return a.sum / max(a.count, 1) }

// damp returns about the square root of |v|, from its bits.
func damp(v float64) float64 {
	if v == 0 {
		return 0
	}
	const one = 1023 << 52
	return math.Float64frombits(uint64((int64(math.Float64bits(v)&^(1<<63))-one)>>1 + one))
}

// Equilibrate sets the scales of rows and columns, where Column is 0 for a fixed
// variable and 1 for others. Rounds of Sinkhorn and Knopp bring a power mean of each
// row and column to 1. A geometric mean would undo the user's units best, but lets a
// few tiny entries decide everything, so the power is 1/2. The roots of P's diagonal
// count as one more row, with the weight of all the others.
func (s *Scales) Equilibrate(p *model.Program, diagonal []float64, room Scratch) {
	const rounds = 2 // more gain nothing, and drift towards the tiny entries
	a, n := &p.A, len(p.Q)
	column, sums, counts, curves := room.Columns[0][:n], room.Columns[1][:n], room.Columns[2][:n], room.Columns[3][:n]
	sizes, live, rowCounts := room.Entries[:len(a.Val)], s.Column[:n], room.Rows[:len(s.Row)]
	clear(counts)
	for i := range s.Row {
		rowCounts[i] = 0
		for k := a.RowStart[i]; k < a.RowStart[i+1]; k++ {
			if sizes[k] = damp(a.Val[k]) * live[a.Col[k]]; sizes[k] > 0 {
				counts[a.Col[k]]++
				rowCounts[i]++
			}
		}
	}
	curved := 0.0
	for j, d := range diagonal {
		if curves[j] = 0; d > 0 {
			weight := 1 + counts[j]
			curves[j] = weight * damp(math.Sqrt(d))
			counts[j] += weight
			curved += weight
		}
	}
	for j := range column {
		column[j] = 1
	}
	for round := 0; ; round++ {
		clear(sums)
		s.balanceRows(p, sizes, column, sums, rowCounts)
		if round == rounds {
			break
		}
		if curved > 0 {
			kernel.Axpy(sums, curved/kernel.Dot(curves, column), curves)
		}
		for j, sum := range sums {
			if sum > 0 {
				column[j] = counts[j] / sum
			}
		}
	}
	for j, c := range column {
		live[j] *= exp2(2 * log2(c))
	}
	for i, r := range s.Row {
		s.Row[i] = exp2(2 * log2(r))
	}
}

// balanceRows sets the damped scale of each row, and adds up the columns that result.
// The rows of a cone share one.
func (s *Scales) balanceRows(p *model.Program, damped, column, sums, counts []float64) {
	start, linear := p.A.RowStart, len(p.RowLower)
	balance := func(from, to int, count float64) float64 {
		col, sum := p.A.Col[from:to], 0.0
		sizes := damped[from:to][:len(col)]
		for k, j := range col {
			sum += sizes[k] * column[j]
		}
		if sum == 0 {
			return 1
		}
		scale := count / sum
		for k, j := range col {
			sums[j] += scale * sizes[k]
		}
		return scale
	}
	for i := range linear {
		s.Row[i] = balance(start[i], start[i+1], counts[i])
	}
	first := linear
	for _, c := range p.Cones {
		end, count := first+c.Rows, 0.0
		for _, entries := range counts[first:end] {
			count += entries
		}
		for scale := balance(start[first], start[end], count); first < end; first++ {
			s.Row[first] = scale
		}
	}
}

// Normalise completes the scales. Its vectors are the costs, the diagonal of P and what is
// added to each row, once the fixed variables are substituted.
func (s *Scales) Normalise(p *model.Program, q, diagonal, offset []float64) {
	s.chooseUnit(p, q, diagonal, offset)
	s.chooseCost(q, diagonal)
}

// chooseUnit scales all variables alike, so that an ordinary one is about 1. The
// distances that the constraints force x to go say most about that. Where 0 is
// feasible, the nearest bounds say it, since far ones often stand for infinity.
func (s *Scales) chooseUnit(p *model.Program, q, diagonal, offset []float64) {
	var forced, near average
	least := math.Inf(1)
	each := func(visit func(lower, upper, scale float64)) {
		for j, c := range s.Column {
			if c != 0 {
				visit(p.Lower[j], p.Upper[j], 1/c)
			}
		}
		for i, lower := range p.RowLower {
			if s.Row[i] != 0 {
				visit(lower-offset[i], p.RowUpper[i]-offset[i], s.Row[i])
			}
		}
		for i := len(p.RowLower); i < len(s.Row); i++ {
			visit(offset[i], offset[i], s.Row[i])
		}
	}
	each(func(lower, upper, scale float64) {
		if lower > 0 {
			forced.add(log2(lower * scale))
		} else if upper < 0 {
			forced.add(log2(upper * scale))
		}
	})
	unit := forced.mean()
	if forced.count == 0 {
		const nearby = 20 // powers of 2
		for round := range 2 {
			note := func(size float64) {
				if size != 0 && !math.IsInf(size, 0) {
					if least = min(least, log2(size)); round == 1 && log2(size) < least+nearby {
						near.add(log2(size))
					}
				}
			}
			each(func(lower, upper, scale float64) { note(lower * scale); note(upper * scale) })
			var free average // where the objective alone would take x
			for j, d := range diagonal {
				if d > 0 && q[j] != 0 {
					free.add(log2(q[j] / (d * s.Column[j])))
				}
			}
			if free.count > 0 {
				note(exp2(free.mean()))
			}
		}
		unit = near.mean()
	}
	factor := exp2(unit)
	for j := range s.Column {
		s.Column[j] *= factor
	}
	for i := range s.Row {
		s.Row[i] /= factor
	}
}

// chooseCost scales the objective, so that an ordinary variable changes it by about 1.
func (s *Scales) chooseCost(q, diagonal []float64) {
	var costs average
	least := math.Inf(1)
	for j, c := range s.Column {
		if size := math.Abs(q[j]*c) + diagonal[j]*c*c; size > 0 {
			costs.add(log2(size))
			least = min(least, size)
		}
	}
	s.Cost = exp2(-costs.mean())
	s.Units = proof.Units{PerRow: s.Row, X: s.Column, Objective: 1 / s.Cost, Faintest: min(1, least*s.Cost)}
	s.Original = proof.Units{Objective: s.Units.Objective, Faintest: 1}
	for _, c := range s.Column {
		if c != 0 && s.Original.Cost*c < s.Original.Objective {
			s.Original.Cost = s.Original.Objective / c
		}
	}
	s.HasCosts = costs.count > 0
}
