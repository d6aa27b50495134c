package dualsimplex

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// outcome is how a pivot, or a run of them, has ended.
type outcome uint8

const (
	pivoted    outcome = iota
	optimal            // no variable calls for a pivot
	unlimited          // nothing ends the step
	inaccurate         // the row and the column disagree about the pivot
	abandoned
)

// dualPivot moves the basic variable that is worst to the bound that it violates.
func (s *Solver) dualPivot() outcome {
	p, found := s.worst(len(s.slots))
	if !found {
		return optimal
	}
	v := &s.slots[p]
	sign, bound := 1.0, v.upper
	if v.value < v.lower {
		sign, bound = -1, v.lower
	}
	s.factors.Leave(s.rho, p)
	s.formRow(sign)
	entering, flips, found := s.chooseColumn(sign * (v.value - bound))
	if !found {
		s.takeRow(0)
		return unlimited
	}
	q := entering.variable
	s.factors.Enter(s.column, q)
	if !agree(s.column.Values[p], sign*s.row.entries[q]) {
		s.takeRow(0)
		return inaccurate
	}
	if entering.step < 0 { // its reduced cost is within the tolerance, and a shifted cost makes it 0
		s.variables[q].cost -= s.reduced[q]
		entering.step = 0
	}
	s.flip(flips)
	s.exchange(p, q, sign, bound, entering.step)
	return pivoted
}

// agree reports whether two computations of a pivot do.
func agree(a, b float64) bool { return math.Abs(a-b) <= 1e-7*math.Abs(a) }

// flip moves some variables to their other bounds.
func (s *Solver) flip(flips []breakpoint) {
	if len(flips) == 0 {
		return
	}
	s.shift.Clear()
	for _, b := range flips {
		s.factors.AddColumn(s.shift, float64(b.move)*s.variables[b.variable].span(), b.variable)
		s.rest(b.variable, -float64(b.move))
	}
	s.factors.Solve(s.shift)
	s.move(-1, s.shift)
}

// rest puts a variable outside the basis at its lower bound if move is 1, and else at its upper.
func (s *Solver) rest(j uint32, move float64) {
	v := &s.variables[j]
	if v.value, s.moves[j] = v.lower, move; move < 0 {
		v.value = v.upper
	}
	if v.lower == v.upper {
		s.moves[j] = 0
	}
}

// exchange lets q enter the basis for the variable at place p, which leaves at a bound: its
// upper one if sign is 1. The multipliers take a step along row. Rho and column must be those of p and q.
func (s *Solver) exchange(p, q uint32, sign, bound, step float64) {
	s.takeRow(step)
	pivot, leaving := s.column.Values[p], s.slots[p].variable
	change := (s.slots[p].value - bound) / pivot
	weight := s.moveAndWeigh(-change, pivot)

	s.rest(leaving, -sign)
	s.variables[leaving].basic, s.reduced[leaving] = false, -sign*step
	v := &s.variables[q]
	v.basic, s.moves[q] = true, 0
	if below, above := v.open(); below && above {
		k := slices.Index(s.free, q)
		s.free[k] = s.free[len(s.free)-1]
		s.free = s.free[:len(s.free)-1]
	}
	place := s.factors.Exchange(p, pivot)
	s.slots = s.slots[:place+1]
	s.slots[p], s.slots[place] = retiredSlot(), slot{v.interval, v.value + change, weight, q}
	s.ranking.view().set(p, s.slots[p].score(s.tolerance))
	s.ranking.view().set(place, s.slots[place].score(s.tolerance))
	s.pivots, s.work = s.pivots+1, s.work+workPerPivot+len(s.slots)/16
}

const workPerPivot = 200

// moveAndWeigh adds t times the column to the basic variables, updates their weights, and
// returns that of the entering one. It overwrites rho.
func (s *Solver) moveAndWeigh(t, pivot float64) float32 {
	const least, most = 1e-4, 1e30
	own := 0.0
	for _, p := range s.rho.List {
		own += s.rho.Values[p] * s.rho.Values[p]
	}
	s.rho.Reopen()
	s.factors.Solve(s.rho)
	own, twice := own/(pivot*pivot), 2/pivot
	slots, ranks, column, products := unchecked.Of(s.slots), s.ranking.view(), unchecked.Of(s.column.Values), unchecked.Of(s.rho.Values)
	tolerance := s.tolerance
	for _, p := range s.column.List {
		v, a := &slots[p], column[p]
		v.value += t * a
		w := float32(float64(v.weight) + a*(a*own-twice*products[p]))
		v.weight = math.Float32frombits(uint32(min(max(int32(math.Float32bits(w)), int32(math.Float32bits(least))), int32(math.Float32bits(most)))))
		ranks.set(p, v.score(tolerance))
	}
	s.work += 5*len(s.column.List) + 2*len(s.rho.List)
	return float32(min(max(own, least), most))
}

// primalPivot lets the variable enter whose reduced cost is most wrong. The basis must be feasible.
func (s *Solver) primalPivot() outcome {
	for _, j := range s.free {
		s.moves[j] = -math.Copysign(1, s.reduced[j])
	}
	q, worst := uint32(nobody), -finalDualTolerance
	for j := range s.moves {
		if t := s.moves[j] * s.reduced[j]; t < worst {
			q, worst = uint32(j), t
		}
	}
	if s.work += len(s.moves); q == nobody {
		return optimal
	}
	move, span := s.moves[q], s.variables[q].span()
	s.factors.Enter(s.column, q)
	p, length := s.chooseLeaving(move)
	if span <= length {
		if math.IsInf(span, 0) {
			return unlimited
		}
		s.move(-move*span, s.column)
		s.rest(q, -move)
		return pivoted
	}
	pivot := s.column.Values[p]
	sign, bound := 1.0, s.slots[p].upper
	if pivot*move > 0 {
		sign, bound = -1, s.slots[p].lower
	}
	s.factors.Leave(s.rho, p)
	s.formRow(sign)
	s.exchange(p, q, sign, bound, sign*s.reduced[q]/pivot)
	return pivoted
}

// chooseLeaving returns the place of the basic variable that stops a move along the column, and its length.
func (s *Solver) chooseLeaving(move float64) (place uint32, length float64) {
	room := func(p uint32) (distance, rate float64) {
		v, rate := &s.slots[p], move*s.column.Values[p]
		if rate > 0 {
			return v.value - v.lower, rate
		}
		return v.upper - v.value, -rate
	}
	limit := math.Inf(1)
	for _, p := range s.column.List {
		if distance, rate := room(p); rate > leastPivot {
			limit = min(limit, max(0, distance+s.tolerance)/rate)
		}
	}
	largest, length := leastPivot, math.Inf(1)
	for _, p := range s.column.List {
		if distance, rate := room(p); rate > largest && distance <= limit*rate {
			place, largest, length = p, rate, distance/rate
		}
	}
	s.work += 10 * len(s.column.List)
	return place, length
}
