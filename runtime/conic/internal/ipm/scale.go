package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// scaled is the program in units that make its entries, costs and bounds about 1.
// Every scale is a power of 2, so scaling rounds nothing. A fixed variable has the
// scale 0 and so has a row that says nothing, which takes them out of the program
// but not out of its pattern.
type scaled struct {
	a, p                matrix.Sparse[float64]
	q, diagonal         []float64 // diagonal is that of p
	constant            float64   // in the program's units
	column, row         []float64 // x is column times the scaled x; a row is multiplied by row
	cost                float64   // multiplies the objective
	fixed               []float64 // the value of each fixed variable, else 0
	offset              []float64 // added to each row: for an equation or a cone, that is all its data
	sides               []side
	bounds              []float64 // of the sides
	equations           []int32   // rows, with those that say nothing
	hasCosts, quadratic bool
	degree              float64
	units               proof.Units
	conflict            conflict
	convexityChecked    bool
	pinned              bool // penalised variables count as fixed
}

func (d *scaled) allocate(p *model.Program, space *arena) {
	n, m := len(p.Q), p.A.Rows
	d.a, d.p = p.A, p.P
	d.a.Val, d.p.Val = space.take(len(p.A.Val)), space.take(len(p.P.Val))
	d.q, d.diagonal, d.column, d.fixed = space.take(n), space.take(n), space.take(n), space.take(n)
	d.row, d.offset = space.take(m), space.take(m)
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
	return math.Float64frombits(uint64((int64(magnitude(v))-one)>>1 + one))
}

// equilibrate sets the scales of rows and columns, where column is 0 for a fixed
// variable and 1 for others. Rounds of Sinkhorn and Knopp bring a power mean of each
// row and column to 1. A geometric mean would undo the user's units best, but lets a
// few tiny entries decide everything, so the power is 1/2. The roots of P's diagonal
// count as one more row, with the weight of all the others.
func (s *Solver) equilibrate() {
	const rounds = 2 // more gain nothing, and drift towards the tiny entries
	a, n := &s.program.A, s.a.Cols
	sizes, column, sums, counts, curves := s.a.Val[:len(a.Val)], s.work[:n], s.value[:n], s.multiplier[:n], s.stiffness[:n]
	live, rowCounts := s.column[:n], s.missed
	clear(counts)
	for i := range s.row {
		rowCounts[i] = 0
		for k := a.RowStart[i]; k < a.RowStart[i+1]; k++ {
			if sizes[k] = damp(a.Val[k]) * live[a.Col[k]]; sizes[k] > 0 {
				counts[a.Col[k]]++
				rowCounts[i]++
			}
		}
	}
	curved := 0.0
	for j, d := range s.diagonal {
		if curves[j] = 0; d > 0 {
			weight := 1 + counts[j]
			curves[j] = weight * damp(math.Sqrt(d))
			counts[j] += weight
			curved += weight
		}
	}
	fill(column, 1)
	for round := 0; ; round++ {
		clear(sums)
		s.balanceRows(column, sums, rowCounts)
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
	for i, r := range s.row {
		s.row[i] = exp2(2 * log2(r))
	}
}

// balanceRows sets the damped scale of each row, and adds up the columns that result.
// The rows of a cone share one.
func (s *Solver) balanceRows(column, sums, counts []float64) {
	start, linear := s.a.RowStart, len(s.program.RowLower)
	balance := func(from, to int, count float64) float64 {
		col, sum := s.a.Col[from:to], 0.0
		sizes := s.a.Val[from:to][:len(col)]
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
		s.row[i] = balance(start[i], start[i+1], counts[i])
	}
	for _, c := range s.placed {
		first, end, count := linear+c.first, linear+c.end, 0.0
		for _, entries := range counts[first:end] {
			count += entries
		}
		fill(s.row[first:end], balance(start[first], start[end], count))
	}
}

// chooseUnit scales all variables alike, so that an ordinary one is about 1. The
// distances that the constraints force x to go say most about that. Where 0 is
// feasible, the nearest bounds say it, since far ones often stand for infinity.
func (s *Solver) chooseUnit() {
	p := s.program
	var forced, near average
	least := math.Inf(1)
	each := func(visit func(lower, upper, scale float64)) {
		for j, c := range s.column {
			if c != 0 {
				visit(p.Lower[j], p.Upper[j], 1/c)
			}
		}
		for i, lower := range p.RowLower {
			if s.row[i] != 0 {
				visit(lower-s.offset[i], p.RowUpper[i]-s.offset[i], s.row[i])
			}
		}
		for i := len(p.RowLower); i < len(s.row); i++ {
			visit(s.offset[i], s.offset[i], s.row[i])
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
			for j, d := range s.diagonal {
				if d > 0 && s.q[j] != 0 {
					free.add(log2(s.q[j] / (d * s.column[j])))
				}
			}
			if free.count > 0 {
				note(exp2(free.mean()))
			}
		}
		unit = near.mean()
	}
	factor := exp2(unit)
	for j := range s.column {
		s.column[j] *= factor
	}
	for i := range s.row {
		s.row[i] /= factor
	}
}

// chooseCost scales the objective, so that an ordinary variable changes it by about 1.
func (s *Solver) chooseCost() {
	var costs average
	least := math.Inf(1)
	for j, c := range s.column {
		if size := math.Abs(s.q[j]*c) + s.diagonal[j]*c*c; size > 0 {
			costs.add(log2(size))
			least = min(least, size)
		}
	}
	s.cost = exp2(-costs.mean())
	s.units = proof.Units{PerRow: s.row, X: s.column, Objective: 1 / s.cost, Faintest: min(1, least*s.cost)}
	s.hasCosts = costs.count > 0
}
