package dualsimplex

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// Along a row whose variable violates a bound, the dual objective rises with the violation as its
// slope. Each breakpoint lessens that, since its variable must flip to its other bound. The
// step goes on to the breakpoint that ends the rise.

// breakpoint is a step of the multipliers at which a variable's reduced cost changes its sign.
type breakpoint struct {
	step, rate float64 // rate is the size of its entry in the row
	drop       float64 // of the slope
	variable   uint32
	move       float32
}

// ratioTest is the search for that breakpoint, in one pass over the row.
type ratioTest struct {
	nearest []breakpoint // the fewest first ones that end the rise, as a heap with the furthest on top
	beyond  []breakpoint // those that have left it
	slope   float64      // at the start
	drop    float64      // of the nearest together
	limit   float64      // the step from which a breakpoint is of no account
}

// leastPivot is the size below which an entry of the tableau may be a rounded zero.
const leastPivot = 1e-9

// chooseColumn returns the variable that enters, and those that flip.
func (s *Solver) chooseColumn(violation float64) (chosen breakpoint, flips []breakpoint, found bool) {
	const endless = 1e100 // infinity would make NaN of a zero
	t := &s.ratioTest
	*t = ratioTest{nearest: t.nearest[:0], beyond: t.beyond[:0], slope: violation - s.tolerance/2, limit: endless}
	for _, j := range s.free {
		s.moves[j] = math.Copysign(1, s.row.entries[j])
	}
	if s.row.touched == nil {
		for j := nextWithin(s.row.entries, s.reduced, s.moves, t.limit, 0); j < len(s.moves); j = nextWithin(s.row.entries, s.reduced, s.moves, t.limit, j+1) {
			s.consider(uint32(j))
		}
	} else {
		entries, reduced, moves := unchecked.Of(s.row.entries), unchecked.Of(s.reduced), unchecked.Of(s.moves)
		for _, j := range s.row.touched {
			if j := uint32(j); (t.limit*entries[j]-reduced[j])*moves[j] > 0 {
				s.consider(j)
			}
		}
	}
	for _, list := range [...][]breakpoint{t.nearest, t.beyond} {
		for _, b := range list {
			s.moves[b.variable] = float64(b.move)
		}
		s.work += 25 * len(list)
	}
	if t.drop < t.slope || len(t.nearest) == 0 {
		return chosen, nil, false
	}
	chosen = t.choose()
	return chosen, t.nearest, true
}

// nextWithin returns the first variable from j on whose breakpoint lies before the limit.
func nextWithin(entries, reduced, moves []float64, limit float64, j int) int {
	reduced, moves = reduced[:len(entries)], moves[:len(entries)]
	for uint(j) < uint(len(entries)) && !((limit*entries[j]-reduced[j])*moves[j] > 0) {
		j++
	}
	return j
}

// consider takes in the breakpoint of variable j. Its move is 0 until the pass ends, since the list may repeat it.
func (s *Solver) consider(j uint32) {
	t, move := &s.ratioTest, s.moves[j]
	rate := s.row.entries[j] * move
	if !(rate > leastPivot) {
		return
	}
	s.moves[j] = 0
	b := breakpoint{s.reduced[j] * move / rate, rate, rate * s.variables[j].span(), j, float32(move)}
	if b.drop > t.slope {
		b.drop = t.slope
	}
	if t.drop >= t.slope && len(t.nearest) > 0 && b.step >= t.nearest[0].step {
		t.beyond = append(t.beyond, b)
		return
	}
	for t.push(b); len(t.nearest) > 1 && t.drop-t.nearest[0].drop >= t.slope*(1-1e-12); {
		t.beyond = append(t.beyond, t.pop())
		t.drop = max(t.drop, t.slope)
	}
	if top := &t.nearest[0]; t.drop >= t.slope {
		t.limit = top.step + dualTolerance/top.rate
		if t.limit < smallestStep {
			t.limit = smallestStep
		}
	}
}

// smallestStep keeps the limit positive, so that the scan still meets reduced costs of 0.
const smallestStep = 1e-20

// choose returns the largest pivot of those that are as good as the last within the
// tolerance (Harris, 1973), and leaves the breakpoints that come before them.
func (t *ratioTest) choose() breakpoint {
	const smallShare = 0.1
	best, limit := t.pop(), t.limit
	for _, b := range t.beyond {
		if b.step <= limit {
			limit = min(limit, max(smallestStep, b.step+dualTolerance/b.rate))
		}
	}
	for _, b := range t.beyond {
		if b.step <= limit && b.rate > best.rate {
			best = b
		}
	}
	// A shorter step is better than a pivot that is far smaller than one that was passed.
	enough := 0.0
	for _, b := range t.nearest {
		enough = max(enough, min(1, smallShare*b.rate))
	}
	for best.rate < enough {
		best = t.pop()
	}
	return best
}

func (t *ratioTest) push(b breakpoint) {
	heap := append(t.nearest, b)
	k := len(heap) - 1
	for ; k > 0 && heap[(k-1)/2].step < b.step; k = (k - 1) / 2 {
		heap[k] = heap[(k-1)/2]
	}
	heap[k], t.nearest, t.drop = b, heap, t.drop+b.drop
}

func (t *ratioTest) pop() breakpoint {
	top, last, heap := t.nearest[0], t.nearest[len(t.nearest)-1], t.nearest[:len(t.nearest)-1]
	k := 0
	for child := 1; child < len(heap); k, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].step > heap[child].step {
			child++
		}
		if last.step >= heap[child].step {
			break
		}
		heap[k] = heap[child]
	}
	t.nearest[k] = last
	t.nearest, t.drop = heap, t.drop-top.drop
	return top
}
