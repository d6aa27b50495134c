package accel

import (
	"math"

	"github.com/proxgen/proxgen/runtime/solver"
)

// The constants C, D and delta of Sadeghi and Giselsson's two safeguards.
const (
	meritFactor    = 1e6
	distanceFactor = 1e12 // a good step is up to the condition number times the residual
	decay          = 1e-6
)

// Those are so loose that they only bite in the limit. These bite at once.
const (
	growth   = 2   // how far the merit may rise above the least so far
	patience = 100 // proposals in a row that may fail to cut the merit to enough
	enough   = 0.9
)

// Safeguard decides which proposals may replace the steps of a convergent method,
// so that the mixture still converges. A point's merit is the norm of its
// fixed-point residual. NaN passes no test. The zero value is ready to use.
type Safeguard struct {
	first, merit, least float64 // at the start, at the current point, and the least so far
	mark                float64 // the merit when idle was last 0
	accepted, idle      int
	started             bool
}

// Reset forgets all points.
func (s *Safeguard) Reset() { *s = Safeguard{} }

// Merit returns that of the current point.
func (s *Safeguard) Merit() float64 { return s.merit }

// Near reports whether a proposal at this distance from the current point is close enough.
func (s *Safeguard) Near(distance float64) bool { return distance <= distanceFactor*s.merit }

// Admits reports whether a proposal's merit lies below a summable sequence.
func (s *Safeguard) Admits(merit float64) bool {
	return merit <= meritFactor*s.first/math.Pow(float64(s.accepted+1), 1+decay)
}

// Gains is a further test for proposals that no line search vouches for. It fails
// if the merit jumps, or has not fallen for long.
func (s *Safeguard) Gains(merit float64) bool {
	return merit <= max(growth*s.least, s.merit) && s.idle < patience
}

// Move notes a new current point, which is an accepted proposal or comes from the method itself.
func (s *Safeguard) Move(merit float64, accepted bool) {
	if !s.started {
		s.first, s.least, s.started = merit, merit, true
	}
	s.merit, s.least = merit, min(s.least, merit)
	if accepted {
		s.accepted++
		s.idle++
	}
	if !accepted || merit <= enough*s.mark {
		s.mark, s.idle = merit, 0
	}
}

// State visits what the tests depend on.
func (s *Safeguard) State(name string, v solver.Visitor) {
	v.Float(name+".first", &s.first)
	v.Float(name+".merit", &s.merit)
	v.Float(name+".least", &s.least)
	v.Float(name+".mark", &s.mark)
	v.Int(name+".accepted", &s.accepted)
	v.Int(name+".idle", &s.idle)
	v.Bool(name+".started", &s.started)
}
