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
