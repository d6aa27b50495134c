package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// effort decides how long coordinate descent goes on, and when it gets help.
type effort struct {
	setupCost, sweepCost float64 // of making the model, and of one sweep
	work, limit          float64
	faceAt               float64 // the work done when the last face was solved
	sweeps, faces        int

	first, last       float64 // how far the first sweep moved, and the last one
	sufficient        float64 // a move that is likely to pass the check
	forcing, enough   float64
	earlier, forecast float64 // the move at the start of the last window, and the sweeps still needed at its rate
	thorough          bool

	rank    int  // bounds that of the loss's Hessian
	crowded bool // the support that the working set began with exceeds it

	lastSweeps int
	stiff      bool // the residual form has cost more than the Gram form would have
}

const (
	mostSweeps   = 2000
	crowdedFaces = 8  // that a support beyond the rank gets, to shed its surplus
	leastSweeps  = 30 // before the limit on work applies

	// In residual form a face costs tens of sweeps, so it waits until so many have passed, and as many are still needed.
	patientSweeps, forecastWindow = 30, 8
)

// Forget drops what earlier models have shown about the problem.
func (m *Model) Forget() { m.lastSweeps, m.stiff, m.crowded = 0, false, false }

// Aim states when to stop: once the squared length of a sweep, in the metric of
// Diagonal, is below forcing times that of the first. While sweeps are cheap beside
// making the model, they go on until it is below enough. A thorough descent also
// solves a face, since short sweeps prove little where the Hessian is ill-conditioned.
func (m *Model) Aim(forcing, enough float64, thorough bool) {
	m.sufficient = 0
	m.forcing, m.enough, m.thorough = forcing, enough, thorough || m.crowded && !m.byColumns
}

// residualShare is the mean error of the support's slopes at which the greatest should be within a tolerance.
const residualShare = 0.25

// Suffice follows Aim. It also ends the descent once the slopes on the support are right to about the
// tolerance. For a penalty that is a norm, their relative error is the relative duality gap.
func (m *Model) Suffice(tolerance float64) {
	for k, v := range m.Point {
		if v != 0 {
			m.sufficient += m.slope[k] * m.slope[k] / m.Diagonal[k]
		}
	}
	m.sufficient *= residualShare * residualShare * tolerance * tolerance
}

// Work returns the work done on the current model.
func (m *Model) Work() float64 { return m.work }

// TakeWork returns the work done on a finished model, and forgets it.
func (m *Model) TakeWork() (work float64) {
	work, m.work = m.work, 0
	return work
}

// Settled takes the squared length of a sweep, and reports whether to stop.
func (m *Model) Settled(moved float64) bool {
	m.sweeps++
	m.work += m.sweepCost
	if m.lastSweeps, m.last = m.sweeps, moved; m.sweeps == 1 {
		m.first = moved
	}
	if m.sweeps%forecastWindow == 1 {
		rate := math.Log(m.earlier/moved) / forecastWindow
		m.earlier, m.forecast = moved, num.Select(m.sweeps > 1 && rate > 0, math.Log(moved/m.goal())/rate, math.Inf(1))
	}
	m.stiff = m.stiff || m.byColumns && (m.sweeps >= mostSweeps || m.work > m.limit/2)
	if m.sweeps >= mostSweeps || m.sweeps >= leastSweeps && m.work > m.limit {
		return true
	}
	if !(moved > 0) || math.IsInf(moved, 1) {
		return true
	}
	if m.thorough && m.faces == 0 && m.sweeps < leastSweeps {
		return false
	}
	if m.crowded && !m.byColumns && m.faces < crowdedFaces && m.support() > m.rank && moved > m.enough {
		return false
	}
	if moved <= m.sufficient {
		return true
	}
	if moved <= m.forcing*m.first {
		return m.byColumns || moved <= m.enough || m.work > m.setupCost
	}
	return moved <= m.enough && moved <= m.rounding()
}

// goal returns the squared length of a sweep at which the descent may end.
func (m *Model) goal() float64 { return max(m.sufficient, m.forcing*m.first) }

// rounding returns the squared length of a sweep that changes only last digits.
func (m *Model) rounding() float64 {
	sum := 0.0
	for k, v := range m.Point {
		sum += m.Diagonal[k] * v * v
	}
	return 1e-30 * sum
}

// WantsFace reports whether the sweeps since the last face have cost as much as
// solving one would. In residual form that is a matter of how slow they have been.
func (m *Model) WantsFace() bool {
	spent := m.work - m.faceAt
	switch {
	case m.thorough && m.faces == 0:
		return m.sweeps >= 2
	case m.byColumns:
		return spent >= patientSweeps*m.sweepCost && m.forecast > patientSweeps
	}
	return spent >= max(choleskyCost(m.support())/2, 2*m.sweepCost)
}

func (m *Model) support() (count int) {
	for _, v := range m.Point {
		if v != 0 {
			count++
		}
	}
	return count
}
