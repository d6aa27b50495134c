package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/accel"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// Anderson's method on the sweeps (Bertrand and Massias, 2021, "Anderson acceleration of coordinate descent").
const (
	memory = 10 // differences; more do no better
	// An offer costs half a sweep, and the first sweeps mostly find the support.
	firstOffer, offerPeriod = 4, 3

	longestStretch = 4 // times a trend, as the penalty is linear only nearby
)

// extrapolation treats a sweep as a fixed-point map, in the metric of Diagonal.
type extrapolation struct {
	history     *accel.Anderson[float64]
	last, roots []float64 // the point before the sweep, and the roots of Diagonal
	count       int       // of the points that have been noted
}

// Extrapolate notes Point. After every few sweeps it sets Candidate to the
// combination of the last results whose combined move is shortest, and reports true.
func (m *Model) Extrapolate() bool {
	e, move := &m.extrapolation, m.step[:len(m.Set)]
	if e.count == 0 {
		e.history.ResetTo(len(m.Set))
		for k, d := range m.Diagonal {
			e.roots[k] = math.Sqrt(d)
		}
	} else {
		for k, root := range e.roots {
			move[k] = root * (e.last[k] - m.Point[k])
		}
		e.history.Push(m.Point, move)
	}
	copy(e.last, m.Point)
	if e.count++; e.count < firstOffer || (e.count-firstOffer)%offerPeriod != 0 {
		return false
	}
	m.face.halvings = 0
	if !e.history.Propose(m.Candidate) {
		return false
	}
	m.keepZeros()
	return true
}

// keepZeros takes from Candidate what is left of moves that ended at 0, which a kink there would charge for.
func (m *Model) keepZeros() {
	for k, v := range m.Point {
		if v == 0 {
			m.Candidate[k] = 0
		}
	}
}

// Follow sets Candidate to Point plus the flat vector trend, as how a solution
// moved when the params last changed. It reports whether that is a move.
func (m *Model) Follow(trend []float64) (moves bool) {
	for k, j := range m.Set {
		m.Candidate[k] = m.Point[k] + trend[j]
		moves = moves || trend[j] != 0
	}
	m.keepZeros()
	m.face.halvings = 0
	return moves
}

// Stretch takes the rise of the penalty at Candidate, and moves that to where the model would be least if the penalty were linear on the way.
func (m *Model) Stretch(rise float64) {
	slope, curvature := m.along()
	length := min(max(-(slope+rise)/curvature, 0), longestStretch)
	if length >= 0 {
		copy(m.Candidate, m.Point)
		kernel.Axpy(m.Candidate, length, m.step[:len(m.Set)])
	}
}
