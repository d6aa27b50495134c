// Package accel extrapolates from the last steps of an iteration, by Anderson's
// method or by L-BFGS, and judges what they propose. Nothing allocates after its
// constructor.
//
// This package is for generated code.
package accel

import (
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// history holds the last differences of a sequence of points, and of their residuals.
type history[T num.Float] struct {
	n, memory       int
	points, changes []T // a row of n for each slot: the differences of points, and of residuals
	point, residual []T // the last of each
	count, newest   int // slots in use, and the last one written
	started         bool
}

func newHistory[T num.Float](n, memory int) history[T] {
	memory = max(min(memory, n), 1) // more than n differences are never independent
	return history[T]{
		n: n, memory: memory, points: make([]T, n*memory), changes: make([]T, n*memory),
		point: make([]T, n), residual: make([]T, n), newest: -1,
	}
}

// Reset forgets all steps.
func (h *history[T]) Reset() { h.count, h.newest, h.started = 0, -1, false }

// Len returns the number of differences that are held.
func (h *history[T]) Len() int { return h.count }

func (h *history[T]) slot(k int) (step, change []T) {
	return h.points[k*h.n:][:h.n], h.changes[k*h.n:][:h.n]
}

// push reports whether there was an earlier point, and so a new difference.
func (h *history[T]) push(point, residual []T) bool {
	if !h.started {
		h.skip(point, residual)
		return false
	}
	h.newest, h.count = (h.newest+1)%h.memory, min(h.count+1, h.memory)
	step, change := h.slot(h.newest)
	advance(step, h.point, point)
	advance(change, h.residual, residual)
	return true
}

// skip moves on to a point without keeping the difference.
func (h *history[T]) skip(point, residual []T) {
	copy(h.point, point)
	copy(h.residual, residual)
	h.started = true
}

func advance[T num.Float](difference, last, next []T) {
	last, next = last[:len(difference)], next[:len(difference)]
	for i, v := range next {
		difference[i], last[i] = v-last[i], v
	}
}

func (h *history[T]) state(name string, v solver.Visitor) {
	visit(v, name+".points", h.points)
	visit(v, name+".changes", h.changes)
	visit(v, name+".point", h.point)
	visit(v, name+".residual", h.residual)
	v.Int(name+".count", &h.count)
	v.Int(name+".newest", &h.newest)
	v.Bool(name+".started", &h.started)
}

func visit[T num.Float](v solver.Visitor, name string, values []T) {
	switch values := any(values).(type) {
	case []float64:
		v.Float64s(name, values)
	case []float32:
		v.Float32s(name, values)
	}
}
