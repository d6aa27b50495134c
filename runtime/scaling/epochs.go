package scaling

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Epochs cuts a solve into runs of iterations, between which the method restarts
// and sets its steps anew. It looks at an epoch at ages that grow geometrically,
// so that looking costs little.
type Epochs struct {
	Age   int // iterations in this epoch
	Count int // epochs that have ended

	before, due, shortest int
	first, last           float64 // residuals
}

const (
	sufficient = 0.2 // a residual that has fallen to this share of the first ends an epoch,
	necessary  = 0.8 // and so does this share, once it rises again
	longest    = 0.5 // an epoch's greatest length beside all those before it
	settled    = 200 // iterations, after which the steps should be roughly right
)

// Reset begins the first epoch. None will end before it has the given length.
func (e *Epochs) Reset(shortest int) { *e = Epochs{due: 1, shortest: max(shortest, 2)} }

// Tick counts an iteration, and reports whether it is time to call Over.
func (e *Epochs) Tick() bool {
	e.Age++
	return e.Age >= e.due
}

// Over takes the fixed-point residual, and reports whether a new epoch begins.
func (e *Epochs) Over(residual float64) bool {
	last := e.last
	e.last = residual
	if e.Age == 1 {
		e.first = residual
	} else if residual <= sufficient*e.first || residual <= necessary*e.first && residual > last {
		e.next()
		return true
	}
	return e.Long()
}

// Long is Over for a method whose residual is hidden by noise: only its length ends an epoch.
func (e *Epochs) Long() bool {
	if e.Age > 1 && float64(e.Age) >= longest*float64(e.before) {
		e.next()
		return true
	}
	e.due = max(e.Age+e.Age/2, e.shortest)
	return false
}

func (e *Epochs) next() { e.before, e.Count, e.Age, e.due = e.before+e.Age, e.Count+1, 0, 1 }

// State visits all that e needs to go on.
func (e *Epochs) State(_ string, v solver.Visitor) {
	v.Int("epochs.age", &e.Age)
	v.Int("epochs.count", &e.Count)
	v.Int("epochs.before", &e.before)
	v.Int("epochs.due", &e.due)
	v.Float("epochs.first", &e.first)
	v.Float("epochs.last", &e.last)
}

// Balance returns a term's dual step for the next epoch, which is at least least.
// The error after an epoch is bounded by tau primal + dual / tau, where these are
// the squared distances to a solution. It takes those that the last epoch went
// for them, and goes half way to the best tau, on a logarithmic scale.
func (e *Epochs) Balance(tau, primal, dual, least float64) float64 {
	if dual == 0 && least > 0 && num.Finite(least) { // the term is idle
		return least
	}
	most := 10.0
	if e.before > settled && e.last > necessary*e.first { // it went nowhere, so its distances mostly echo its steps
		most = 2
	}
	if change := math.Sqrt(math.Sqrt(dual/primal) / tau); !math.IsNaN(change) {
		tau *= min(max(change, 1/most), most)
	}
	if num.Finite(least) {
		tau = max(tau, least)
	}
	return min(max(tau, 1e-100), 1e100)
}

// Raise returns the next bound on the curvature to try, after a step met more than bound.
func Raise(bound, met float64) float64 {
	if met < 8*bound {
		return 1.25 * met
	}
	return 10 * bound // also where the trial point overflowed
}
