package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"github.com/proxgen/proxgen/internal/cli/build"
	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/launch"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

// session is a problem whose spec and data have been read.
type session struct {
	*Console
	flags  *Problem
	spec   *spec.Spec
	params map[*spec.Param]float64
	swept  *spec.Param // nil unless in a path
	limits host.Limits
	set    *dataset.Set
	rank   *rank // nil unless under MPI

	model   *linear.Model // nil unless the spec is one
	scaling linear.Scaling
	setup   time.Duration // spent on the data in this process
}

// open reads the spec and the params, but not yet the data.
func (c *Console) open(p *Problem) (*session, error) {
	s, params, err := p.load()
	if err != nil {
		return nil, err
	}
	// Limits are given at run time, so that changing one needs no new build and keeps a checkpoint valid.
	limits := p.Limits
	limits.MaxPasses, limits.MaxTime = cmp.Or(limits.MaxPasses, s.Stop.MaxPasses), cmp.Or(limits.MaxTime, s.Stop.MaxTime)
	s.Stop.MaxPasses, s.Stop.MaxTime = 0, 0
	return &session{Console: c, flags: p, spec: s, params: params, limits: limits}, nil
}

// read reads the data, and standardizes it if asked to.
func (s *session) read() (err error) {
	request := s.flags.request(maps.Clone(s.params))
	delete(request.Fixed, s.swept)
	if s.rank != nil {
		request.Gather = func(own []dataset.Outline) ([][]dataset.Outline, error) { return gather(s.rank, own) }
	}
	if s.set, err = s.readData(s.spec, request); err != nil {
		return err
	}
	if err := s.reserve(); err != nil {
		return err
	}
	if s.model = linear.Find(s.set, s.params); !s.flags.Standardize {
		return nil
	}
	if s.model == nil {
		return usage.Errorf("for --standardize, %w", linear.ErrNoModel)
	}
	if err := s.model.CheckStandardize(); err != nil {
		return err
	}
	began := time.Now()
	s.scaling = s.model.Standardize()
	s.setup += time.Since(began)
	return nil
}

// reserve refuses an x that the machine cannot hold, before anything of its size is allocated.
func (s *session) reserve() error {
	const vectors = 4 // what --standardize takes, and less than any solver with its result
	size := 1.0
	for _, length := range result.ShapeOfX(s.spec, s.set.Lengths) {
		size *= float64(length)
	}
	if err := solver.Reserve(vectors * 8 * size); err != nil {
		return fmt.Errorf("with %.0f unknowns, %w", size, err)
	}
	return nil
}

// build returns the program that solves the spec by the given method.
func (s *session) build(ctx context.Context, method spec.Method) (build.Program, error) {
	cache, err := build.OpenCache()
	if err != nil {
		return build.Program{}, err
	}
	chosen := *s.spec
	chosen.Method = method
	building, done := s.compiling("the solver")
	defer done()
	target := build.Target{Spec: &chosen, Sizes: s.set.Sizes, Nonzeros: s.set.Nonzeros, GoFiles: s.flags.GoFiles}
	return cache.Program(ctx, target, building)
}

// job is one run of a solver process.
type job struct {
	host.Request
	title      string
	set        *dataset.Set
	release    bool // the values of set are not needed again
	checkpoint func([]byte, host.Mark) bool
}

// newJob returns a job on all the data, with the session's params and limits.
func (s *session) newJob(kind host.Job, title string) *job {
	j := &job{Request: host.Request{Job: kind, Limits: s.limits, Watch: s.Terminal}, title: title, set: s.set}
	for _, p := range s.spec.Params {
		j.Params = append(j.Params, s.params[p])
	}
	return j
}

func (s *session) run(ctx context.Context, program build.Program, j *job) (*host.Outcome, error) {
	var latest atomic.Pointer[host.Progress]
	defer s.busy(func() string { return j.describe(latest.Load()) })()
	process, err := s.start(ctx, program, j)
	if errors.Is(err, launch.ErrInterrupted) {
		return host.Unbuilt(j.Job, solver.Canceled, 0)
	}
	if err != nil {
		return nil, err
	}
	if j.release && j.set.Release() > 32<<20 {
		freeMemory(ctx)
	}
	outcome, err := process.Run(ctx, &j.Request, launch.Observer{Progress: latest.Store, Checkpoint: j.checkpoint})
	return outcome, s.withFile(err)
}

// freeMemory gives back what is unused. For gigabytes that takes a while, which an interrupt must not wait for.
func freeMemory(ctx context.Context) {
	freed := make(chan struct{})
	go func() {
		debug.FreeOSMemory()
		close(freed)
	}()
	select {
	case <-freed:
	case <-ctx.Done():
	}
}

func (s *session) start(ctx context.Context, program build.Program, j *job) (*launch.Process, error) {
	if s.rank != nil { // its process is running already
		return s.rank.process, s.rank.process.Send(s.spec.Precision, j.set.Inputs())
	}
	return launch.Start(ctx, program.Path, s.spec.Precision, j.set.Inputs(), s.Err)
}

func (j *job) describe(p *host.Progress) string {
	switch {
	case p == nil:
		return j.title
	case j.Job == host.Sweep:
		return fmt.Sprintf("%s: %d of %d values", j.title, p.Finished, len(j.Values))
	}
	return fmt.Sprintf("%s: %.0f passes, objective %.8g, error %.1e", j.title, p.Passes, p.Objective, max(p.Residual, p.Violation))
}

// withFile adds the file to a solver's error about one of its data.
func (s *session) withFile(err error) error {
	if s.rank != nil && err != nil {
		if own, ok := strings.CutPrefix(err.Error(), fmt.Sprintf("rank %d: ", s.rank.Rank)); ok {
			err = errors.New(own) // the rank goes before the file
		}
	}
	for _, d := range s.spec.Data {
		if err != nil && (strings.HasPrefix(err.Error(), "data "+d.Name+" ") || strings.HasPrefix(err.Error(), "data "+d.Name+":")) {
			if strings.Contains(err.Error(), "NaN") {
				err = fmt.Errorf("%w; if that marks a gap, state --missing drop or --missing mean", err)
			}
			return fmt.Errorf("%s: %w", s.set.Items[d].File, err)
		}
	}
	return err
}

// newSolution returns a solution that lacks only its points and report.
func (s *session) newSolution() *result.Solution {
	solution := &result.Solution{
		Name: s.spec.Name, Params: map[string]result.Number{},
		Shape: result.ShapeOfX(s.spec, s.set.Lengths), Variables: result.Variables(s.spec, s.set.Lengths),
	}
	for p, value := range s.params {
		solution.Params[p.Name] = result.Number(value)
	}
	if s.model != nil {
		solution.Model = result.NewModel(s.model, s.flags.Standardize)
	}
	for _, d := range s.spec.Data {
		if shape := s.spec.Variable.Shape; len(shape) > 0 && d.Shape[0].Equal(shape[0]) {
			solution.IDs = append(solution.IDs, s.set.Items[d].IDs...)
		}
	}
	return solution
}
