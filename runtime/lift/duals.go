package lift

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/solver"
)

// Point sets dst to the unknowns of the last result.
func (m *Model) Point(dst []float64) {
	for j := range dst {
		dst[j] = m.x[m.variable[j]] + m.shift[j]
	}
}

// Dual sets dst to the subgradient that the last result gives to a term, counted in the order described.
func (m *Model) Dual(dst []float64, term int) { copy(dst, m.duals[m.arguments[term].first:]) }

// Conflicts returns the names of the constraints that the proof of infeasibility rests on, if there is one.
func (m *Model) Conflicts() []string {
	if len(m.conflicts) == 0 {
		return nil
	}
	return m.conflicts
}

// recoverDuals sets the derivative of the Lagrangian by each column, leaving out the arguments' definitions.
func (m *Model) recoverDuals() {
	clear(m.duals)
	if m.result.Status != solver.Infeasible {
		for _, rows := range m.costs {
			for i := range rows.Len() {
				push(m.duals, 1, rows, i)
			}
		}
		for _, p := range m.products {
			for i := range p.left.Len() {
				push(m.duals, m.evaluate(p.right, i), p.left, i)
			}
		}
	}
	m.recoverIntervals()
	row := 0
	for _, r := range m.ranges {
		for i := range r.rows.Len() {
			push(m.duals, m.intervalDuals[row], r.rows, i)
			row++
		}
	}
	row = 0
	for _, c := range m.cones {
		for i := range c.rows.Len() {
			push(m.duals, -m.result.ConeDuals[row], c.rows, i)
			row++
		}
	}
	m.recoverTwins()
}

// push adds factor times the coefficients of row i of a to dst.
func push(dst []float64, factor float64, a *Affine, i int) {
	col, val := a.row(i)
	for e, j := range col {
		dst[j] += factor * val[e]
	}
}

// recoverIntervals gives the dual of each bound to the row that set it.
func (m *Model) recoverIntervals() {
	for row, place := range m.place {
		if m.intervalDuals[row] = 0; place >= 0 {
			m.intervalDuals[row] = m.result.RowDuals[place]
		}
	}
	for j, y := range m.result.BoundDuals {
		s := m.lowerSource[j]
		if y > 0 {
			s = m.upperSource[j]
		}
		if s.row >= 0 && s.coefficient != 0 {
			m.intervalDuals[s.row] += y / s.coefficient
		}
	}
}

func (m *Model) evaluate(a *Affine, i int) float64 {
	sum := m.expand(a, i)
	for _, j := range m.sum.columns {
		sum += m.sum.values[j] * m.x[j]
	}
	m.sum.clear()
	return sum
}

// bystander is the share of the largest part in a proof of infeasibility below which
// a constraint has none. Interior points leave no dual at exactly 0.
const bystander = 1e-6

// findConflicts names the constraints whose duals take part in the proof.
func (m *Model) findConflicts() {
	clear(m.parts)
	for k, a := range m.arguments {
		for j := a.first; j < a.first+a.definition.Len(); j++ {
			m.parts[k] = max(m.parts[k], math.Abs(m.duals[j])*m.length(int32(j)))
		}
	}
	for j, lower := range m.program.Lower {
		if lower > m.program.Upper[j] { // bounds that cross are a proof without duals
			clear(m.parts)
			m.blame(m.lowerSource[j])
			m.blame(m.upperSource[j])
			break
		}
	}
	largest := slices.Max(m.parts)
	for k, a := range m.arguments {
		if m.parts[k] > bystander*largest && !slices.Contains(m.conflicts, a.name) {
			m.conflicts = append(m.conflicts, a.name)
		}
	}
}

// blame gives a part to the term that wrote a bound.
func (m *Model) blame(s source) {
	row := int(s.row)
	for _, r := range m.ranges {
		if row >= 0 && row < r.rows.Len() {
			m.parts[r.term] = 1
		}
		row -= r.rows.Len()
	}
}
