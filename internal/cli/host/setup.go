package host

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// setupGrace lets a constructor finish that was nearly done, so that there is a point to report.
const setupGrace = 500 * time.Millisecond

// setUp constructs the solver. A constructor cannot look up, so if the request's time or ctx ends long
// before it does, it is left running, for the process to end, and the status says why. Ranks must stay together.
func setUp[T num.Float](ctx context.Context, construct Constructor[T], inputs []Input[T], r *Request) (Problem[T], solver.Status, error) {
	var p Problem[T]
	var err error
	if r.ranks != nil {
		p, err = construct(inputs)
		return p, solver.Unsolved, err
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		p, err = construct(inputs)
	}()
	var limit <-chan time.Time
	if r.Limits.MaxTime > 0 {
		limit = time.After(r.Limits.MaxTime)
	}
	status := solver.Canceled
	select {
	case <-done:
	case <-ctx.Done():
	case <-limit:
		status = solver.MaxTime
	}
	select {
	case <-done:
		return p, solver.Unsolved, err
	case <-time.After(setupGrace):
		return Problem[T]{}, status, nil
	}
}

// Unbuilt is the outcome of a job that ended before it had a solver. Only a solve has one.
func Unbuilt(job Job, status solver.Status, spent time.Duration) (*Outcome, error) {
	if job != Solve {
		return nil, fmt.Errorf("the solver was still being set up when the run ended (%v)", status)
	}
	report := solver.Report{Status: status, Objective: math.NaN(), Violation: math.Inf(1), Residual: math.Inf(1), Gap: math.NaN()}
	return &Outcome{Result: solver.Result[float64]{Report: report}, Unbuilt: true, Setup: spent}, nil
}
