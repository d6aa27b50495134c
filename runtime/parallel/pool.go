// Package parallel shares the large loops of one solver among threads, without
// allocating and without leaving a goroutine behind.
//
// This package is for generated code.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/proxgen/proxgen/runtime/internal/tenancy"
)

// Task is a loop that can be cut into parts. Run is called once for each part
// from 0 to parts-1, in any order and on any thread. Pass a pointer to a value
// that lives in the solver, so that making the interface does not allocate.
type Task interface{ Run(part, parts int) }

// A thread looks for news for about a millisecond before it sleeps, since waking an
// idle processor can take a good part of that. Every few microseconds it makes way
// for any other goroutine.
const (
	spins  = 1 << 14
	yields = 1 << 7
)

// Pool runs tasks between Start and Stop. The zero value is ready, and runs
// everything on the calling goroutine, as does a nil pool. One goroutine at a
// time may use a pool, and a task may not use the pool that runs it.
type Pool struct {
	threads int
	helpers int // goroutines that may be started
	started int
	asked   int    // the work that Parts has shared out since Start, up to worthHiring
	serve   func() // p.help, made once because a method value allocates

	serialSweeps bool

	listener  Listener // nil unless steps may be abandoned
	listening time.Time
	impatient atomic.Int64 // when the listener first was, since listening
	abandoned atomic.Bool
	unheard   int // the work since the last look

	task    Task
	parts   int
	copying copyTask

	_          [64]byte // keeps the polled words off the solver's cache lines
	unclaimed  atomic.Int32
	unfinished atomic.Int32
	sleepers   atomic.Int32
	stopping   atomic.Bool
	_          [64]byte

	mu     sync.Mutex
	news   sync.Cond
	exited sync.WaitGroup
}

// Start allows up to the given number of threads, or GOMAXPROCS if it is 0.
// Goroutines start only when there has been enough work for them.
func (p *Pool) Start(threads int) {
	p.Stop()
	processors := runtime.GOMAXPROCS(0)
	if threads <= 0 {
		threads = processors
	}
	p.threads, p.helpers = threads, min(threads, processors)-1
}

// Stop ends the pool's goroutines and waits for them. It may be started again.
func (p *Pool) Stop() {
	if p.started > 0 {
		p.stopping.Store(true)
		p.wake()
		p.exited.Wait()
		p.stopping.Store(false)
	}
	p.threads, p.helpers, p.started, p.asked = 0, 0, 0, 0
}

// Threads returns the thread count given to Start, and 1 when not started.
func (p *Pool) Threads() int {
	if p == nil {
		return 1
	}
	return max(p.threads, 1)
}

// Run calls task.Run for every part and returns when all have finished. The
// caller takes whatever parts no other thread has claimed, so a busy machine
// delays it little.
func (p *Pool) Run(task Task, parts int) {
	if parts <= 1 || p == nil || p.helpers == 0 || p.started == 0 && p.asked > 0 && p.asked < worthHiring {
		for part := range parts {
			task.Run(part, parts)
		}
		p.afterTask()
		return
	}
	p.task, p.parts = task, parts
	p.unfinished.Store(int32(parts - 1))
	p.unclaimed.Store(int32(parts - 1))
	p.hire(min(parts-1, p.helpers))
	p.wake()
	task.Run(0, parts)
	p.drain()
	for p.unfinished.Load() != 0 {
		p.await(func() bool { return p.unfinished.Load() == 0 })
	}
	p.task = nil
	p.afterTask()
}

func (p *Pool) hire(helpers int) {
	if p.serve == nil {
		p.serve, p.news.L = p.help, &p.mu
	}
	for ; p.started < helpers; p.started++ {
		p.exited.Add(1)
		go p.serve()
	}
}

func (p *Pool) help() {
	defer p.exited.Done()
	for !p.stopping.Load() {
		p.drain()
		p.await(func() bool { return p.unclaimed.Load() > 0 || p.stopping.Load() })
	}
}

// drain runs parts until none is left. A claim keeps Run from returning, so the
// task is read only after it.
func (p *Pool) drain() {
	for {
		left := p.unclaimed.Load()
		if left == 0 {
			return
		}
		if p.unclaimed.CompareAndSwap(left, left-1) {
			p.task.Run(p.parts-int(left), p.parts)
			if p.unfinished.Add(-1) == 0 {
				p.wake()
			}
		}
	}
}

// await returns when ready holds, or after any wake: a helper that was woken
// too late for one task then spins for the next.
func (p *Pool) await(ready func() bool) {
	for yield := 0; yield < yields && tenancy.Current() != tenancy.Guest; yield++ {
		for range spins {
			if ready() {
				return
			}
		}
		runtime.Gosched()
	}
	p.mu.Lock()
	p.sleepers.Add(1)
	if !ready() {
		p.news.Wait()
	}
	p.sleepers.Add(-1)
	p.mu.Unlock()
}

func (p *Pool) wake() {
	if p.sleepers.Load() > 0 {
		p.mu.Lock()
		p.news.Broadcast()
		p.mu.Unlock()
	}
}
