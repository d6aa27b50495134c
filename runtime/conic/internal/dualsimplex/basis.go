package dualsimplex

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/lu"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// basis holds the basic variables, by their places in the factors.
type basis struct {
	members []uint32 // at the last factorisation
	slots   []slot
	ranking
}

// slot is one basic variable. A retired place has one without bounds.
type slot struct {
	interval
	value    float64
	weight   float32 // the squared norm of its row of the inverse
	variable uint32
}

const nobody = math.MaxUint32

func retiredSlot() slot { return slot{interval: interval{math.Inf(-1), math.Inf(1)}, variable: nobody} }

func (b *basis) allocate(rows, places int) {
	*b = basis{members: make([]uint32, 0, rows), slots: make([]slot, 0, places), ranking: newRanking(places)}
}

// move adds t times a solution to the basic variables.
func (s *Solver) move(t float64, by *lu.Vector) {
	slots, ranks, x, tolerance := unchecked.Of(s.slots), s.ranking.view(), unchecked.Of(by.Values), s.tolerance
	for _, p := range by.List {
		v := &slots[p]
		v.value += t * x[p]
		ranks.set(p, v.score(tolerance))
	}
	s.work += 3 * len(by.List)
}

// keepValues copies what the slots know to their variables.
func (s *Solver) keepValues() {
	for _, v := range s.slots {
		if v.variable != nobody {
			s.variables[v.variable].value, s.variables[v.variable].weight = v.value, v.weight
		}
	}
}

// factorize factorises the basis anew, and moves the slots to their new places.
func (s *Solver) factorize() bool {
	s.keepValues()
	s.members = s.members[:0]
	for _, v := range s.slots {
		if v.variable != nobody {
			s.members = append(s.members, v.variable)
		}
	}
	if !s.factors.Factor(s.members) {
		return false
	}
	s.slots = s.slots[:len(s.members)]
	s.ranking.clear()
	for p, j := range s.members {
		v := &s.variables[j]
		s.slots[p] = slot{v.interval, v.value, v.weight, j}
		s.ranking.view().set(uint32(p), s.slots[p].score(s.tolerance))
	}
	s.work += workPerMember * len(s.members)
	return true
}

const workPerMember = 8

// findValues computes the basic variables from the others. It corrects their present
// values, so that a second call refines the first.
func (s *Solver) findValues() {
	s.keepValues()
	s.shift.Clear()
	for j := range s.variables {
		if t := s.variables[j].value; t != 0 {
			s.factors.AddColumn(s.shift, t, uint32(j))
		}
	}
	s.factors.Solve(s.shift)
	for p := range uint32(len(s.slots)) {
		v := &s.slots[p]
		if v.value -= s.shift.Values[p]; v.variable != nobody {
			v.interval = s.variables[v.variable].interval
		}
		s.ranking.view().set(p, v.score(s.tolerance))
	}
	s.work += 2*len(s.variables) + 6*len(s.slots)
}

// findPrices computes the reduced costs of all variables, in the same way.
func (s *Solver) findPrices() {
	n := len(s.Column)
	y := s.Point.Y
	s.rho.Clear()
	for p, v := range s.slots {
		if v.variable != nobody {
			if t := s.reducedCost(v.variable); t != 0 {
				s.rho.Add(uint32(p), t)
			}
		}
	}
	s.factors.SolveTransposed(s.rho)
	for _, p := range s.rho.List {
		y[s.factors.Row[p]] += s.rho.Values[p]
	}
	for j := range uint32(n) {
		s.reduced[j] = s.reducedCost(j)
	}
	for i, t := range y {
		s.reduced[n+i] = s.variables[n+i].cost - t
	}
	s.work += 2*len(s.columns.Entries) + 6*len(s.variables)
}

// reducedCost returns that of variable j for the multipliers in Point.
func (s *Solver) reducedCost(j uint32) float64 {
	y, t := unchecked.Of(s.Point.Y), s.variables[j].cost
	for _, e := range s.columns.Line(j) {
		t -= y[e.At] * e.Value
	}
	return t
}
