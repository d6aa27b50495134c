package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/conic/internal/newton"
	"github.com/proxgen/proxgen/runtime/conic/internal/scales"
)

// conflict is a contradiction that shows without any iteration.
type conflict struct {
	found bool
	row   int     // one that no variable can move
	sign  float64 // of its multiplier; 0 for bounds that cross
}

// A row that no variable can move may miss its bounds by the share slip of its
// terms, and by dust. Bounds may cross by as much. That is what rounding leaves.
const (
	slip = 1e-9
	dust = 1e-13
)

func crossed(lower, upper float64) bool {
	return lower > upper && !(lower-upper <= dust*(1+math.Abs(upper)) && upper >= -math.MaxFloat64) || lower > math.MaxFloat64 || upper < -math.MaxFloat64
}

// Load scales the program's present values.
func (s *Solver) Load() {
	s.convexityChecked = false
	s.load(nil)
}

// load also fixes each variable with a positive pin at its lower bound, and with a negative one at its upper.
func (s *Solver) load(pins []float64) {
	p := s.program
	s.conflict, s.pinned = conflict{}, pins != nil
	for j, lower := range p.Lower {
		s.Column[j], s.fixed[j] = 1, 0
		if lower >= p.Upper[j] {
			s.Column[j], s.fixed[j] = 0, lower
			s.conflict.found = s.conflict.found || crossed(lower, p.Upper[j])
		} else if s.pinned && pins[j] > 0 {
			s.Column[j], s.fixed[j] = 0, lower
		} else if s.pinned && pins[j] < 0 {
			s.Column[j], s.fixed[j] = 0, p.Upper[j]
		}
	}
	s.substituteInCosts()
	s.Equilibrate(p, s.diagonal, scales.Scratch{Entries: s.a.Val, Rows: s.missed, Columns: [4][]float64{s.work, s.value, s.multiplier, s.stiffness}})
	s.substituteInRows()
	s.Normalise(p, s.q, s.diagonal, s.offset)
	s.listSides()
	for i, r := range s.Row {
		from, to := p.A.RowStart[i], p.A.RowStart[i+1]
		col, val := p.A.Col[from:to], s.a.Val[from:to]
		for k, v := range p.A.Val[from:to] {
			val[k] = r * v * s.Column[col[k]]
		}
	}
	entry := 0
	s.eachExplicit(p, func(first, end int) {
		values := s.a.Val[p.A.RowStart[first]:p.A.RowStart[end]]
		s.system.Set(entry, values)
		entry += len(values)
	})
	s.degree, s.correctors = float64(len(s.sides)), s.affordableCorrectors()
	for k, c := range s.cones {
		s.degree += float64(c.Degree())
		if block := s.placed[k].block; block != nil {
			block.Load(s.a.Val)
		} else if c, ok := c.(*cones.Nonsymmetric); ok {
			c.Exponent = p.Cones[k].Exponent
		}
	}
	for j, c := range s.Column {
		s.q[j] *= c * s.Cost
		s.diagonal[j] *= c * c * s.Cost
		for k := p.P.RowStart[j]; k < p.P.RowStart[j+1]; k++ {
			s.p.Val[k] = c * s.Cost * p.P.Val[k] * s.Column[p.P.Col[k]]
		}
	}
}

// substituteInCosts sets the costs and the constant that the fixed variables leave.
func (s *Solver) substituteInCosts() {
	p := s.program
	s.constant, s.quadratic = p.Constant, false
	for j, q := range p.Q {
		col, val := p.P.Row(j)
		pull := 0.0
		s.diagonal[j] = 0
		for k, i := range col {
			if pull += val[k] * s.fixed[i]; int(i) == j && s.Column[j] != 0 && val[k] != 0 {
				s.diagonal[j], s.quadratic = val[k], true
			}
		}
		s.q[j] = q + pull
		s.constant += s.fixed[j] * (q + pull/2)
	}
}

// substituteInRows sets the offsets, unscaled, and drops the rows that say nothing.
func (s *Solver) substituteInRows() {
	p := s.program
	for i := range s.Row {
		col, val := p.A.Row(i)
		var sum, size, live float64
		for k, j := range col {
			t := val[k] * s.fixed[j]
			sum, size, live = sum+t, size+math.Abs(t), live+math.Abs(val[k])*s.Column[j]
		}
		if s.offset[i] = sum; i >= len(p.RowLower) {
			s.offset[i] += p.H[i-len(p.RowLower)]
			continue
		}
		lower, upper := p.RowLower[i], p.RowUpper[i]
		switch {
		case s.conflict.found:
		case crossed(lower, upper):
			s.conflict.found = true
		case live == 0 && max(lower-sum, sum-upper) > slip*size+dust:
			s.conflict = conflict{true, i, math.Copysign(1, sum-upper)}
		}
		if live == 0 || math.IsInf(lower, 0) && math.IsInf(upper, 0) {
			s.Row[i] = 0
		}
	}
}

// listSides scales the bounds and the offsets, and gives the iterates their lengths.
func (s *Solver) listSides() {
	p, n := s.program, len(s.Column)
	s.sides, s.bounds, s.equations = s.sides[:0], s.bounds[:0], s.equations[:0]
	add := func(node int, lower, upper float64) {
		if !math.IsInf(lower, 0) {
			s.sides, s.bounds = append(s.sides, side{node: node, sign: 1}), append(s.bounds, lower)
		}
		if !math.IsInf(upper, 0) {
			s.sides, s.bounds = append(s.sides, side{node: node, sign: -1}), append(s.bounds, -upper)
		}
	}
	for j, c := range s.Column {
		if c != 0 {
			add(j, p.Lower[j]/c, p.Upper[j]/c)
		}
	}
	for i, r := range s.Row {
		switch {
		case i >= len(p.RowLower):
			s.offset[i] *= r
		case r == 0:
			s.equations, s.offset[i] = append(s.equations, int32(i)), 0
		case p.RowLower[i] >= p.RowUpper[i]:
			s.equations, s.offset[i] = append(s.equations, int32(i)), r*(s.offset[i]-p.RowLower[i])
		default:
			add(n+i, r*(p.RowLower[i]-s.offset[i]), r*(p.RowUpper[i]-s.offset[i]))
			s.offset[i] = 0
		}
	}
	size := len(s.sides) + len(p.H)
	for _, q := range [...]*point{&s.at, &s.step, &s.trial, &s.best, &s.spare, &s.radial} {
		if q.v != nil {
			q.s, q.z = q.s[:size], q.z[:size]
		}
	}
	s.aim, s.residual = s.aim[:size], s.residual[:size]
}

// loadCurvature puts a multiple of P's entries into the Newton system.
func (s *Solver) loadCurvature(multiple float64) {
	entry := 0
	s.eachExplicit(s.program, func(first, end int) { entry += s.a.RowStart[end] - s.a.RowStart[first] })
	for j := 0; entry < s.varying; j++ {
		col, val := s.p.Row(j)
		above := s.work[:0]
		for k, i := range col {
			if int(i) > j {
				above = append(above, multiple*val[k])
			}
		}
		s.system.Set(entry, above)
		entry += len(above)
	}
}

// convex reports whether P is semidefinite once its diagonal has grown by a share
// that allows for data of few digits. Unless the diagonal dominates, that takes a
// factorisation, in which the rows are too stiff to take part.
func (s *Solver) convex() bool {
	const allowance, stiff = 1e-4, 1e100
	dominant := true
	for j := 0; j < len(s.q) && dominant; j++ {
		col, val := s.program.P.Row(j)
		excess := 0.0
		for k, i := range col {
			if int(i) != j {
				excess += math.Abs(val[k])
			} else {
				excess -= (1 + allowance) * val[k]
			}
		}
		dominant = excess <= 0
	}
	if dominant {
		return true
	}
	for i, sign := range s.system.Signs() {
		s.system.Diagonal[i] = stiff * float64(sign)
	}
	for j, d := range s.diagonal {
		s.system.Diagonal[j] = (1+allowance)*d + 0x1p-100
	}
	clear(s.changes)
	s.system.Set(s.varying, s.changes)
	s.loadCurvature(1)
	raised, ok := s.system.Factor(newton.Regularization{})
	return raised == 0 && ok || s.stop()
}
