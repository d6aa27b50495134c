package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/conflict"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/programfile"
	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/solver"
)

// SolveProgram is proxgen solve for an MPS, QPS, SDPA or CBF file, which Spec names.
type SolveProgram struct {
	*Solve
	Relax bool
}

// Run solves the program, in this process.
func (o *SolveProgram) Run(ctx context.Context, c *Console) error {
	readyHeap()
	f, err := o.read(c)
	if err != nil {
		return err
	}
	outputs, err := o.outputs(f)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	began := time.Now()
	readyHeapFor(&f.Program)
	r, history, err := o.solve(ctx, c, &f.Program)
	if err != nil {
		if f.Maximize && len(f.Program.P.Val) > 0 {
			c.Notef("the file maximises, so the solver was given its objective negated")
		}
		return fmt.Errorf("%s: %w", o.Spec, err)
	}
	answer := result.NewProgram(f, &r, time.Since(began))

	var errs []error
	for _, out := range outputs {
		errs = append(errs, answer.Write(out))
	}
	if o.Plot != "" {
		errs = append(errs, c.plot(o.Plot, []chart.Panel{chart.Convergence(history, cmp.Or(o.Limits.Tolerance, solver.DefaultOptions[float64]().Tolerance))}))
	}
	show := answer.Print
	if o.JSON {
		show = answer.PrintJSON
	}
	return cmp.Or(errors.Join(append(errs, show(c.Out))...), programUnconverged(r.Status, answer))
}

func (o *SolveProgram) read(c *Console) (*programfile.File, error) {
	done := c.busy(func() string { return "reading " + o.Spec })
	f, err := programfile.Read(o.Spec)
	if done(); err != nil {
		return nil, err
	}
	if len(f.Integers) > 0 && !o.Relax {
		return nil, fmt.Errorf("%s: it has integer variables (%d, the first is %s), so it is not convex; --relax solves it without that restriction",
			o.Spec, len(f.Integers), result.Printable(f.ColumnName(f.Integers[0])))
	}
	for _, note := range f.Notes {
		c.Notef("%s: %s", o.Spec, note)
	}
	if len(f.Integers) > 0 {
		c.Notef("%s: its integer variables (%d) may take any value within their bounds", o.Spec, len(f.Integers))
	}
	return f, nil
}

// outputs finds out before a long solve whether its results can be written.
func (o *SolveProgram) outputs(f *programfile.File) (outputs []result.Target, err error) {
	files := []string{o.Plot}
	for _, flag := range o.Files {
		out, err := result.ParseProgramTarget(f, flag)
		if err != nil {
			return nil, usage.Errorf("--out %w", err)
		}
		outputs, files = append(outputs, out), append(files, out.File)
	}
	if o.Plot != "" {
		if err := chart.CheckFormat(o.Plot); err != nil {
			return nil, usage.Errorf("--plot %w", err)
		}
	}
	return outputs, checkOutputs([]string{o.Spec}, files)
}

// solve returns an error only if there is no point to show.
func (o *SolveProgram) solve(ctx context.Context, c *Console, p *conic.Program) (r conic.Result, history []solver.Report, err error) {
	options := conic.Options{
		Tolerance: o.Limits.Tolerance, MaxIterations: int(min(math.Ceil(o.Limits.MaxPasses), math.MaxInt32)),
		MaxTime: o.Limits.MaxTime, Threads: o.Limits.Threads,
	}
	var doing atomic.Pointer[string]
	doing.Store(new("setting up"))
	defer c.busy(func() string { return *doing.Load() })()
	watched := options
	if c.Terminal || o.Plot != "" {
		watched.Progress = func(r solver.Report) {
			r.Passes = float64(r.Iterations)
			history = append(history, r)
			doing.Store(new(fmt.Sprintf("solving: iteration %d, error %.1e, violation %.1e", r.Iterations, r.Residual, r.Violation)))
		}
	}
	if r, err = conic.Solve(ctx, p, watched); err != nil && r.Status != solver.Canceled {
		return r, nil, err
	}
	if r.Status == solver.Infeasible && slices.ContainsFunc(slices.Concat(r.RowDuals, r.ConeDuals), func(y float64) bool { return y != 0 }) {
		doing.Store(new("infeasible: narrowing the conflict"))
		if options.MaxTime > 0 {
			limited, cancel := context.WithTimeout(ctx, options.MaxTime-r.Elapsed)
			defer cancel()
			ctx = limited
		}
		conflict.Narrow(ctx, p, &r, options)
	}
	return r, history, nil
}

func programUnconverged(status solver.Status, answer *result.Program) error {
	reason, special := map[solver.Status]string{
		solver.MaxPasses:  "the limit on iterations was reached; raise --max-passes",
		solver.MaxTime:    "the time limit was reached; raise --max-time",
		solver.Infeasible: "these constraints conflict: " + answer.ConflictNames(),
		solver.Unbounded:  "the objective improves without limit",
	}[status]
	if !special {
		return unconverged(status)
	}
	return Unconverged{fmt.Sprintf("not converged (%s): %s", status, reason)}
}
