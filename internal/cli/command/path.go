package command

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/proxgen/proxgen/internal/cli/build"
	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

// Path is proxgen path.
type Path struct {
	Problem
	Output
	Param    string
	Values   []float64
	From, To float64 // 0 for the default
	Count    int
	Folds    int // 0 for no cross-validation
	Best     bool
}

// sweeper holds a path under way.
type sweeper struct {
	*session
	program  build.Program
	param    *spec.Param
	values   []float64
	deadline time.Time // zero if there is none

	solving time.Duration
	stopped solver.Status // the first status other than Converged, or that
}

// Run sweeps the param.
func (o *Path) Run(ctx context.Context, c *Console) error {
	s, err := c.open(&o.Problem)
	if err != nil {
		return err
	}
	w := &sweeper{session: s, stopped: solver.Converged}
	if w.param, err = sweptParam(s.spec, o.Param); err != nil {
		return err
	}
	s.swept = w.param
	if o.Best && o.Folds == 0 {
		return usage.Errorf("--best needs --cv")
	}
	if err := o.check(s, true); err != nil {
		return err
	}
	if err := s.read(); err != nil {
		return err
	}
	folds, err := w.folds(o.Folds)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	if w.program, err = s.build(ctx, s.spec.Method); err != nil {
		return err
	}
	if s.limits.MaxTime > 0 {
		w.deadline = time.Now().Add(s.limits.MaxTime)
	}
	if w.values, err = w.grid(ctx, o); err != nil {
		return err
	}
	solution := s.newSolution()
	j := w.newJob(host.Sweep, "path")
	j.release = folds == nil
	if solution.Points, err = w.sweep(ctx, j, s.scaling); err != nil {
		return err
	}
	solution.Path = result.NewPath(w.param.Name, solution.Points)

	var validation *path.Validation
	var failure error // the path is still worth writing
	marked := -1
	if folds != nil && !cutShort(solution.Points) {
		validation, failure = w.validate(ctx, folds)
	}
	if validation != nil {
		if marked = validation.OneStandardError; o.Best {
			marked = validation.Best
		}
		solution.Path.SetValidation(validation, len(folds), s.model.Loss.Metric())
		solution.Path.Chosen = marked
	}
	w.sumUp(solution)
	var panels []chart.Panel
	if o.Plot != "" {
		panels = append(panels, chart.Path(w.param.Name, solution.Points, solution.ElementName, s.scaling.Scale, marked))
		if validation != nil {
			panels = append(panels, chart.Validation(w.param.Name, s.model.Loss.Metric(), w.values, validation))
		}
	}
	return cmp.Or(o.deliver(c, solution, panels), failure, unconverged(w.stopped))
}

// sumUp reports on the chosen point, with the status and the work of the whole path.
func (w *sweeper) sumUp(solution *result.Solution) {
	solution.Point = &solution.Points[solution.Path.Chosen]
	solution.Params[w.param.Name] = result.Number(solution.Point.Value)
	total := *solution.Point
	total.Status, total.Iterations, total.Passes = w.stopped, 0, 0
	for _, p := range solution.Points {
		total.Iterations, total.Passes = total.Iterations+p.Iterations, total.Passes+p.Passes
	}
	solution.Report = result.NewReport(&total, w.setup, w.solving)
}

func (w *sweeper) run(ctx context.Context, j *job) (*host.Outcome, error) {
	j.Param, j.Values = slices.Index(w.spec.Params, w.param), w.values
	if !w.deadline.IsZero() {
		j.Limits.MaxTime = max(time.Until(w.deadline), 1)
	}
	outcome, err := w.session.run(ctx, w.program, j)
	if err == nil {
		w.setup, w.solving = w.setup+outcome.Setup, w.solving+outcome.Solve
	}
	return outcome, err
}

// sweep returns the points in the units from before the scaling.
func (w *sweeper) sweep(ctx context.Context, j *job, scaling linear.Scaling) ([]path.Point[float64], error) {
	outcome, err := w.run(ctx, j)
	if err != nil {
		return nil, err
	}
	for k, p := range outcome.Points {
		scaling.Restore(&outcome.Points[k])
		if w.stopped == solver.Converged || cutShort(outcome.Points[:k+1]) {
			w.stopped = p.Status
		}
	}
	return outcome.Points, nil
}

func cutShort(points []path.Point[float64]) bool {
	status := points[len(points)-1].Status
	return status == solver.Canceled || status == solver.MaxTime
}
