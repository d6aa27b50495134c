package solver

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// stated is how the objective that the user wrote follows from the sum of the terms, which is minimised.
type stated struct {
	constant float64
	maximize bool
}

func (s stated) of(terms float64) float64 {
	if s.maximize {
		return 0 - (terms + s.constant) // not -0
	}
	return terms + s.constant
}

// cancelled is the least share of the constant that errors are relative to, since the terms may cancel all of it.
const cancelled = 1e-4

func (s stated) size(terms float64) float64 {
	return max(math.Abs(terms+s.constant), cancelled*math.Abs(s.constant))
}

// Restate says that the objective is the sum of the terms plus a constant, or with
// maximize minus that. Reports show it so, and the tolerance is relative to it.
func (m *Monitor) Restate(constant float64, maximize bool) { m.stated = stated{constant, maximize} }

// Evaluated gives the objective at the best point, as it was stated, where the
// terms only bound it. Call it before Finish. A value that is not finite is passed over.
func (m *Monitor) Evaluated(objective float64) {
	if m.stated.maximize {
		objective = -objective
	}
	if num.Finite(objective) && num.Finite(m.best.Objective) {
		m.best.Objective = objective - m.stated.constant
	}
}
