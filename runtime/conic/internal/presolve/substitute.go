package presolve

import "math"

// leastPivot is the smallest share of a row's largest coefficient that may be divided
// by. A variable found from a smaller one would magnify the errors of the others.
const leastPivot = 1e-5

// slackColumn was a variable in one row only. Its range became that of the row,
// and its cost went to the row's other variables.
type slackColumn struct {
	row, column       int32
	coefficient, cost float64
	bounds, rowBounds interval
	others            []term
}

// absorbSingleton removes one variable that is in row i only, and reports whether there was one to remove.
func (w *work) absorbSingleton(i int32, a *activity) bool {
	r := &w.rows[i]
	for e := range w.inRow(i) {
		c, coefficient := &w.columns[w.col[e]], w.val[e]
		if c.length != 1 || c.curved != 0 || c.cost != 0 && math.Abs(coefficient) < leastPivot*a.largest {
			continue
		}
		rowBounds, reach := r.interval, c.times(coefficient)
		if c.cost != 0 && r.lower != r.upper {
			// If the row stops the variable before its own bound does, the row holds with equality.
			others := a.without(reach)
			switch lowers := c.cost*coefficient > 0; {
			case lowers && finite(r.lower) && reach.lower <= r.lower-others.upper:
				rowBounds.upper, reach.lower = r.lower, math.Inf(-1)
			case !lowers && finite(r.upper) && reach.upper >= r.upper-others.lower:
				rowBounds.lower, reach.upper = r.upper, math.Inf(1)
			default:
				continue
			}
		}
		w.absorb(e, rowBounds, reach)
		return true
	}
	return false
}

// absorb removes the variable of entry e, whose term has the range reach.
func (w *work) absorb(e int32, rowBounds, reach interval) {
	i, j := w.row[e], w.col[e]
	s := &slackColumn{row: i, column: j, coefficient: w.val[e], cost: w.columns[j].cost, bounds: w.columns[j].interval, rowBounds: rowBounds}
	w.removeColumn(j)
	s.others = w.copyRow(i)
	if price := s.cost / s.coefficient; price != 0 {
		w.constant += price * rowBounds.lower
		for _, t := range s.others {
			w.addToCost(t.at, -price*t.value)
		}
	}
	r := &w.rows[i]
	r.scale = max(r.scale, min(rowBounds.size(), reach.size()))
	r.interval = rowBounds.plus(reach.times(-1)).cleaned(r.scale)
	w.steps = append(w.steps, s)
	w.revisitColumnsOf(i)
}

func (s *slackColumn) undo(p point) {
	wanted := p.levels(s.rowBounds).shifted(-dot(s.others, p.X)).over(s.coefficient)
	p.X[s.column] = p.levels(s.bounds).nearest(wanted.nearest(0))
	p.W[s.column] = -s.coefficient * p.Y[s.row]
	p.Y[s.row] -= p.slope(s.cost) / s.coefficient
}

// substitution was an equation that gave the value of one of its variables.
type substitution struct {
	row, gone           int32
	offset, pivot, cost float64
	others              []term // the variable is offset plus these
	terms               []term // its entries in the other rows
	taken               sides  // from it, by the only other variable of a doubleton
}

// substituteDoubleton removes one variable of an equation of two, and gives its bounds to the other.
func (w *work) substituteDoubleton(i int32) {
	pair := w.copyRow(i)
	gone, kept := pair[0], pair[1]
	if a, b := &w.columns[gone.at], &w.columns[kept.at]; a.curved != 0 || b.curved == 0 && a.length > b.length {
		gone, kept = kept, gone
	}
	c, ratio := &w.columns[gone.at], -kept.value/gone.value
	if c.curved != 0 || math.Abs(ratio) < leastPivot || math.Abs(ratio) > 1/leastPivot {
		return
	}
	s := w.substitute(i, gone, append(pair[:0], kept))
	if s.taken = w.columns[kept.at].narrow(c.shifted(-s.offset).cleaned(math.Abs(s.offset)).over(ratio)); s.taken != (sides{}) {
		w.revisitRowsOf(kept.at)
	}
}

// substitute removes the equation i and the variable of one of its terms, whose bounds are then lost. It keeps the others.
func (w *work) substitute(i int32, gone term, others []term) *substitution {
	c := &w.columns[gone.at]
	s := &substitution{row: i, gone: gone.at, offset: w.rows[i].lower / gone.value, pivot: gone.value, cost: c.cost, others: others}
	w.removeRow(i)
	s.terms, w.steps = w.copyColumn(s.gone), append(w.steps, s)
	w.constant += s.cost * s.offset
	for k := range others {
		others[k].value /= -s.pivot
		w.addToCost(others[k].at, s.cost*others[k].value)
	}
	c.removed, c.queued = true, true
	for e, next := c.top, int32(none); e != none; e = next {
		if next = w.below[e]; w.val[e] != 0 {
			w.replace(e, s)
		}
	}
	return s
}

// replace puts the other variables in the place of entry e.
func (w *work) replace(e int32, s *substitution) {
	i, factor := w.row[e], w.val[e]
	w.addToRow(i, factor*s.offset)
	w.removeEntry(e)
	for _, t := range s.others {
		switch there := w.find(i, t.at); {
		case there != none:
			if w.val[there] = sum(w.val[there], factor*t.value); w.val[there] == 0 {
				w.removeEntry(there)
			}
		case e == none:
			w.addEntry(i, t.at, factor*t.value)
		default:
			w.link(e, i, t.at, factor*t.value)
			if e = none; !w.inCone(i) {
				w.rows[i].length++
			}
			w.columns[t.at].length++
		}
	}
}

func (s *substitution) undo(p point) {
	p.X[s.gone] = dot(s.others, p.X) + p.level(s.offset)
	if kept := s.others[0]; s.taken.own(p.W[kept.at]) {
		p.W[s.gone], p.W[kept.at] = p.W[kept.at]/kept.value, 0
	}
	p.Y[s.row] = -(p.slope(s.cost) + dot(s.terms, p.Y) + p.W[s.gone]) / s.pivot
}
