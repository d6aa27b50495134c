package dualsimplex

import "math"

// interval is the bounds of a variable.
type interval struct{ lower, upper float64 }

func (b *interval) span() float64 { return b.upper - b.lower }

// open reports which bounds are infinite.
func (b *interval) open() (below, above bool) {
	return b.lower < -math.MaxFloat64, b.upper > math.MaxFloat64
}

// directions returns a short interval of the ways in which b is unbounded.
func (b *interval) directions() interval {
	const free = 1000 // so that such variables are the first to enter
	switch below, above := b.open(); {
	case below && above:
		return interval{-free, free}
	case below:
		return interval{-1, 0}
	case above:
		return interval{0, 1}
	}
	return interval{}
}

// near drops a bound that may stand for infinity. A variable there would drown all others in its rounding.
func near(lower, upper float64) interval {
	const far = 1e9
	if lower < -far && upper > lower/2 {
		lower = math.Inf(-1)
	}
	if upper > far && lower < upper/2 {
		upper = math.Inf(1)
	}
	return interval{lower, upper}
}

func (s *Solver) scaleBounds() {
	p := s.program
	s.limits = make([]interval, 0, len(s.variables))
	for j, c := range s.Column {
		s.limits = append(s.limits, near(p.Lower[j]/c, p.Upper[j]/c))
	}
	for i, r := range s.Row {
		s.limits = append(s.limits, near(-p.RowUpper[i]*r, -p.RowLower[i]*r))
	}
}

// imply replaces infinite bounds by those that single rows imply, since a variable with two
// bounds can flip in place of a pivot. They are a little wider, so that no feasible point is at one.
func (s *Solver) imply() {
	n := len(s.Column)
	for i := range s.Row {
		col, val := s.rows.Row(i)
		own := s.limits[n+i]
		s.implyBy(col, val, 1, -own.lower)
		s.implyBy(col, val, -1, own.upper)
	}
	s.work += 3 * len(s.rows.Val)
}

// implyBy does that for the constraint that sign times a row is at most limit.
func (s *Solver) implyBy(col []int32, val []float64, sign, limit float64) {
	const margin, useless = 0.01, 1e6
	for k := 0; k < len(col) && limit <= math.MaxFloat64; k++ {
		b := &s.limits[col[k]]
		ends := [2]float64{b.lower, b.upper}
		limit -= sign * val[k] * ends[math.Float64bits(sign*val[k])>>63]
	}
	if !(0 <= limit && limit <= math.MaxFloat64) {
		return
	}
	for k, j := range col {
		b := &s.limits[j]
		if below, above := b.open(); !below && !above {
			continue
		}
		reach := limit / (sign * val[k])
		if size := math.Abs(reach)*(1+margin) + margin; size > useless {
			continue
		} else if sign*val[k] > 0 {
			b.upper = b.lower + size
		} else {
			b.lower = b.upper - size
		}
	}
}
