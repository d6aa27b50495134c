package lift

import (
	"math"
	"slices"
)

// twin is an equation between two unknowns, which the program then holds as one
// variable. So a symmetric matrix has a variable for each pair of its elements.
type twin struct {
	interval, i      int // the equation
	leader, follower int32
	sign             float64 // the follower's coefficient; the leader has the opposite one
}

// findTwins lists the equations that say that two unknowns differ by a constant, each unknown in at most one.
// It runs while planning, when a coefficient that may change is not exactly 1.
func (m *Model) findTwins() {
	m.twins = m.twins[:0]
	paired := make([]bool, m.unknowns)
	for k, r := range m.ranges {
		for i := range r.rows.Len() {
			if !r.equation {
				break
			}
			m.expand(r.rows, i)
			col, val := m.sum.flush(m.oneCol[:0], m.oneVal[:0])
			m.oneCol, m.oneVal = col, val
			if len(col) == 2 && int(col[1]) < m.unknowns && math.Abs(val[0]) == 1 && val[0] == -val[1] && !paired[col[0]] && !paired[col[1]] {
				paired[col[0]], paired[col[1]] = true, true
				m.twins = append(m.twins, twin{k, i, col[0], col[1], val[1]})
			}
		}
	}
}

// shiftTwins sets what each follower has beyond its leader. Every column must still stand for itself.
func (m *Model) shiftTwins() {
	for _, t := range m.twins {
		r := m.ranges[t.interval]
		m.shift[t.follower] = t.sign * (r.lower.constant[t.i] - m.expand(r.rows, t.i))
		m.sum.clear()
	}
}

// recoverTwins gives each of their equations the dual that balances all other forces on its follower.
func (m *Model) recoverTwins() {
	if len(m.twins) == 0 {
		return
	}
	forces := m.duals[:m.unknowns] // no term is written in these columns
	for _, a := range m.arguments {
		for i, y := range m.duals[a.first:][:a.definition.Len()] {
			push(forces, y, a.definition, i)
		}
	}
	for _, t := range m.twins {
		push(m.duals, -t.sign*forces[t.follower], m.ranges[t.interval].rows, t.i)
	}
}

// cancels reports whether m.sum, which holds row i of a, is only the rounding of its summands.
func (m *Model) cancels(a *Affine, i int) bool {
	size := 0.0
	col, val := a.row(i)
	for e, j := range col {
		size = max(size, math.Abs(val[e])*m.length(j))
	}
	return !slices.ContainsFunc(m.sum.columns, func(j int32) bool { return math.Abs(m.sum.values[j]) > rounding*size })
}
