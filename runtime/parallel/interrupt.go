package parallel

import "time"

// Every long step of a solver has the pool at hand, so that is where it looks up. A step
// that is abandoned does not return: it unwinds to Recover, and leaves its objects half done.

// Listener is asked, from any thread, whether the work under way is no longer wanted.
type Listener interface{ Impatient() bool }

const (
	// grace lets an ordinary step finish, after which a solve ends in good order.
	grace = 300 * time.Millisecond
	// lookWork is the element operations between two looks: about a millisecond.
	lookWork = 1 << 22
)

// abandonment is what a step that is abandoned panics with.
type abandonment struct{}

// Listen lets l abandon long steps until Stop. The caller must defer Recover.
func (p *Pool) Listen(l Listener) {
	p.listener, p.listening = l, time.Now()
	p.impatient.Store(0)
	p.abandoned.Store(false)
}

// Recover, if deferred, ends the unwinding of an abandoned step.
func (p *Pool) Recover() {
	if p.listener = nil; !p.Abandoned() {
		return
	}
	if r := recover(); r != nil && r != (abandonment{}) {
		panic(r)
	}
}

// Abandoned reports whether a step was abandoned since Listen.
func (p *Pool) Abandoned() bool { return p.abandoned.Load() }

// Overdue reports whether a long part of a task should return at once. Run then abandons the step.
func (p *Pool) Overdue() bool {
	if p == nil || p.listener == nil || !p.listener.Impatient() {
		return false
	}
	now := max(time.Since(p.listening), 1)
	p.impatient.CompareAndSwap(0, int64(now))
	if now-time.Duration(p.impatient.Load()) < grace {
		return false
	}
	p.abandoned.Store(true)
	return true
}

// LookUp abandons the step under way if it is overdue, and else returns false. Tasks may not call it.
func (p *Pool) LookUp() bool {
	if p.Overdue() {
		panic(abandonment{})
	}
	return false
}

// Worked counts element operations, and looks up when they have added up.
func (p *Pool) Worked(work int) {
	if p == nil {
		return
	}
	if p.unheard += work; p.unheard >= lookWork {
		p.unheard = 0
		p.LookUp()
	}
}

// afterTask abandons the step if a part has returned early.
func (p *Pool) afterTask() {
	if p != nil && p.listener != nil && p.Abandoned() {
		panic(abandonment{})
	}
}
