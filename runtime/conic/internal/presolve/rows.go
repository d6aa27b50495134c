package presolve

import "math"

// activity is the range of a row's value over the bounds of its variables.
type activity struct {
	least, most                 float64 // of the finite terms
	leastSize, mostSize         float64 // the same sums without signs
	leastInfinite, mostInfinite int32
	smallest, largest           float64 // of the coefficients, without signs
	singletons                  bool    // some variable is in this row only
}

func (w *work) activity(i int32) *activity {
	r := &w.rows[i]
	if !r.known {
		r.activity, r.known = w.sumUp(w.spans[i]), true
	}
	return &r.activity
}

func (w *work) sumUp(s span) activity {
	var least, most, leastSize, mostSize float64
	var leastInfinite, mostInfinite uint64
	smallest, largest, shortest := math.Float64bits(math.Inf(1)), uint64(0), int32(math.MaxInt32)
	w.budget -= int(s.end - s.first)
	col := w.col[s.first:s.end]
	for e, v := range w.val[s.first:][:len(col)] {
		if v == 0 {
			continue
		}
		// Signs and infinities follow no pattern, so masks stand in for branches.
		c, bits := &w.columns[col[e]], math.Float64bits(v)
		low, high := math.Float64bits(v*c.lower), math.Float64bits(v*c.upper)
		swap := (low ^ high) & -(bits >> 63)
		lower, noLower := finitePart(low ^ swap)
		upper, noUpper := finitePart(high ^ swap)
		least, leastSize, leastInfinite = least+lower, leastSize+math.Abs(lower), leastInfinite+noLower
		most, mostSize, mostInfinite = most+upper, mostSize+math.Abs(upper), mostInfinite+noUpper
		smallest, largest, shortest = min(smallest, bits<<1>>1), max(largest, bits<<1>>1), min(shortest, c.length)
	}
	return activity{least, most, leastSize, mostSize, int32(leastInfinite), int32(mostInfinite), math.Float64frombits(smallest), math.Float64frombits(largest), shortest == 1}
}

// finitePart returns the number with these bits and 0, or 0 and 1 if it is not finite.
func finitePart(bits uint64) (value float64, infinite uint64) {
	infinite = (bits<<1>>53 + 1) >> 11
	return math.Float64frombits(bits & (infinite - 1)), infinite
}

// without returns the range of the row, leaving out a term that has the range part.
func (a *activity) without(part interval) interval {
	end := func(sum float64, infinite int32, part, infinity float64) float64 {
		if finite(part) {
			sum -= part
		} else {
			infinite--
		}
		if infinite > 0 {
			return infinity
		}
		return sum
	}
	return interval{end(a.least, a.leastInfinite, part.lower, math.Inf(-1)), end(a.most, a.mostInfinite, part.upper, math.Inf(1))}
}

const (
	// negligible is how far a row may be missed: relatively, and never more absolutely.
	negligible = 1e-9
	// clearly is how far, relatively and absolutely, a row must be missed to count as a conflict.
	clearly = 1e-5
)

// allowance is how far a row may be missed that is made of numbers of this size.
func allowance(size float64) float64 { return negligible*min(size, 1) + rounding*size }

func (w *work) reduceRow(i int32) {
	r, a := &w.rows[i], w.activity(i)
	reach := a.without(interval{})
	// The room that the variables have to reach each bound, and the size of its parts.
	below, belowSize := r.upper-reach.lower, a.leastSize+max(r.scale, interval{upper: r.upper}.size())
	above, aboveSize := reach.upper-r.lower, a.mostSize+max(r.scale, interval{lower: r.lower}.size())
	if r.length == 0 { // its bounds may be a 0 that was rounded before it came here
		belowSize, aboveSize = max(belowSize, 1), max(aboveSize, 1)
	}
	switch {
	case below < -clearly*max(belowSize, 1) || above < -clearly*max(aboveSize, 1):
		w.conflict = []int32{i}
	case below < -allowance(belowSize) || above < -allowance(aboveSize):
		// The solver decides whether this is within its tolerance.
	case r.length == 0:
		w.removeRow(i)
	case r.length == 1:
		w.turnIntoBounds(i)
	case below <= min(allowance(belowSize), negligible*a.smallest):
		w.force(i, 1)
	case above <= min(allowance(aboveSize), negligible*a.smallest):
		w.force(i, -1)
	case w.dropRedundantSides(i, reach, a):
	case a.singletons && w.absorbSingleton(i, a):
	case r.length == 2 && r.lower == r.upper:
		w.substituteDoubleton(i)
	}
}

// dropRedundantSides removes the bounds that the row cannot pass, and reports whether the row went.
func (w *work) dropRedundantSides(i int32, reach interval, a *activity) bool {
	r := &w.rows[i]
	needed := r.interval
	if reach.lower >= r.lower-rounding*(a.leastSize+r.scale) {
		needed.lower = math.Inf(-1)
	}
	if reach.upper <= r.upper+rounding*(a.mostSize+r.scale) {
		needed.upper = math.Inf(1)
	}
	if needed == whole() {
		w.removeRow(i)
		return true
	}
	if needed != r.interval && r.lower != r.upper {
		r.interval, w.changed = needed, true
		w.revisitColumnsOf(i)
	}
	return false
}

// singletonRow was a row of one variable, and became bounds of it.
type singletonRow struct {
	row, column int32
	coefficient float64
	taken       sides
}

func (w *work) turnIntoBounds(i int32) {
	only := w.copyRow(i)[0]
	taken := w.columns[only.at].narrow(w.rows[i].over(only.value))
	w.removeRow(i)
	if taken != (sides{}) {
		w.steps = append(w.steps, &singletonRow{i, only.at, only.value, taken})
		w.revisitRowsOf(only.at)
	}
}

func (s *singletonRow) undo(p point) {
	if s.taken.own(p.W[s.column]) {
		p.Y[s.row], p.W[s.column] = p.W[s.column]/s.coefficient, 0
	}
}

// forcingRow could be met only with each of its variables at a bound.
type forcingRow struct {
	row   int32
	sign  float64 // 1 if the row is at its upper bound, and -1 at its lower
	terms []term
}

func (w *work) force(i int32, sign float64) {
	s := &forcingRow{i, sign, w.copyRow(i)}
	w.steps = append(w.steps, s)
	w.removeRow(i)
	for _, t := range s.terms {
		if c := &w.columns[t.at]; sign*t.value > 0 {
			w.fix(t.at, c.lower)
		} else {
			w.fix(t.at, c.upper)
		}
	}
}

// undo finds the smallest multiplier that gives those of all the bounds their signs.
func (s *forcingRow) undo(p point) {
	size := 0.0
	for _, t := range s.terms {
		size = max(size, s.sign*p.W[t.at]/t.value)
	}
	p.Y[s.row] = s.sign * size
	for _, t := range s.terms {
		pull := s.sign * t.value
		if p.W[t.at] -= pull * size; p.W[t.at]*pull > 0 { // by rounding
			p.W[t.at] = 0
		}
	}
}
