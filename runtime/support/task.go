package support

import "github.com/proxgen/proxgen/runtime/parallel"

// Task calls a method of a solver for each shard, on the threads of a pool.
type Task[S any] struct {
	solver *S
	method func(*S, int)
}

// Share returns when method has run for every shard from 0 up to count.
func Share[S any](t *Task[S], pool *parallel.Pool, count int, solver *S, method func(*S, int)) {
	t.solver, t.method = solver, method
	pool.Run(t, count)
}

// Run is for the pool.
func (t *Task[S]) Run(shard, _ int) { t.method(t.solver, shard) }
