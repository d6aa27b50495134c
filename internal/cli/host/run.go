package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Run does a job on inputs that are in memory. Progress and checkpoints go to send.
func Run[T num.Float](ctx context.Context, construct Constructor[T], inputs []Input[T], r *Request, send func(Event)) (*Outcome, error) {
	began := time.Now()
	p, ending, err := setUp(ctx, construct, inputs, r)
	switch {
	case err != nil:
		return nil, err
	case ending != solver.Unsolved:
		return Unbuilt(r.Job, ending, time.Since(began))
	}
	settleHeap()
	out := &Outcome{Setup: time.Since(began)}

	for i, value := range r.Params {
		*p.Params[i] = value
	}
	o := p.Options
	o.Tolerance, o.MaxPasses = cmp.Or(r.Limits.Tolerance, o.Tolerance), cmp.Or(r.Limits.MaxPasses, o.MaxPasses)
	o.MaxTime, o.Seed, o.Threads = cmp.Or(r.Limits.MaxTime, o.MaxTime), cmp.Or(r.Limits.Seed, o.Seed), cmp.Or(r.Limits.Threads, o.Threads)
	if o.MaxTime > 0 {
		o.MaxTime = max(o.MaxTime-out.Setup, 1)
	}
	if c := r.Checkpoint; c != nil && c.Resume != nil {
		if r.ranks != nil {
			r.ranks.count = c.Count
		}
		if err := resume(p, c.Resume); err != nil {
			return nil, fmt.Errorf("%s: %w; to start anew, name another file or delete this one", c.Resume.File, err)
		}
	}
	w := &watcher{request: r, solver: p.Solver, send: send, shown: began}
	if r.Watch || r.History || r.Checkpoint != nil {
		o.Progress = w.observe
	}

	began = time.Now()
	switch r.Job {
	case Solve:
		var result solver.Result[T]
		result, err = p.Solver.Solve(ctx)
		out.Solve = time.Since(began)
		out.Result = solver.Result[float64]{
			Report: result.Report, Method: result.Method, Conflicts: result.Conflicts,
			X: converted[float64](result.X), Intercept: converted[float64](result.Intercept),
		}
		w.flush()
		out.Duals = dualsOf(p.Solver)
	case Sweep:
		var points []path.Point[T]
		points, err = sweep(ctx, p, r)
		out.Solve = time.Since(began)
		for _, p := range points {
			out.Points = append(out.Points, path.Point[float64]{
				Report: p.Report, Method: p.Method, Value: p.Value, Size: p.Size, Index: p.Index,
				Nonzeros: converted[float64](p.Nonzeros), Intercept: converted[float64](p.Intercept),
			})
		}
	case Threshold:
		if o.MaxTime > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, o.MaxTime)
			defer cancel()
		}
		out.Threshold, err = path.Threshold[T](ctx, p.Solver, p.Params[r.Param])
		out.Solve = time.Since(began)
		if errors.Is(err, path.ErrNoThreshold) || errors.Is(err, context.DeadlineExceeded) {
			err = nil
		}
	}
	out.History = w.history
	return out, errors.Join(err, w.err)
}

// sweep holds the whole path, not each solve, to the time limit.
func sweep[T num.Float](ctx context.Context, p Problem[T], r *Request) ([]path.Point[T], error) {
	if limit := p.Options.MaxTime; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
		p.Options.MaxTime = 0
	}
	points, err := path.Sweep[T](ctx, p.Solver, p.Params[r.Param], r.Values)
	if last := len(points) - 1; last >= 0 && points[last].Status == solver.Canceled && ctx.Err() == context.DeadlineExceeded {
		points[last].Status = solver.MaxTime
	}
	return points, err
}

// dualsOf returns the multipliers of a solver whose spec names constraints.
func dualsOf[T num.Float](s solver.Solver[T]) map[string]matrix.Array[float64] {
	named, ok := s.(interface {
		DualsByName() map[string]matrix.Array[T]
	})
	if !ok {
		return nil
	}
	duals := map[string]matrix.Array[float64]{}
	for name, a := range named.DualsByName() {
		values := make([]float64, len(a.Data))
		for i, v := range a.Data {
			values[i] = float64(v) + 0 // a slack constraint shows 0, not -0
		}
		duals[name] = matrix.Array[float64]{Shape: a.Shape, Data: values}
	}
	return duals
}
