package solver

import "github.com/proxgen/proxgen/runtime/num"

// warmStart judges whether a start from an earlier solution does worse than one from zero would.
type warmStart struct {
	fresh   bool    // the method has restarted since the last solve
	onTrial bool    // this solve began so, and has not yet started cold
	failed  bool    // it is to start cold now
	usual   float64 // the passes that solves have needed
}

const (
	// A warm solve has failed if it is not near its end after so many times the usual passes, and some more.
	warmPatience, leastWarmPasses = 3, 100
	// nearEnd is the multiple of the tolerance within which a solve is better continued.
	nearEnd = 100
)

// judgeWarmStart may take back the status that a check has found.
func (m *Monitor) judgeWarmStart() {
	w := &m.warm
	if m.status == Converged && w.usual == 0 {
		w.usual = m.Passes
	} else if m.status == Converged { // one hard problem is not the rule
		w.usual = max(w.usual, min(m.Passes, warmPatience*w.usual+leastWarmPasses))
	}
	slow := m.status == Unsolved && w.usual > 0 && m.Passes > warmPatience*w.usual+leastWarmPasses
	far := num.Finite(m.best.Objective) && !(merit(&m.best) <= nearEnd*max(m.options.Tolerance, m.epsilon/1e-4))
	if w.onTrial && far && (slow || m.status == Stalled || m.status == Diverged) {
		w.onTrial, w.failed, m.status, m.ending = false, true, Unsolved, Unsolved
	}
}

// StartsCold reports whether the method must now start again from zero. The best point stays.
func (m *Monitor) StartsCold() bool {
	if !m.warm.failed {
		return false
	}
	m.warm.failed, m.Warm, m.progress = false, false, newProgress()
	m.schedule.begin(false, m.Passes, m.options)
	return true
}
