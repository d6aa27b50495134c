package solver

import (
	"fmt"

	"github.com/proxgen/proxgen/runtime/internal/memory"
)

// Stage says how much of a solver is up to date. Each stage includes those before it.
type Stage uint8

// The stages.
const (
	Bound    Stage = iota // the data is checked
	Prepared              // what follows from the data is computed
	Tuned                 // and what follows from the params
	Started               // the method's state follows from x
)

// State visits all that the monitor needs to go on with a solve.
func (m *Monitor) State(v Visitor) {
	v.Bool("monitor.running", &m.running)
	v.Bool("monitor.warm", &m.Warm)
	v.Float("monitor.passes", &m.Passes)
	v.Int("monitor.iterations", &m.iterations)
	v.Int("monitor.accepted", &m.Accepted)
	v.Int("monitor.rejected", &m.Rejected)
	v.Int("monitor.bytesSent", &m.BytesSent)
	v.Float("monitor.lower", &m.lower)
	v.Bool("monitor.proven", &m.proven)
	v.Bool("monitor.feasible", &m.feasible)
	v.Int("monitor.doubted", &m.doubted)
	v.Float("monitor.scale", &m.scale)
	for i, r := range [...]*Report{&m.last, &m.best} {
		name := [...]string{"monitor.last.", "monitor.best."}[i]
		v.Float(name+"objective", &r.Objective)
		v.Float(name+"violation", &r.Violation)
		v.Float(name+"residual", &r.Residual)
		v.Float(name+"gap", &r.Gap)
	}
	v.Int("schedule.remaining", &m.schedule.remaining)
	v.Float("schedule.merit", &m.schedule.merit)
	v.Float("schedule.passes", &m.schedule.passes)
	v.Float("progress.merit", &m.progress.merit)
	v.Float("progress.objective", &m.progress.objective)
	v.Float("progress.violation", &m.progress.violation)
	v.Float("progress.trace", &m.progress.trace)
	v.Int("progress.frozenChecks", &m.progress.frozenChecks)
	v.Int("progress.iterations", &m.progress.iterations)
	v.Int("progress.idleChecks", &m.progress.idleChecks)
	if m.ctx == nil { // between solves: an earlier solve's ending must not outlive a load
		m.ending, m.status, m.unreported = Unsolved, Unsolved, false
		m.warm.onTrial = m.warm.onTrial && !m.running
	}
}

// Restarts reports whether v has loaded only the point and its duals, so that the
// method must start anew from those. A visitor says so by a method of the same name.
func Restarts(v Visitor) bool {
	partial, ok := v.(interface{ Restarts() bool })
	return ok && partial.Restarts()
}

// Reserve returns an error if the machine cannot hold so many bytes.
func Reserve(bytes float64) error {
	const gib = 1 << 30
	if bytes < gib/16 {
		return nil
	}
	if limit := memory.Limit(); bytes > limit {
		return fmt.Errorf("the solver needs %.3g GiB of memory, but there are %.3g GiB", bytes/gib, limit/gib)
	}
	return nil
}
