package solver

import (
	"context"
	"time"
)

// A method may hand a whole solve to another solver, which has its own iterations
// and its own proof. These methods keep the monitor in charge meanwhile.

// Delegate takes back the count iterations that are under way, and returns the context and
// what is left of the options' limits. Outside a solve it returns the defaults.
func (m *Monitor) Delegate(count int) (context.Context, Options) {
	if !m.running || m.ctx == nil {
		return context.Background(), DefaultOptions[float64]()
	}
	m.iterations -= count
	m.CheckSoon()
	o := *m.options
	if o.MaxTime > 0 {
		o.MaxTime = max(o.MaxTime-time.Since(m.began), 1)
	}
	if o.MaxPasses > 0 {
		o.MaxPasses = max(o.MaxPasses-m.Passes, 1)
	}
	if o.MaxIterations > 0 {
		o.MaxIterations = max(o.MaxIterations-m.iterations, 1)
	}
	return m.ctx, o
}

// Relay counts one iteration of the other solver, and reports it.
func (m *Monitor) Relay(r Report) {
	if !m.running || m.ctx == nil {
		return
	}
	if m.iterations++; m.options.Progress != nil {
		m.options.Progress(m.withWork(r))
	}
}

// Adopt is Judge for a point whose Objective, Violation, Residual and Gap are known.
func (m *Monitor) Adopt(r Report) bool {
	m.moved, m.unreported, m.last = false, true, r
	return m.decide(nil)
}

// Supersede is Adopt for a method whose latest point is always its best.
func (m *Monitor) Supersede(r Report) {
	m.Adopt(r)
	m.best = r
}

// Magnitude returns what the error of an objective, given as the sum of the terms, is relative to.
func (m *Monitor) Magnitude(terms float64) float64 { return m.stated.size(terms) }

// Advance counts one step of a method that runs until it is done, as a pass, and reports whether another may follow.
// The context and the clock are heard at the first step, and every few after. Outside a solve there are no limits.
func (m *Monitor) Advance() bool {
	const stepsPerLook = 4
	if m.ctx == nil {
		return true
	}
	m.Passes++
	if m.iterations++; m.iterations%stepsPerLook == 1 && m.ending == Unsolved {
		m.ending = m.interruption()
	}
	m.Warm = true
	return m.ending == Unsolved && !m.exhausted()
}
