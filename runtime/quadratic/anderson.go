package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/accel"
)

// combined is how many sweeps one extrapolation combines. Bertrand and Massias
// (2021), "Anderson acceleration of coordinate descent", find 5 a good choice.
const combined = 5

// extrapolation treats a sweep as a fixed-point map, in the metric of Diagonal.
type extrapolation struct {
	history     *accel.Anderson[float64]
	last, roots []float64 // the point after the last sweep, and the roots of Diagonal
	count       int       // of the points that have been noted
}

// Extrapolate notes Point. After every few sweeps it sets Candidate to the
// combination of their results whose combined move is shortest, and reports true.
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
	if e.count++; e.count <= combined {
		return false
	}
	e.count, m.face.halvings = 0, 0
	return e.history.Propose(m.Candidate)
}
