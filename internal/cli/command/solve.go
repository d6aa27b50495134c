package command

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

// Solve is proxgen solve.
type Solve struct {
	Problem
	Output
	Checkpoint      string
	CheckpointEvery time.Duration
	MPI             bool // this process is one rank of an MPI job
}

// Run solves the problem.
func (o *Solve) Run(ctx context.Context, c *Console) error {
	s, err := c.open(&o.Problem)
	if err != nil {
		return err
	}
	if o.MPI {
		return o.runAsRank(ctx, s)
	}
	if err := o.check(s, false, o.Checkpoint); err != nil {
		return err
	}
	if err := s.read(); err != nil {
		return err
	}
	solution := s.newSolution()
	if err := o.checkShapes(solution); err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	program, err := s.build(ctx, s.spec.Method)
	if err != nil {
		return err
	}
	j := s.newJob(host.Solve, "solving")
	j.History, j.release = o.Plot != "", o.Plot == "" && !s.maySeparate()
	if o.Checkpoint != "" {
		if err := s.addCheckpoints(j, program, o.Checkpoint, o.CheckpointEvery); err != nil {
			return err
		}
	}
	outcome, err := s.runOrFallBack(ctx, program, j)
	if err != nil {
		return err
	}
	return o.conclude(s, solution, outcome, func() []chart.Panel { return s.fitPanels(solution) })
}

// conclude writes and prints the outcome.
func (o *Solve) conclude(s *session, solution *result.Solution, outcome *host.Outcome, fit func() []chart.Panel) error {
	solution.Point = new(path.NewPoint(0, outcome.Result))
	if outcome.Unbuilt {
		failure := Unconverged{fmt.Sprintf("%v before the solver was set up, so there is no point to write", outcome.Result.Status)}
		if !o.JSON {
			return failure
		}
		return cmp.Or(result.WriteJSON(s.Out, result.NewReport(solution.Point, s.setup+outcome.Setup, 0)), error(failure))
	}
	if s.maySeparate() {
		s.noteSeparation(solution)
	}
	var panels []chart.Panel
	if o.Plot != "" {
		panels = fit()
	}
	s.scaling.Restore(solution.Point)
	solution.Duals = outcome.Duals
	for _, dual := range solution.Duals { // with scaled columns, the only constraint is x >= 0
		for i := 0; i < len(dual.Data) && s.scaling.Scale != nil; i++ {
			dual.Data[i] *= s.scaling.Scale[i/(len(dual.Data)/len(s.scaling.Scale))]
		}
	}
	if o.Plot != "" && s.model != nil {
		panels = append(panels, chart.Coefficients(solution.Point, solution.ElementName, s.scaling.Scale))
	}
	const fewestChecks = 4 // fewer make no curve worth seeing
	if o.Plot != "" && (len(outcome.History) >= fewestChecks || panels == nil) {
		panels = append(panels, chart.Convergence(outcome.History, s.tolerance()))
	}
	solution.Report = result.NewReport(solution.Point, s.setup+outcome.Setup, outcome.Solve)
	failure := unconverged(outcome.Result.Status)
	for _, name := range outcome.Result.Conflicts {
		solution.Report.Conflict = append(solution.Report.Conflict, result.Constraint{Name: name})
	}
	if names := outcome.Result.Conflicts; len(names) > 0 {
		failure = Unconverged{fmt.Sprintf("%v; the conflict is in %s", failure, strings.Join(names, ", "))}
	}
	return cmp.Or(o.deliver(s.Console, solution, panels), failure)
}

func (s *session) tolerance() float64 {
	defaults := solver.DefaultOptions[float64]()
	if s.spec.Precision == spec.Float32 {
		defaults = solver.DefaultOptions[float32]()
	}
	return cmp.Or(s.limits.Tolerance, s.spec.Stop.Tolerance, defaults.Tolerance)
}

// unconverged explains a status other than Converged.
func unconverged(status solver.Status) error {
	if status == solver.Converged {
		return nil
	}
	reason := map[solver.Status]string{
		solver.MaxPasses:  "the limit on passes was reached; raise --max-passes, or try proxgen tune",
		solver.MaxTime:    "the time limit was reached; raise --max-time, or try proxgen tune",
		solver.Canceled:   "the solve was interrupted",
		solver.Stalled:    "the error no longer falls; loosen --tolerance, or scale the data",
		solver.Diverged:   "the iterates overflowed; scale the data, or leave the step to proxgen",
		solver.Infeasible: "no point meets all the constraints",
		solver.Unbounded:  "the objective falls without limit; add a penalty or a constraint",
	}[status]
	return Unconverged{fmt.Sprintf("not converged (%s): %s", status, reason)}
}
