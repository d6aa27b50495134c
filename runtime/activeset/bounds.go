package activeset

// span says which rows have a bound on one side.
type span struct {
	// Only the rows from first up to end can bind. Most programs have one side that never does.
	first, end int
	lent       bool // the values may have changed since those were found
}

// narrow finds the rows that can bind, given the bound that does not.
func (b *span) narrow(values []float64, none float64) {
	if !b.lent {
		return
	}
	b.first, b.end, b.lent = 0, len(values), false
	for b.end > 0 && values[b.end-1] == none {
		b.end--
	}
	for b.first < b.end && values[b.first] == none {
		b.first++
	}
}

func (b *span) of(v []float64) []float64 { return v[b.first:b.end] }

// farthest returns the place at which weights times (a - b) is greatest, and that value, if it is above least.
func farthest(a, b, weights []float64, least float64) (place int, greatest float64) {
	place, greatest = -1, least
	b, weights = b[:len(a)], weights[:len(a)]
	for i, v := range a {
		if distance := (v - b[i]) * weights[i]; distance > greatest {
			place, greatest = i, distance
		}
	}
	return place, greatest
}

// mostViolated returns the free row that the point lies farthest outside of, and on which side, or -1.
func (s *Solver) mostViolated() (row int, at side) {
	top, bottom := &s.top, &s.bottom
	if *top == *bottom {
		return s.mostViolatedRange()
	}
	row, distance := farthest(top.of(s.z), top.of(s.upper), top.of(s.watch), roundingShare*s.reach)
	if bottom.first < bottom.end {
		if i, _ := farthest(bottom.of(s.lower), bottom.of(s.z), bottom.of(s.watch), distance); i >= 0 {
			return bottom.first + i, atLower
		}
	}
	if row < 0 {
		return -1, free
	}
	return top.first + row, atUpper
}

// mostViolatedRange is mostViolated in one pass, where the same rows have both bounds.
func (s *Solver) mostViolatedRange() (row int, at side) {
	z, greatest := s.top.of(s.z), roundingShare*s.reach
	lower, upper, watch := s.top.of(s.lower)[:len(z)], s.top.of(s.upper)[:len(z)], s.top.of(s.watch)[:len(z)]
	row = -1
	for i, v := range z {
		if above := (v - upper[i]) * watch[i]; above > greatest {
			row, at, greatest = s.top.first+i, atUpper, above
		}
		if below := (lower[i] - v) * watch[i]; below > greatest {
			row, at, greatest = s.top.first+i, atLower, below
		}
	}
	return row, at
}

// earliestViolated is mostViolated for the row that comes first within its block, as a share of the block's length.
func (s *Solver) earliestViolated() (row int, at side) {
	earliest := 1.0
	for _, b := range s.system.blocks {
		for k := 0; b.constrains() && float64(k) < earliest*float64(b.a.Rows); k++ {
			i := b.first + k
			above, below := (s.z[i]-s.upper[i])*s.watch[i], (s.lower[i]-s.z[i])*s.watch[i]
			if least := roundingShare * s.reach; above > least || below > least {
				row, at, earliest = i, atUpper, float64(k)/float64(b.a.Rows)
				if below > least {
					at = atLower
				}
				break
			}
		}
	}
	return row, at
}

// greatestViolation is in the rows' own units.
func (s *Solver) greatestViolation() float64 {
	exceeds := func(a, b []float64) (most float64) {
		b = b[:len(a)]
		for i, v := range a {
			if excess := v - b[i]; !(excess <= most) {
				most = max(most, excess)
			}
		}
		return most
	}
	return max(exceeds(s.top.of(s.z), s.top.of(s.upper)), exceeds(s.bottom.of(s.lower), s.bottom.of(s.z)))
}

// bound returns the bound of row i on a side.
func (s *Solver) bound(i int32, at side) float64 {
	if at == atLower {
		return s.lower[i]
	}
	return s.upper[i]
}
