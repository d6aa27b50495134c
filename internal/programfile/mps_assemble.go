package programfile

import (
	"math"
	"slices"
	"strings"
)

// assemble makes the program of what the sections gave.
func (m *mps) assemble() {
	cost, hasCost := m.rowAt[m.objective]
	if m.objective != "" && (!hasCost || m.rows[cost].kind != 'N') {
		m.failAt(m.namedOn, "OBJNAME is %s, which is not a row of kind N", quote(m.objective))
	}
	for i := range m.rows {
		switch r := &m.rows[i]; {
		case r.kind != 'N':
			lower, upper := m.rowBounds(r)
			r.inA = m.addRow(strings.Clone(r.name), lower, upper)
		case r.name == m.objective:
			if m.Program.Constant = 0 - r.rhs; math.Abs(r.rhs) > largestNumber {
				m.failAt(r.rhsOn, "the objective's constant is too large")
			}
		}
	}
	m.linear.refuseRepeats(&m.lines, "")
	m.a = m.linear[:0]
	for _, e := range m.linear {
		if r := &m.rows[e.row]; r.kind != 'N' {
			m.a.add(r.inA, int(e.col), e.value, int(e.line))
		} else if int(e.row) == cost {
			m.Program.Q[e.col] = e.value
		}
	}
	m.settleBounds()
	m.settleQuadratic()
}

func (m *mps) rowBounds(r *mpsRow) (lower, upper float64) {
	width := math.Abs(r.width)
	if r.rangeOn == 0 && r.kind != 'E' {
		width = math.Inf(1)
	}
	lower, upper = r.rhs, r.rhs
	switch upwards := r.kind == 'G' || r.kind == 'E' && r.width > 0; {
	case upwards && math.IsInf(width, 1):
		upper = width
	case upwards:
		upper += width
	case math.IsInf(width, 1):
		lower = -width
	default:
		lower -= width
	}
	if lower, upper = widen(lower), widen(upper); math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		m.failAt(r.rhsOn, "the right-hand side of row %s is %g, which counts as infinite, so no value meets it", quote(r.name), r.rhs)
	}
	return lower, upper
}

func (m *mps) settleBounds() {
	p, noted := &m.Program, false
	for j, given := range m.bounded {
		if given.lowerOn != 0 || p.Upper[j] >= 0 {
			continue
		}
		if p.Lower[j] = math.Inf(-1); !noted {
			noted = true
			m.note("line %d: column %s has a negative upper bound and no lower one; such columns are unbounded below", given.upperOn, quote(m.columnNames[j]))
		}
	}
	for _, j := range m.semicontinuous { // the range, and zero
		p.Lower[j], p.Upper[j] = min(p.Lower[j], 0), max(p.Upper[j], 0)
	}
	if k := slices.IndexFunc(m.Integers, func(j int) bool { return m.bounded[j] == boundsGiven{} }); k >= 0 {
		m.note("integer column %s has no bounds; such columns run from 0 to infinity, though some solvers stop at 1", quote(m.columnNames[m.Integers[k]]))
	}
}

func (m *mps) settleQuadratic() {
	// Mirrored entries may have been rounded apart when they were printed.
	const asymmetry = 1e-6
	if len(m.triangle) > 0 && len(m.square) > 0 {
		m.failAt(int(max(m.triangle[0].line, m.square[0].line)), "the file has both QUADOBJ and QMATRIX")
	}
	m.triangle.refuseRepeats(&m.lines, "; QUADOBJ takes one triangle, and QMATRIX both")
	m.square.refuseRepeats(&m.lines, "")
	m.p = m.triangle
	for _, e := range m.square {
		mirrored := 0.0
		if k, found := slices.BinarySearchFunc(m.square, entry{row: e.col, col: e.row}, byPlace); found {
			mirrored = m.square[k].value
		}
		if math.Abs(e.value-mirrored) > asymmetry*math.Abs(e.value) {
			m.failAt(int(e.line), "QMATRIX has %g for %s and %s, but %g the other way round; it takes both triangles, and QUADOBJ one",
				e.value, quote(m.columnNames[e.row]), quote(m.columnNames[e.col]), mirrored)
			return
		}
		if e.row <= e.col {
			m.p.add(int(e.row), int(e.col), (e.value+mirrored)/2, int(e.line))
		}
	}
}
