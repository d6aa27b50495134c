package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/proxgen/proxgen/bench/specs"
	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/build"
	"github.com/proxgen/proxgen/internal/dataset"
	"github.com/proxgen/proxgen/internal/host"
	"github.com/proxgen/proxgen/internal/launch"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Relative errors of the objective.
const (
	goal      = 1e-6  // what the table counts the work to
	floor     = 1e-8  // where the plots end
	certified = 1e-10 // how well the optimum must be proven
)

// comparison is a paper's methods on one problem and one data file.
type comparison struct {
	title   string
	optimum bracket
	curves  []curve
}

// curve is the run of one method.
type curve struct {
	label   string
	history []solver.Report // one for each stopping check
	toGoal  time.Duration   // with set-up, if the goal was reached
}

// bracket holds the optimum between a proven bound and the least objective seen.
type bracket struct{ lower, upper float64 }

func (b *bracket) narrow(history []solver.Report) {
	for _, r := range history {
		if r.Objective < b.upper {
			b.upper = r.Objective
		}
		if bound := r.Objective - r.Gap; bound > b.lower { // false without a proof
			b.lower = bound
		}
	}
}

// width is relative. Bounds that cross by more than rounding prove nothing, so they count as wide.
func (b bracket) width() float64 { return math.Abs((b.upper - b.lower) / b.upper) }

func (b bracket) errorOf(r solver.Report) float64 { return (r.Objective - b.upper) / math.Abs(b.upper) }

// reached returns the first check whose error is within the goal.
func (b bracket) reached(history []solver.Report) (solver.Report, bool) {
	for _, r := range history {
		if b.errorOf(r) <= goal {
			return r, true
		}
	}
	return solver.Report{}, false
}

// compare runs a paper's methods, against the optimum that auto proves.
func (o *options) compare(ctx context.Context, p paper, problem, file string) (*comparison, error) {
	in, err := o.load(problem, file)
	if err != nil {
		return nil, err
	}
	name, _, _ := strings.Cut(filepath.Base(file), ".")
	c := &comparison{title: strings.ReplaceAll(problem, "_", " ") + ", " + name, optimum: bracket{math.Inf(-1), math.Inf(1)}}
	fmt.Fprintf(o.log, "%s: the optimum\n", c.title)
	reference, err := in.solve(ctx, "{algorithm: auto}", host.Limits{Tolerance: certified / 100, MaxPasses: 1e5})
	if err != nil {
		return nil, err
	}
	c.optimum.narrow(reference.History)

	methods, limits := p.methods(in.data.Sizes["n"]), host.Limits{Tolerance: floor / 10, MaxPasses: p.passes}
	for _, m := range methods {
		fmt.Fprintf(o.log, "%s: %s\n", c.title, m.label)
		outcome, err := in.solve(ctx, m.block, limits)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.label, err)
		}
		c.optimum.narrow(outcome.History)
		c.curves = append(c.curves, curve{label: m.label, history: outcome.History})
	}
	if !(c.optimum.width() <= certified) {
		return nil, fmt.Errorf("the optimum is proven only to %.0e, and the plot needs %.0e; try larger penalties with --set", c.optimum.width(), certified)
	}
	for i, m := range methods {
		if at, ok := c.optimum.reached(c.curves[i].history); ok {
			limits.MaxPasses = at.Passes
			if c.curves[i].toGoal, err = in.fastest(ctx, m.block, limits); err != nil {
				return nil, fmt.Errorf("%s: %w", m.label, err)
			}
		}
	}
	return c, nil
}

// instance is a problem with its data and params.
type instance struct {
	*options
	problem string
	data    *dataset.Set
	params  []float64
}

func (o *options) load(problem, file string) (*instance, error) {
	s, err := gen.Parse(problem+".yaml", []byte(specs.Text(problem)))
	if err != nil {
		return nil, err
	}
	in := &instance{options: o, problem: problem}
	for _, p := range s.Params {
		value, given := o.set[p.Name]
		if !given {
			value = p.Default
		}
		in.params = append(in.params, value)
	}
	in.data, err = o.readData(s, file)
	return in, err
}

// solve runs a method on one thread, so that its passes do not depend on the number of cores.
func (in *instance) solve(ctx context.Context, block string, limits host.Limits) (*host.Outcome, error) {
	s, err := gen.Parse(in.problem+".yaml", []byte(specs.Text(in.problem)+"method: "+block+"\n"))
	if err != nil {
		return nil, err
	}
	cache, err := build.OpenCache()
	if err != nil {
		return nil, err
	}
	program, err := cache.Program(ctx, build.Target{Spec: s, Sizes: in.data.Sizes, Nonzeros: in.data.Nonzeros}, func() {})
	if err != nil {
		return nil, err
	}
	process, err := launch.Start(program.Path, s.Precision, in.data.Inputs(), in.log)
	if err != nil {
		return nil, err
	}
	limits.Threads = 1
	outcome, err := process.Run(ctx, &host.Request{Params: in.params, Limits: limits, History: true}, launch.Observer{})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return outcome, err
}

// fastest returns the best time of three runs.
func (in *instance) fastest(ctx context.Context, block string, limits host.Limits) (time.Duration, error) {
	best := time.Duration(math.MaxInt64)
	for range 3 {
		outcome, err := in.solve(ctx, block, limits)
		if err != nil {
			return 0, err
		}
		best = min(best, outcome.Setup+outcome.Solve)
	}
	return best, nil
}
