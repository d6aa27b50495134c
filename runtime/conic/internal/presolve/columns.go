package presolve

func (w *work) reduceColumn(j int32) {
	c := &w.columns[j]
	switch {
	case c.lower == c.upper:
		w.fix(j, c.lower)
	case c.curved == 0:
		w.reduceLinearColumn(j)
	case c.curved == 1 && c.length == 0:
		col, val := w.p.Row(int(j))
		for k := range col {
			if col[k] == j && val[k] > 0 {
				w.fix(j, c.nearest(-c.cost/val[k]))
			}
		}
	}
}

// reduceLinearColumn moves a variable as far as it goes in a direction that neither
// the objective nor any row opposes. If that is without limit and the objective
// gains, the variable stays, for the solver to tell unbounded from infeasible.
func (w *work) reduceLinearColumn(j int32) {
	c := &w.columns[j]
	mayFall, mayRise := c.cost >= 0, c.cost <= 0
	for e := range w.inColumn(j) {
		i := w.row[e]
		if w.inCone(i) {
			return
		}
		if c.length == 1 {
			w.revisitRow(i)
		}
		limits := w.rows[i].times(w.val[e])
		if mayFall, mayRise = mayFall && !finite(limits.lower), mayRise && !finite(limits.upper); !mayFall && !mayRise {
			return
		}
	}
	switch {
	case mayFall && mayRise:
		w.fix(j, c.nearest(0))
	case mayFall && finite(c.lower):
		w.fix(j, c.lower)
	case mayRise && finite(c.upper):
		w.fix(j, c.upper)
	case c.cost == 0:
		w.dropWithRows(j)
	}
}

// fixedColumn was a variable whose value is known.
type fixedColumn struct {
	column           int32
	value, cost      float64
	terms, curvature []term
}

func (w *work) fix(j int32, value float64) {
	c := &w.columns[j]
	s := &fixedColumn{j, value, c.cost, w.copyColumn(j), w.room(c.curved)}
	w.constant += c.cost * value
	col, val := w.p.Row(int(j))
	for k, other := range col {
		if val[k] == 0 || w.columns[other].removed {
			continue
		}
		if s.curvature = append(s.curvature, term{other, val[k]}); other == j {
			w.constant += val[k] * value * value / 2
		} else {
			w.columns[other].curved--
			w.addToCost(other, val[k]*value)
		}
	}
	if value != 0 {
		for _, t := range s.terms {
			w.addToRow(t.at, t.value*value)
		}
	}
	w.steps = append(w.steps, s)
	w.removeColumn(j)
}

func (s *fixedColumn) undo(p point) {
	p.X[s.column] = p.level(s.value)
	p.W[s.column] = -p.slope(s.cost+dot(s.curvature, p.X)) - dot(s.terms, p.Y)
}

// looseColumn was a variable without cost that could meet all its rows by going far enough.
type looseColumn struct {
	column int32
	bounds interval
	rows   []looseRow
}

type looseRow struct {
	bounds      interval
	coefficient float64
	terms       []term
}

func (w *work) dropWithRows(j int32) {
	s := &looseColumn{column: j, bounds: w.columns[j].interval}
	for e := range w.inColumn(j) {
		i := w.row[e]
		s.rows = append(s.rows, looseRow{w.rows[i].interval, w.val[e], w.copyRow(i)})
		w.removeRow(i)
	}
	w.steps = append(w.steps, s)
	w.removeColumn(j)
}

func (s *looseColumn) undo(p point) {
	allowed := p.levels(s.bounds) // the variable is still 0, so it adds nothing to the rows
	for _, r := range s.rows {
		limits := p.levels(r.bounds).shifted(-dot(r.terms, p.X)).over(r.coefficient)
		allowed = interval{max(allowed.lower, limits.lower), min(allowed.upper, limits.upper)}
	}
	p.X[s.column] = allowed.nearest(0)
}
