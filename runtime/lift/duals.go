package lift

import "github.com/proxgen/proxgen/runtime/solver"

// Point sets dst to the unknowns of the last result.
func (m *Model) Point(dst []float64) {
	for j := range dst {
		dst[j] = m.x[m.variable[j]] + m.shift[j]
	}
}

// Dual sets dst to the subgradient that the last result gives to a term, counted in the order described.
func (m *Model) Dual(dst []float64, term int) { copy(dst, m.duals[m.arguments[term].first:]) }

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
