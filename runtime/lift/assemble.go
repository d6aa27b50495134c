package lift

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// assembly is the program that a description comes to, and the way back from it.
type assembly struct {
	program conic.Program

	// For each column of the model: its variable in the program, or -1 if its definition stands in.
	variable []int32
	owner    []int32 // the argument that it belongs to, or -1
	uses     []int32
	twins    []twin
	shift    []float64 // what each unknown has beyond its variable

	// For each row of the intervals: its row in A, or -1 if it has become a bound.
	place     []int32
	cancelled []bool // as planning found
	// For each variable: the rows of the intervals that set its bounds.
	lowerSource, upperSource []source

	oneCol   []int32
	oneVal   []float64
	triplets []triplet
	order    []int32
}

// source is a row of the intervals, and its coefficient on the one variable that it holds.
type source struct {
	row         int32
	coefficient float64
}

type triplet struct {
	row, col int32
	value    float64
}

const (
	// longRow is the length from which an argument that is used twice is better named by a variable than copied.
	longRow = 6
	// rounding is the share of its summands below which a sum counts as cancelled.
	rounding = 1e-13
	// emptySlack is by how much a row without entries may miss its bounds.
	emptySlack = 1e-9
)

// assemble writes the description into m.program. The pattern depends on none of its Numbers.
func (m *Model) assemble() {
	m.sum.reserve(m.columns)
	m.substituteAll()
	if m.planning {
		m.findTwins()
	}
	m.shiftTwins()
	n, p := m.number(), &m.program
	p.Q, p.Constant = zeros(p.Q, n), m.constant
	for _, rows := range m.costs {
		for i := range rows.Len() {
			p.Constant += m.expand(rows, i)
			for _, j := range m.sum.columns {
				p.Q[j] += m.sum.values[j]
			}
			m.sum.clear()
		}
	}
	m.assembleProducts(n)
	m.assembleIntervals(n)
	m.assembleCones(n)
}

// substituteAll lets every argument's definition stand in for it, and every other column stand for itself.
func (m *Model) substituteAll() {
	m.variable, m.owner, m.shift = zeros(m.variable, m.columns), zeros(m.owner, m.columns), zeros(m.shift, m.unknowns)
	for j := range m.variable {
		m.variable[j], m.owner[j] = int32(j), -1
	}
	for k, a := range m.arguments {
		for j := a.first; j < a.first+a.definition.Len(); j++ {
			m.variable[j], m.owner[j] = -1, int32(k)
		}
	}
}

// number decides which columns get variables, and returns how many variables there are.
func (m *Model) number() (n int) {
	m.uses = zeros(m.uses, m.columns)
	count := func(a *Affine, each int32) {
		for _, j := range a.col {
			m.uses[j] = min(m.uses[j]+each, 1<<30)
		}
	}
	for _, r := range m.ranges {
		if !r.symmetry {
			count(r.rows, 1)
		}
	}
	for _, c := range m.cones {
		count(c.rows, 1)
	}
	const squared = 1 << 24 // a row that is squared would fill P, however short
	for _, p := range m.products {
		count(p.left, squared)
	}
	for _, a := range m.arguments {
		for i := range a.definition.Len() {
			j, length := a.first+i, a.definition.start[i+1]-a.definition.start[i]
			if m.uses[j] >= squared && length > 1 || m.uses[j] > 1 && length >= longRow {
				m.variable[j] = int32(j)
			}
		}
	}
	for _, t := range m.twins {
		m.variable[t.follower] = t.leader
	}
	for j, v := range m.variable {
		if int(v) == j {
			m.variable[j] = int32(n)
			n++
		} else if v >= 0 {
			m.variable[j] = m.variable[v] // a leader comes before its follower
		}
	}
	return n
}

// expand adds row i of a to m.sum, in the program's variables, and returns its constant.
func (m *Model) expand(a *Affine, i int) float64 {
	constant := a.constant[i]
	col, val := a.row(i)
	for e, j := range col {
		if v := m.variable[j]; v >= 0 {
			m.sum.add(v, val[e])
			continue
		}
		of := m.arguments[m.owner[j]]
		constant += m.expandUnknowns(val[e], of.definition, int(j)-of.first)
	}
	return constant
}

// expandUnknowns is expand for factor times a row of a definition.
func (m *Model) expandUnknowns(factor float64, definition *Affine, i int) float64 {
	constant := definition.constant[i]
	col, val := definition.row(i)
	for e, j := range col {
		m.sum.add(m.variable[j], factor*val[e])
		constant += val[e] * m.shift[j]
	}
	return factor * constant
}

func begin(a *matrix.Sparse[float64], cols int) {
	*a = matrix.Sparse[float64]{Cols: cols, RowStart: append(a.RowStart[:0], 0), Col: a.Col[:0], Val: a.Val[:0]}
}

// endRow makes m.sum the next row of a.
func (m *Model) endRow(a *matrix.Sparse[float64]) {
	a.Col, a.Val = m.sum.flush(a.Col, a.Val)
	a.Rows, a.RowStart = a.Rows+1, append(a.RowStart, len(a.Col))
}

// assembleProducts writes the upper triangle of P, and its share of the linear part.
func (m *Model) assembleProducts(n int) {
	p := &m.program
	m.triplets = m.triplets[:0]
	for _, q := range m.products {
		for i := range q.left.Len() {
			left := m.expand(q.left, i)
			m.oneCol, m.oneVal = m.sum.flush(m.oneCol[:0], m.oneVal[:0])
			right := m.expand(q.right, i)
			p.Constant += left * right / 2
			for e, row := range m.oneCol {
				p.Q[row] += m.oneVal[e] * right
				for _, col := range m.sum.columns {
					if col >= row {
						m.triplets = append(m.triplets, triplet{row, col, m.oneVal[e] * m.sum.values[col]})
					}
				}
			}
			m.sum.clear()
		}
	}
	// A counting sort by rows.
	m.order = zeros(m.order, len(m.triplets)+n+1)
	ends, sorted := m.order[:n+1], m.order[n+1:]
	for _, t := range m.triplets {
		ends[t.row+1]++
	}
	for j := range n {
		ends[j+1] += ends[j]
	}
	for k, t := range m.triplets {
		sorted[ends[t.row]] = int32(k)
		ends[t.row]++
	}
	begin(&p.P, n)
	first := int32(0)
	for _, end := range ends[:n] {
		for _, k := range sorted[first:end] {
			m.sum.add(m.triplets[k].col, m.triplets[k].value)
		}
		m.endRow(&p.P)
		first = end
	}
}

func (m *Model) assembleCones(n int) {
	p := &m.program
	begin(&p.G, n)
	p.H, p.Cones = p.H[:0], p.Cones[:0]
	for _, c := range m.cones {
		for g := range c.rows.Groups() {
			first, end := c.rows.group(g)
			cone := conic.Cone{Kind: c.kind, Size: end - first, Exponent: c.exponent}
			if c.kind == conic.Semidefinite {
				cone.Size = int(math.Sqrt(float64(2 * cone.Size)))
			}
			for i := first; i < end; i++ {
				p.H = append(p.H, m.expand(c.rows, i)-m.margin*inward(cone, i-first))
				m.endRow(&p.G)
			}
			p.Cones = append(p.Cones, cone)
		}
	}
}

// inward returns row i of a direction into a cone, along the rows that a function's domain keeps positive.
func inward(c conic.Cone, i int) float64 {
	switch c.Kind {
	case conic.Exponential:
		return float64(min(i, 1))
	case conic.Power:
		return float64(1 - i/2)
	case conic.Semidefinite: // row k ends at k(k+3)/2
		if k := int(math.Sqrt(float64(2*i+2))) - 1; i == k*(k+3)/2 {
			return 1
		}
		return 0
	}
	return float64(1 - min(i, 1))
}
