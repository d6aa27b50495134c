package host

import (
	"math"
	"time"

	"github.com/proxgen/proxgen/runtime/checkpoint"
	"github.com/proxgen/proxgen/runtime/solver"
)

const (
	progressEvery = 100 * time.Millisecond
	historyLimit  = 2048 // reports; a longer history is thinned
)

// watcher is the solver's progress callback.
type watcher struct {
	request *Request
	solver  checkpoint.Solver
	send    func(Event)
	err     error

	finished int
	shown    time.Time

	history         []solver.Report
	checks, thinned int // the history holds one check in 1<<thinned

	snapshot     []byte
	taken, saved time.Time
}

func (w *watcher) observe(r solver.Report) {
	if w.request.History {
		w.record(r)
	}
	if w.request.Checkpoint != nil && w.err == nil {
		w.checkpoint(r.Status)
	}
	if r.Status != solver.Unsolved {
		w.finished++
	}
	if w.request.Watch && time.Since(w.shown) >= progressEvery {
		w.send(Event{Progress: &Progress{Report: r, Finished: w.finished}})
		w.shown = time.Now()
	}
}

func (w *watcher) record(r solver.Report) {
	if len(w.history) == historyLimit {
		for i := range historyLimit / 2 {
			w.history[i] = w.history[2*i]
		}
		w.history = w.history[:historyLimit/2]
		w.thinned++
	}
	if w.checks%(1<<w.thinned) == 0 || r.Status != solver.Unsolved {
		w.history = append(w.history, r)
	}
	w.checks++
}

// checkpoint saves at the first check, at intervals, and at the end. The check
// that ends an interrupted solve is one that the unbroken run would not make, so
// the state at the check before it is saved instead, unless that is too old.
func (w *watcher) checkpoint(status solver.Status) {
	c, ended := w.request.Checkpoint, status != solver.Unsolved
	if !ended || w.snapshot == nil || status != solver.Diverged && w.since(w.taken) > max(c.Every, time.Second) {
		if w.snapshot, w.err = checkpoint.Append(w.snapshot[:0], w.solver, c.Identity); w.err != nil {
			return
		}
		w.taken = time.Now()
	}
	if !ended && w.since(w.saved) < c.Every {
		return
	}
	if ranks := w.request.ranks; ranks != nil {
		ranks.save(w.snapshot, w.send)
	} else {
		w.send(Event{Checkpoint: w.snapshot})
	}
	w.saved = time.Now()
}

// flush saves the state of the last check, if a solve has ended without one more.
func (w *watcher) flush() {
	if w.snapshot != nil && w.finished == 0 && w.err == nil && w.request.ranks == nil {
		w.send(Event{Checkpoint: w.snapshot})
	}
}

// since is time.Since, but the same on all ranks.
func (w *watcher) since(t time.Time) time.Duration {
	passed := min(time.Since(t), math.MaxInt64/2)
	if ranks := w.request.ranks; ranks != nil {
		return time.Duration(ranks.greatest(float64(passed)))
	}
	return passed
}
