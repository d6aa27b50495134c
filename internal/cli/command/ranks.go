package command

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/build"
	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/launch"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/order"
)

// rankHolder stands for the rank in the name of a file.
const rankHolder = "{rank}"

// rank is the place of this proxgen in an MPI job. It talks to the others through its solver process.
type rank struct {
	host.Place
	process *launch.Process
}

// gather returns the value of every rank, by rank.
func gather[T any](r *rank, own T) ([]T, error) {
	var message bytes.Buffer
	if err := gob.NewEncoder(&message).Encode(own); err != nil {
		return nil, err
	}
	messages, err := r.process.Gather(message.Bytes())
	all := make([]T, len(messages))
	for i, message := range messages {
		err = cmp.Or(err, gob.NewDecoder(bytes.NewReader(message)).Decode(&all[i]))
	}
	return all, err
}

func (r *rank) own(file string) string {
	return strings.ReplaceAll(file, rankHolder, strconv.Itoa(r.Rank))
}

// runAsRank is Run under mpirun. A rank that fails just exits, upon which the launcher ends the others.
func (o *Solve) runAsRank(ctx context.Context, s *session) error {
	if o.Standardize {
		return usage.Errorf("--standardize needs all rows in one process; with --mpi, the method {algorithm: dys, scaling: auto} takes unscaled columns")
	}
	if err := dataset.AddRoles(s.spec, o.Reader); err != nil {
		return err
	}
	s.spec.Method.Nodes = cmp.Or(s.spec.Method.Nodes, 1)
	s.limits.Threads = cmp.Or(s.limits.Threads, 1) // launchers start a rank for each core
	ctx, stop := interruptible(ctx)
	defer stop()
	cache, err := build.OpenCache()
	if err != nil {
		return err
	}
	// No sizes steer the choice of method, since all ranks must run one program.
	program, err := cache.Program(ctx, build.Target{Spec: s.spec, GoFiles: o.GoFiles, Tags: []string{build.MPI}}, func(step string) {
		if step == "" {
			s.Notef("compiling the solver; other ranks that share the cache wait for it")
		}
	})
	if err != nil {
		return err
	}
	s.rank = new(rank)
	if s.rank.process, err = launch.Open(program.Path, s.Err); err != nil {
		return err
	}
	if s.rank.Place, err = s.rank.process.Place(); err != nil {
		return err
	}
	defer s.rank.process.Close()
	err = o.solveShare(ctx, s, program)
	if err == nil || errors.As(err, new(Unconverged)) {
		return err
	}
	if _, named := host.Culprit(err); named {
		return err
	}
	return fmt.Errorf("rank %d: %w", s.rank.Rank, err)
}

func (o *Solve) solveShare(ctx context.Context, s *session, program build.Program) error {
	first := s.rank.Rank == 0
	for i, binding := range o.Data {
		o.Data[i] = s.rank.own(binding)
	}
	if first {
		if err := o.check(s, false); err != nil {
			return err
		}
	}
	if err := s.read(); err != nil {
		return err
	}
	if err := s.agree(program); err != nil {
		return err
	}
	solution := s.newSolution()
	if err := o.checkShapes(solution); err != nil && first {
		return err
	}
	j := s.newJob(host.Solve, "solving")
	j.History, j.Watch, j.release = o.Plot != "", j.Watch && first, true
	if o.Checkpoint != "" {
		if err := s.addRankCheckpoints(j, program, o.Checkpoint, o.CheckpointEvery); err != nil {
			return err
		}
	}
	outcome, err := s.run(ctx, program, j)
	if err != nil || !first {
		return err
	}
	return o.conclude(s, solution, outcome, func() []chart.Panel { return nil }) // a fit would show one share alone
}

// agree makes sure that the ranks run one program on different rows, and gives the model the classes of all.
func (s *session) agree(program build.Program) error {
	type statement struct {
		Solver, Data string
		Labels       []float64
	}
	own := statement{Solver: program.Solver, Data: s.set.Digest()}
	if s.model != nil {
		own.Labels = s.model.Loss.Labels
	}
	all, err := gather(s.rank, own)
	switch {
	case err != nil:
		return err
	case own.Solver != all[0].Solver:
		return errors.New("its spec, method or version of proxgen is not that of rank 0")
	case s.rank.Rank == 1 && !slices.ContainsFunc(all, func(other statement) bool { return other.Data != own.Data }):
		return usage.Errorf("every rank has read the same rows; give each its own file, as in part-%s.svm", rankHolder)
	case s.model == nil:
		return nil
	}
	var labels []float64
	for _, other := range all {
		labels = append(labels, other.Labels...)
	}
	s.model.Loss.Labels = slices.Compact(order.Sorted(labels))
	return nil
}
