package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/proxgen/proxgen/internal/cli/host"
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
	toGoal  *work           // nil if it was not reached
}

// work includes the set-up and the stopping checks.
type work struct {
	passes float64
	time   time.Duration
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

func (b bracket) check() error {
	if b.width() <= certified {
		return nil
	}
	return fmt.Errorf("the optimum is proven only to %.0e, and the plot needs %.0e; try larger penalties with --set", b.width(), certified)
}

func (b bracket) errorOf(r solver.Report) float64 { return (r.Objective - b.upper) / math.Abs(b.upper) }

// reached returns the place of the first check whose error is within the goal, or -1.
func (b bracket) reached(history []solver.Report) int {
	return slices.IndexFunc(history, func(r solver.Report) bool { return b.errorOf(r) <= goal })
}

// compare runs a paper's methods, against a proven optimum.
func (o *options) compare(ctx context.Context, p paper, problem, file string) (*comparison, error) {
	in, err := o.load(problem, file)
	if err != nil {
		return nil, err
	}
	name, _, _ := strings.Cut(filepath.Base(file), ".")
	c := &comparison{title: strings.ReplaceAll(problem, "_", " ") + ", " + name}
	fmt.Fprintf(o.log, "%s: the optimum\n", c.title)
	if c.optimum, err = in.prove(ctx); err != nil {
		return nil, err
	}
	for _, m := range p.methods(in.data.Sizes["n"]) {
		fmt.Fprintf(o.log, "%s: %s\n", c.title, m.label)
		limits := host.Limits{Tolerance: floor / 10, MaxPasses: p.passes}
		if strings.Contains(m.block, "estimator: sgd") { // its curve is straight, and its passes are dear
			limits.MaxPasses = min(p.passes, 1000)
		}
		outcome, err := in.solve(ctx, m.block, limits, func(r solver.Report) bool { return c.optimum.errorOf(r) <= floor })
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.label, err)
		}
		c.optimum.narrow(outcome.History)
		toGoal, err := in.leastWork(ctx, m.block, limits, c.optimum, outcome.History)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.label, err)
		}
		c.curves = append(c.curves, curve{m.label, outcome.History, toGoal})
	}
	return c, c.optimum.check() // a method may have undercut the bound
}

// prove brackets the optimum. Where the gap of auto stalls too early, a splitting method goes on.
func (in *instance) prove(ctx context.Context) (bracket, error) {
	optimum := bracket{math.Inf(-1), math.Inf(1)}
	for _, block := range []string{"{algorithm: auto}", "{algorithm: pddy, estimator: saga, batch: 16}"} {
		outcome, err := in.solve(ctx, block, host.Limits{Tolerance: certified / 100, MaxPasses: 1e4}, nil)
		if err != nil {
			return optimum, err
		}
		if optimum.narrow(outcome.History); optimum.check() == nil {
			break
		}
	}
	return optimum, optimum.check()
}

// leastWork returns the work to reach the goal, or nil if the history does not. Checks lie
// far apart, so it bisects on the limit between the last that misses and the first that does not.
func (in *instance) leastWork(ctx context.Context, block string, limits host.Limits, optimum bracket, history []solver.Report) (*work, error) {
	k := optimum.reached(history)
	if k < 0 {
		return nil, nil
	}
	least := &work{passes: history[k].Passes, time: math.MaxInt64}
	short, enough := history[max(k-1, 0)].Passes, least.passes
	for enough-short > max(1, enough/20) {
		limits.MaxPasses = (short + enough) / 2
		outcome, err := in.solve(ctx, block, limits, nil)
		if err != nil {
			return nil, err
		}
		if optimum.reached(outcome.History) < 0 {
			short = limits.MaxPasses
		} else {
			enough, least.passes = limits.MaxPasses, outcome.Result.Passes
		}
	}
	limits.MaxPasses = enough
	for range 3 {
		outcome, err := in.solve(ctx, block, limits, nil)
		if err != nil {
			return nil, err
		}
		least.time = min(least.time, outcome.Setup+outcome.Solve)
	}
	return least, nil
}
