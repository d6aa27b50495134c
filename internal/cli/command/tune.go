package command

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

const (
	tuneLimit   = 30 * time.Second       // for each run, unless a limit is given
	repeatBelow = 300 * time.Millisecond // a run this short is timed three times
)

// Tune is proxgen tune.
type Tune struct {
	Problem
	Write, JSON bool
}

// entrant is a method and how it did.
type entrant struct {
	method spec.Method
	Block  string `json:"block"`
	*result.Report
	Error string `json:"error,omitempty"`
}

func (e *entrant) converged() bool  { return e.Report != nil && e.Status == solver.Converged }
func (e *entrant) seconds() float64 { return e.SetupSeconds + e.SolveSeconds }

// Run races the methods.
func (o *Tune) Run(ctx context.Context, c *Console) error {
	s, err := c.open(&o.Problem)
	if err != nil {
		return err
	}
	if err := s.read(); err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	field, err := s.race(ctx)
	if err != nil {
		return err
	}
	var winner *entrant
	if len(field) > 0 && field[0].converged() {
		winner = field[0]
	}
	switch {
	case ctx.Err() != nil:
		err = Unconverged{"the race was interrupted"}
	case winner == nil:
		err = Unconverged{"no method converged; raise --max-time, or loosen --tolerance"}
	case o.Write:
		if err = writeMethod(o.Spec, winner.method); err == nil {
			defer c.Notef("wrote the method block to %s", o.Spec)
		}
	}
	if !o.JSON {
		return cmp.Or(printRace(c.Out, field, winner), err)
	}
	return cmp.Or(result.WriteJSON(c.Out, struct {
		Winner     *entrant   `json:"winner"`
		Candidates []*entrant `json:"candidates"`
	}{winner, field}), err)
}

// race runs the spec's own method and every candidate, and returns them with the fastest first.
func (s *session) race(ctx context.Context) ([]*entrant, error) {
	open := *s.spec
	open.Method = spec.Method{Algorithm: spec.Auto, Pos: s.spec.Method.Pos}
	methods := slices.Concat([]spec.Method{open.Method, s.spec.Method}, gen.Candidates(&open, gen.Options{Sizes: s.set.Sizes, Nonzeros: s.set.Nonzeros}))
	var field []*entrant
	for _, m := range methods {
		if !slices.ContainsFunc(field, func(e *entrant) bool { return e.Block == m.String() }) {
			field = append(field, &entrant{method: m, Block: m.String()})
		}
	}
	limit := cmp.Or(s.limits.MaxTime, tuneLimit)
	for i, e := range field {
		err := s.time(ctx, e, limit, fmt.Sprintf("%d of %d, %s", i+1, len(field), e.Block))
		switch {
		case ctx.Err() != nil:
			field = field[:i]
		case err != nil && i == 0: // what stops auto is the fault of the data or the machine
			return nil, err
		case err != nil:
			e.Report, e.Error = nil, err.Error()
		case e.converged(): // the others need only show that they are slower
			limit = min(limit, max(time.Duration(3*e.seconds()*float64(time.Second)), repeatBelow))
		}
		if ctx.Err() != nil {
			break
		}
	}
	// Where auto chose a candidate, that one stands for both: a named method is kept whatever the sizes.
	if len(field) > 0 && slices.ContainsFunc(field[1:], func(e *entrant) bool {
		return e.converged() && e.Method == field[0].Method && e.Passes == field[0].Passes
	}) {
		field = field[1:]
	}
	order.By(field, func(a, b *entrant) int {
		rank := func(e *entrant) (int, float64) {
			if e.converged() {
				return 0, e.seconds()
			} else if e.Report != nil {
				return 1, float64(max(e.Residual, e.Violation))
			}
			return 2, 0
		}
		groupA, scoreA := rank(a)
		groupB, scoreB := rank(b)
		return cmp.Or(groupA-groupB, cmp.Compare(scoreA, scoreB))
	})
	return field, nil
}

// time gives e the report of its fastest run.
func (s *session) time(ctx context.Context, e *entrant, limit time.Duration, title string) error {
	program, err := s.build(ctx, e.method)
	if err != nil {
		return err
	}
	for range 3 {
		j := s.newJob(host.Solve, title)
		j.Limits.MaxTime = limit
		outcome, err := s.run(ctx, program, j)
		if err != nil {
			return err
		}
		point := path.NewPoint(0, outcome.Result)
		s.scaling.Restore(&point)
		if spent := outcome.Setup + outcome.Solve; e.Report == nil || point.Status == solver.Converged && spent.Seconds() < e.seconds() {
			e.Report = new(result.NewReport(&point, outcome.Setup, outcome.Solve))
		}
		if !e.converged() || e.seconds() > repeatBelow.Seconds() {
			break
		}
	}
	return nil
}

func printRace(w io.Writer, field []*entrant, winner *entrant) error {
	t := result.NewTable(w)
	fmt.Fprintln(t, "method\tstatus\ttime\tpasses\tobjective\terror")
	for _, e := range field {
		if e.Report == nil {
			reason, _, _ := strings.Cut(e.Error, "\n")
			fmt.Fprintf(t, "%s\tfailed: %s\n", e.Block, reason)
			continue
		}
		fmt.Fprintf(t, "%s\t%s\t%s\t%.1f\t%.10g\t%.1e\n", e.Block, e.Status, result.Seconds(e.seconds()), e.Passes, e.Objective, max(e.Residual, e.Violation))
	}
	if winner != nil {
		fmt.Fprintf(t, "\nThe fastest is\nmethod: %s\n", winner.Block)
	}
	return t.Flush()
}

// writeMethod reads the spec again: it may have been edited during the race.
func writeMethod(file string, m spec.Method) error {
	source, err := readSpec(file)
	if err != nil {
		return err
	}
	if source, err = spec.SetMethod(source, m); err != nil {
		return inSpec(file, err)
	}
	return writeBytes(file, source)
}

func writeBytes(file string, content []byte) error {
	return dataio.WriteAtomic(file, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
