package solver

import (
	"context"
	"math"
	"time"
)

// Monitor steers a solve for generated code: how many iterations to run, when to
// check, and when to stop. What it decides depends on the clock only through
// MaxTime, so that runs repeat exactly.
type Monitor struct {
	// Generated code counts its work here.
	Passes                        float64
	Accepted, Rejected, BytesSent int
	// Warm says that x holds a start or an earlier iterate, not just zeros.
	Warm bool
	// Disagreement is how far the nodes' own points lie from x, relative to its size. It counts as an error.
	Disagreement float64

	peers   Peers // nil for a solver on its own
	ctx     context.Context
	options *Options
	epsilon float64 // of the storage type
	began   time.Time

	running    bool   // a solve is under way, or was loaded from a checkpoint
	unreported bool   // Progress has not seen the last check
	checking   bool   // the iterations have paused for a check
	moved      bool   // there were iterations since the last check
	ending     Status // what ends the solve at the next check, unless that converges
	status     Status // what ended it
	iterations int
	lower      float64 // the best proven bound on the optimum
	proven     bool    // the last check had a proof, which decides
	feasible   bool    // a feasible point is known
	ray        bool    // and one along which the objective falls without limit
	doubted    int     // the iterations when Doubts last held
	scale      float64 // of an objective that has no scale but its start
	leeway     float64 // what an error of rounding is relative to, if the objective counts as zero
	last, best Report

	stated   stated
	schedule schedule
	progress progress
	warm     warmStart
}

// launch lets Start read the monotonic clock alone. time.Now reads two, which shows in a solve of a microsecond.
var launch = time.Now()

// Start begins a solve of a solver whose storage has the given epsilon.
func (m *Monitor) Start(ctx context.Context, o *Options, epsilon float64) error {
	if ctx == nil {
		ctx = context.Background()
	}
	m.ctx, m.options, m.epsilon, m.began, m.checking = ctx, o, epsilon, launch.Add(time.Since(launch)), false
	return o.Check()
}

// Restart notes that the method's state was set anew.
func (m *Monitor) Restart() { m.running, m.warm.fresh = false, true }

// Pace states the average cost of an iteration in passes. Zero asks for a check
// after every iteration, as suits methods whose iterations cost more than a check.
func (m *Monitor) Pace(passes float64) { m.schedule.pace = passes }

// Slowness states how many times as long a pass of the iterations takes as one of a check. Checks then come sooner.
func (m *Monitor) Slowness(factor float64) { m.schedule.slowness = factor }

// Bundle states that so many iterations are cheaper together than apart, so that
// the context and the clock should wait for them.
func (m *Monitor) Bundle(iterations int) { m.schedule.bundle = iterations }

// Conclude ends the solve with status at the next check, unless that check converges.
// Within a check, call it before Judge.
func (m *Monitor) Conclude(status Status) { m.ending = status }

// CheckSoon cancels the iterations that were still due before the next check.
func (m *Monitor) CheckSoon() { m.schedule.remaining = 0 }

// Tolerance returns the tolerance of the current solve.
func (m *Monitor) Tolerance() float64 { return m.options.Tolerance }

// Residual returns the relative error at the last check, or +Inf before the first.
func (m *Monitor) Residual() float64 {
	if !m.running {
		return math.Inf(1)
	}
	return merit(&m.last)
}

// Interrupted reports whether the context or the time limit has ended the solve.
// A long iteration may ask, and return early.
func (m *Monitor) Interrupted() bool {
	if !m.running {
		return false
	}
	status, _ := m.listen()
	return status != Unsolved
}

// Running reports whether the solve goes on.
func (m *Monitor) Running() bool {
	if !m.running {
		m.begin()
	}
	if m.unreported {
		m.unreported = false
		if m.options.Progress != nil {
			m.options.Progress(m.withWork(m.last))
		}
	}
	m.checking = m.status != Unsolved // what concludes a solve is not abandoned either
	return m.status == Unsolved
}

func (m *Monitor) begin() {
	m.running, m.unreported, m.moved = true, false, false
	m.ending, m.status, m.iterations = Unsolved, Unsolved, 0
	m.lower, m.proven, m.feasible, m.doubted, m.scale = math.Inf(-1), false, false, 0, 0
	m.last = Report{Objective: math.NaN(), Violation: math.Inf(1), Residual: math.Inf(1), Gap: math.NaN()}
	m.best = m.last
	m.progress, m.leeway, m.ray = newProgress(), 0, false
	m.warm = warmStart{onTrial: m.warm.fresh && m.Warm, usual: m.warm.usual}
	m.tally()
	m.schedule.begin(m.Warm, m.Passes, m.options)
}

// Due returns how many iterations to run now, or 0 if it is time for a check.
func (m *Monitor) Due() int {
	spent := 0.0
	if m.ending == Unsolved {
		m.ending, spent = m.listen()
	}
	if m.checking = true; m.ending != Unsolved {
		return 0
	}
	if most := m.options.MaxIterations; most > 0 {
		m.schedule.remaining = max(min(m.schedule.remaining, most-m.iterations), 0)
	}
	count := m.schedule.take(spent)
	if m.checking = count == 0; count > 0 {
		m.iterations += count
		m.moved, m.Warm = true, true
	}
	return count
}

// Moved reports whether there were iterations since the last check.
func (m *Monitor) Moved() bool { return m.moved }

func (m *Monitor) interruption() Status {
	switch {
	case m.ctx.Err() != nil:
		return Canceled
	case m.options.MaxTime > 0 && time.Since(m.began) >= m.options.MaxTime:
		return MaxTime
	}
	return Unsolved
}

// Judge takes the result of a check, and reports whether its point is the best so far.
func (m *Monitor) Judge(c *Certificate) bool {
	m.moved, m.unreported = false, true
	m.tally()
	if c.diverged() {
		m.status = Diverged
		m.judgeWarmStart()
		return false
	}
	m.last = m.assess(c)
	m.last.Residual = max(m.last.Residual, m.Disagreement)
	better := m.decide(c)
	m.judgeWarmStart()
	return better
}

// decide ends the solve or plans the next check, and reports whether the last point is the best so far.
func (m *Monitor) decide(c *Certificate) bool {
	tolerance := m.options.Tolerance
	switch {
	case merit(&m.last) <= tolerance:
		m.status = Converged
	case m.ending != Unsolved:
		m.status = m.ending
	case m.exhausted():
		m.status = MaxPasses
	case c != nil && m.progress.stalled(&m.last, c, m.iterations, tolerance, m.epsilon):
		m.status = Stalled
	}
	if m.status != Converged {
		m.schedule.plan(merit(&m.last), m.Passes, m.options)
	}

	better := merit(&m.last) <= merit(&m.best)
	if m.last.Violation <= tolerance && m.best.Violation <= tolerance && m.status != Converged {
		better = m.last.Objective <= m.best.Objective
	}
	if better {
		m.best = m.last
	}
	return better
}

// exhausted reports whether the solve has done all the work that it may.
func (m *Monitor) exhausted() bool {
	o := m.options
	return o.MaxPasses > 0 && m.Passes >= o.MaxPasses || o.MaxIterations > 0 && m.iterations >= o.MaxIterations
}

func merit(r *Report) float64 { return max(r.Residual, r.Violation) }

func (m *Monitor) withWork(r Report) Report {
	r.Status, r.Iterations, r.Passes, r.Elapsed = m.status, m.iterations, m.Passes, time.Since(m.began)
	r.Objective = m.stated.of(r.Objective)
	r.Accepted, r.Rejected, r.BytesSent = m.Accepted, m.Rejected, m.BytesSent
	return r
}

// Finish ends the solve, and returns the report on its best point.
func (m *Monitor) Finish() Report {
	r := m.withWork(m.best)
	if m.proven && !math.IsInf(r.Objective, 0) { // later points may have raised the bound
		r.Gap = max(m.best.Objective-m.lower, 0)
	}
	m.running, m.ctx = false, nil
	m.Passes, m.Accepted, m.Rejected, m.BytesSent = 0, 0, 0, 0
	return r
}
