package lift

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
)

// assembleIntervals writes A and the bounds. A row with one variable becomes a bound on it.
func (m *Model) assembleIntervals(n int) {
	p := &m.program
	begin(&p.A, n)
	p.RowLower, p.RowUpper, p.Lower, p.Upper = p.RowLower[:0], p.RowUpper[:0], zeros(p.Lower, n), zeros(p.Upper, n)
	m.lowerSource, m.upperSource = slices.Grow(m.lowerSource[:0], n)[:n], slices.Grow(m.upperSource[:0], n)[:n]
	for j := range n {
		p.Lower[j], p.Upper[j], m.lowerSource[j].row, m.upperSource[j].row = math.Inf(-1), math.Inf(1), -1, -1
	}
	if m.place = m.place[:0]; m.planning {
		m.cancelled = m.cancelled[:0]
	}
	for _, r := range m.ranges {
		for i := range r.rows.Len() {
			m.assembleInterval(r, i)
		}
	}
	for _, a := range m.arguments { // define those that have variables
		for i := range a.definition.Len() {
			if v := m.variable[a.first+i]; v >= 0 {
				constant := -m.expandUnknowns(-1, a.definition, i)
				m.sum.add(v, 1)
				m.endRow(&p.A)
				p.RowLower, p.RowUpper = append(p.RowLower, constant), append(p.RowUpper, constant)
			}
		}
	}
	for j, lower := range p.Lower {
		if upper := p.Upper[j]; lower > upper && lower-upper <= rounding*math.Abs(lower) {
			p.Lower[j] = upper
		}
	}
}

func (m *Model) assembleInterval(r interval, i int) {
	p, row := &m.program, int32(len(m.place))
	constant := m.expand(r.rows, i)
	lower, upper := r.lower.constant[i]-constant, r.upper.constant[i]-constant
	if r.domain {
		lower += m.margin
	}
	if r.term >= 0 && m.arguments[r.term].relaxed {
		lower, upper = math.Inf(-1), math.Inf(1)
	}
	if m.planning {
		lower, upper = r.outline(i)
		m.cancelled = append(m.cancelled, r.equation && m.cancels(r.rows, i))
	}
	if m.cancelled[row] {
		m.sum.clear()
	}
	if len(m.sum.columns) > 1 {
		m.place = append(m.place, int32(p.A.Rows))
		m.endRow(&p.A)
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
		return
	}
	m.place = append(m.place, -1)
	j, coefficient := int32(0), 0.0
	if len(m.sum.columns) == 1 {
		j = m.sum.columns[0]
		coefficient = m.sum.values[j]
	}
	m.sum.clear()
	switch {
	case coefficient > 0:
		lower, upper = lower/coefficient, upper/coefficient
	case coefficient < 0:
		lower, upper = upper/coefficient, lower/coefficient
	case lower <= emptySlack && -emptySlack <= upper:
		return
	default: // no value will do, which crossed bounds say
		lower, upper = math.MaxFloat64, -math.MaxFloat64
	}
	if lower > p.Lower[j] {
		p.Lower[j], m.lowerSource[j] = lower, source{row, coefficient}
	}
	if upper < p.Upper[j] {
		p.Upper[j], m.upperSource[j] = upper, source{row, coefficient}
	}
}

// outline returns bounds around 0 of the kind that row i is likely to have, by which the factorisation is ordered.
func (r *interval) outline(i int) (lower, upper float64) {
	lower, upper = r.lower.constant[i], r.upper.constant[i]
	if r.equation || r.listed && lower == upper {
		return 0, 0
	}
	return num.Select(math.IsInf(lower, -1), lower, -1), num.Select(math.IsInf(upper, 1), upper, 1)
}

// length returns the largest coefficient in the definition of a column, or 1 if it has none.
func (m *Model) length(j int32) (largest float64) {
	if m.owner[j] >= 0 {
		of := m.arguments[m.owner[j]]
		_, val := of.definition.row(int(j) - of.first)
		for _, v := range val {
			largest = max(largest, math.Abs(v))
		}
	}
	if largest == 0 {
		return 1
	}
	return largest
}
