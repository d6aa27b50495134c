package dual

import (
	"math"

	"github.com/proxgen/proxgen/runtime/solver"
)

const (
	roundReduction = 0.05 // of the gap, after which the retired rows may well want to move again
	roundPasses    = 10   // the most work that a round may spend on a set that may be wrong
	marginShare    = 0.5  // of the last sweep's greatest move, by which a row must be clear of moving to retire

	gapShare      = 0.4 // of the tolerance, since a sweep's gap is only an estimate
	trustedGaps   = 300 // a round that began within so many times its aim is unlikely to have retired a wrong row
	mostUnchecked = 8   // rounds, so that a wrong estimate costs little
	leastAim      = 1e-16

	quickReduction = 0.4 // of the gap by one sweep, after which no rows need sweeps of their own

	// Sweeps are slow if a window of them fails to lower the gap by slowReduction.
	window, slowReduction = 6, 0.3
)

// effort decides when a round ends, when a Newton step is due, and when a check is.
type effort struct {
	// Margin is how far a row's argument must be from making it move, for the row to retire.
	Margin float64

	passCost, work float64
	tolerance      float64
	first, aim     float64 // the gap of the round's first sweep, and the one that should pass the check
	gap            float64
	sweeps         int

	windowGap float64 // at the start of the window
	windowAt  int
	wait      int     // the sweeps in a window
	sweepRate float64 // what the last sweep raised the dual objective by, for its work

	failures, unchecked int
}

func (e *effort) forget() { e.Margin, e.failures, e.unchecked = math.Inf(1), 0, 0 }

func (e *effort) begin(tolerance float64) {
	e.tolerance, e.work, e.sweeps, e.wait = tolerance, 0, 0, window
}

// Whole reports whether the last sweep was the one that visits every row.
func (r *Rows[A]) Whole() bool { return r.sweeps == 0 }

// Settled ends a sweep, and reports whether the round is over. It takes the sweep's estimate of the
// duality gap, the greatest move of an argument, and the objective as the whole sweep saw it.
func (r *Rows[A]) Settled(gap, move, objective float64) bool {
	r.work += float64(r.entries)
	r.sweepRate = r.focus.total() / 2 / float64(r.entries)
	r.dropRetired()
	quick := r.sweeps == 0 || gap < quickReduction*r.gap
	if r.gap, r.Margin = gap, marginShare*move; r.sweeps == 0 {
		r.first, r.windowGap, r.windowAt = gap, gap, 1
		r.aim = max(r.tolerance*math.Pow(gapShare, float64(1+r.failures)), leastAim) * math.Abs(objective)
	}
	r.sweeps++
	if !(gap > r.aim) || r.work > roundPasses*r.passCost || len(r.Active) == 0 {
		return true
	}
	if gap <= roundReduction*r.first && r.first > trustedGaps*r.aim {
		return true
	}
	if !quick {
		r.pick(r.entries)
	}
	return false
}

// Slow reports whether sweeps have come to gain so little that a Newton step is due.
func (r *Rows[A]) Slow() bool {
	if r.sweeps < r.windowAt+r.wait {
		return false
	}
	slow := r.gap > slowReduction*r.windowGap
	r.windowGap, r.windowAt = r.gap, r.sweeps
	return slow
}

// review lets the next Newton step wait twice as long if the last gained less for its work than a sweep.
func (e *effort) review(rate float64) {
	if rate > e.sweepRate {
		e.wait = max(window, e.wait/2)
	} else {
		e.wait *= 2
	}
}

// Passes returns the work of this round so far.
func (r *Rows[A]) Passes() float64 { return r.work / r.passCost }

// WantsCheck ends a round, and reports whether a check should follow.
func (r *Rows[A]) WantsCheck() bool {
	near := !(r.gap > r.aim) && !(r.first > trustedGaps*r.aim)
	if near {
		r.failures++
	}
	if r.unchecked++; near || r.unchecked >= mostUnchecked {
		r.unchecked = 0
	}
	return r.unchecked == 0
}

// State visits what one round hands on to the next.
func (r *Rows[A]) State(name string, v solver.Visitor) {
	r.random.State(name+".random", v)
	v.Float(name+".margin", &r.Margin)
	v.Int(name+".failures", &r.failures)
	v.Int(name+".unchecked", &r.unchecked)
}
