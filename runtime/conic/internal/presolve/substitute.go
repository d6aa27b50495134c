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

// doubleton was an equation of two variables, which gave gone = ratio kept + offset.
type doubleton struct {
	row, gone, kept            int32
	ratio, offset, pivot, cost float64
	taken                      sides  // of the kept variable, from the other
	terms                      []term // of the one that is gone, in the other rows
}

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
	s := &doubleton{row: i, gone: gone.at, kept: kept.at, ratio: ratio, offset: w.rows[i].lower / gone.value, pivot: gone.value, cost: c.cost}
	s.taken = w.columns[s.kept].narrow(c.shifted(-s.offset).cleaned(math.Abs(s.offset)).over(ratio))
	w.removeRow(i)
	s.terms = w.copyColumn(s.gone)
	w.constant += s.cost * s.offset
	w.addToCost(s.kept, s.cost*ratio)
	w.moveColumn(s)
	w.steps = append(w.steps, s)
	if s.taken != (sides{}) {
		w.revisitRowsOf(s.kept)
	}
}

// moveColumn adds the entries of the variable that is gone to those of the one that is kept.
func (w *work) moveColumn(s *doubleton) {
	gone, kept := &w.columns[s.gone], &w.columns[s.kept]
	gone.removed, gone.queued = true, true
	for e, next := gone.top, int32(none); e != none; e = next {
		if next = w.below[e]; w.val[e] == 0 {
			continue
		}
		i, value := w.row[e], s.ratio*w.val[e]
		w.addToRow(i, w.val[e]*s.offset)
		w.revisitRow(i)
		there := w.find(i, s.kept)
		if there == none {
			w.val[e], w.col[e], w.below[e], kept.top = value, s.kept, kept.top, e
			kept.length++
			continue
		}
		w.removeEntry(e)
		if w.val[there] = sum(w.val[there], value); w.val[there] == 0 {
			w.removeEntry(there)
		}
	}
}

func (s *doubleton) undo(p point) {
	p.X[s.gone] = s.ratio*p.X[s.kept] + p.level(s.offset)
	if s.taken.own(p.W[s.kept]) {
		p.W[s.gone], p.W[s.kept] = p.W[s.kept]/s.ratio, 0
	}
	p.Y[s.row] = -(p.slope(s.cost) + dot(s.terms, p.Y) + p.W[s.gone]) / s.pivot
}
