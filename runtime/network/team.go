package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Member is one node of a generated solver, whose data has the type D and whose params the type P.
type Member[T num.Float, D, P any] interface {
	solver.Solver[T]
	Update(share D) error
	// Configure hands the node what the user has set, and holds it against the other nodes'.
	Configure(params P, options solver.Options) error
}

// Blueprint is what generated code tells a Team about its nodes.
type Blueprint[T num.Float, D, P any] struct {
	New  func(n *Node, share D) (Member[T, D, P], error)
	Rows func(data D) (int, error) // checks the whole data, and counts its rows
	Deal func(data D, s Share) D
}

// Team runs the nodes that live in this process: all of them, or one. Its methods are those of a solver.
type Team[T num.Float, D, P any] struct {
	blueprint Blueprint[T, D, P]
	params    *P
	options   *solver.Options
	seats     []*seat[T, D, P]
	whole     bool // it has all the nodes, and is given all the data

	ctx     context.Context
	job     func(*seat[T, D, P]) error
	solve   func(*seat[T, D, P]) error // made once, as a function value allocates
	step    func(*seat[T, D, P]) error
	working sync.WaitGroup
	paused  *barrier
	solving bool
}

type seat[T num.Float, D, P any] struct {
	Member[T, D, P]
	node     *Node
	share    D
	work     func()
	progress func(solver.Report)
	result   solver.Result[T]
	err      error
}

// Simulate deals the data out to so many nodes, which run as goroutines while a method of the team does.
func Simulate[T num.Float, D, P any](b Blueprint[T, D, P], data D, nodes int, params *P, options *solver.Options) (*Team[T, D, P], error) {
	shares, err := b.deal(data, nodes)
	if err != nil {
		return nil, err
	}
	return start(&Team[T, D, P]{blueprint: b, params: params, options: options, whole: true}, shares, Goroutines(nodes))
}

// Attach makes the one node at this end of a transport.
func Attach[T num.Float, D, P any](b Blueprint[T, D, P], share D, transport Transport, params *P, options *solver.Options) (*Team[T, D, P], error) {
	if transport == nil {
		return nil, errors.New("the transport is missing")
	}
	return start(&Team[T, D, P]{blueprint: b, params: params, options: options}, []D{share}, []Transport{transport})
}

func (b Blueprint[T, D, P]) deal(data D, nodes int) ([]D, error) {
	rows, err := b.Rows(data)
	if err != nil {
		return nil, err
	}
	if rows < nodes {
		return nil, fmt.Errorf("the data has %d rows, too few to give one to each of %d nodes", rows, nodes)
	}
	shares := make([]D, nodes)
	for rank := range shares {
		shares[rank] = b.Deal(data, ShareOf(rows, rank, nodes))
	}
	return shares, nil
}

func start[T num.Float, D, P any](t *Team[T, D, P], shares []D, transports []Transport) (*Team[T, D, P], error) {
	t.paused = newBarrier(len(shares))
	for i, share := range shares {
		s := &seat[T, D, P]{node: NewNode(transports[i]), share: share}
		s.work = func() {
			defer t.working.Done()
			s.err = t.job(s)
		}
		s.progress = func(r solver.Report) { // all stand still, so that Progress can save their state
			t.paused.wait(func() {})
			if i == 0 && t.options.Progress != nil {
				t.options.Progress(r)
			}
			t.paused.wait(func() {})
		}
		t.seats = append(t.seats, s)
	}
	t.solve = func(s *seat[T, D, P]) (err error) {
		if err = t.configure(s); err == nil {
			s.result, err = s.Solve(t.ctx)
		}
		return err
	}
	t.step = func(s *seat[T, D, P]) error {
		if err := t.configure(s); err != nil {
			return err
		}
		return s.Step()
	}
	err := t.run(func(s *seat[T, D, P]) (err error) {
		s.Member, err = t.blueprint.New(s.node, s.share)
		return err
	})
	if err != nil {
		return nil, err
	}
	return t, nil
}

// run has every node do a job, the first on this goroutine.
func (t *Team[T, D, P]) run(job func(*seat[T, D, P]) error) (err error) {
	t.job = job
	t.working.Add(len(t.seats))
	for _, s := range t.seats[1:] {
		go s.work()
	}
	t.seats[0].work()
	t.working.Wait()
	for _, s := range t.seats {
		err = cmp.Or(err, s.err)
	}
	return err
}

func (t *Team[T, D, P]) configure(s *seat[T, D, P]) error {
	o := *t.options
	if o.Progress != nil {
		o.Progress = s.progress
	}
	if o.Threads >= 0 {
		o.Threads = max(cmp.Or(o.Threads, runtime.GOMAXPROCS(0))/len(t.seats), 1)
	}
	return s.Configure(*t.params, o)
}

// Solve solves, and returns what all nodes have agreed on.
func (t *Team[T, D, P]) Solve(ctx context.Context) (solver.Result[T], error) {
	t.ctx, t.solving = ctx, true
	err := t.run(t.solve)
	if t.ctx, t.solving = nil, false; err != nil {
		return solver.Result[T]{}, err
	}
	return t.seats[0].result, nil
}

// Step runs one iteration.
func (t *Team[T, D, P]) Step() error { return t.run(t.step) }

// Current returns the point that the nodes have agreed on.
func (t *Team[T, D, P]) Current() (x, intercept []T) { return t.seats[0].Current() }

// First returns the first node that lives in this process.
func (t *Team[T, D, P]) First() Member[T, D, P] { return t.seats[0].Member }

// Reset forgets all solutions.
func (t *Team[T, D, P]) Reset() {
	for _, s := range t.seats {
		s.Reset()
	}
}

// SetStart sets the point that all nodes start from.
func (t *Team[T, D, P]) SetStart(x []T, intercept ...T) error {
	if n := t.seats[0].node; !t.whole {
		if err := n.sameDigest("the start", digestOf(digestOf(0, x), intercept)); err != nil {
			return err
		}
	}
	for _, s := range t.seats {
		if err := s.SetStart(x, intercept...); err != nil {
			return err
		}
	}
	return nil
}

// Update replaces the data.
func (t *Team[T, D, P]) Update(data D) (err error) {
	shares := []D{data}
	if t.whole {
		if shares, err = t.blueprint.deal(data, len(t.seats)); err != nil {
			return err
		}
	}
	for i, s := range t.seats {
		s.share = shares[i]
	}
	return t.run(func(s *seat[T, D, P]) error { return s.Update(s.share) })
}

// State visits the state of each node in turn.
func (t *Team[T, D, P]) State(v solver.Visitor) error {
	if !t.solving { // a node may have to start first, which it cannot do alone
		err := t.run(func(s *seat[T, D, P]) error {
			if err := t.configure(s); err != nil {
				return err
			}
			return s.State(glance{})
		})
		if err != nil {
			return err
		}
	}
	for _, s := range t.seats {
		own := [2]int{s.node.transport.Rank(), s.node.Size()}
		saved := own
		if v.Ints("node", saved[:]); saved != own {
			return fmt.Errorf("the state is that of rank %d of %d, not of rank %d of %d", saved[0], saved[1], own[0], own[1])
		}
		if err := s.State(v); err != nil {
			return err
		}
	}
	return nil
}

// glance is a visitor that does nothing.
type glance struct{}

func (glance) Float64s(string, []float64) {}
func (glance) Float32s(string, []float32) {}
func (glance) Ints(string, []int)         {}
func (glance) Int32s(string, []int32)     {}
func (glance) Bools(string, []bool)       {}
func (glance) Float(string, *float64)     {}
func (glance) Int(string, *int)           {}
func (glance) Uint64(string, *uint64)     {}
func (glance) Bool(string, *bool)         {}
