package host

import (
	"bufio"
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"sync/atomic"
	"syscall"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Problem is a generated solver, with the fields that its interface hides.
type Problem[T num.Float] struct {
	Solver  solver.Solver[T]
	Options *solver.Options
	Params  []*float64 // in the spec's order
}

// Constructor makes a solver from the inputs, which come in the spec's order.
type Constructor[T num.Float] func(inputs []Input[T]) (Problem[T], error)

// Main serves one request on the standard streams.
func Main[T num.Float](construct Constructor[T]) { MainAsRank(construct, nil) }

// MainAsRank is Main for one rank of an MPI job, unless world is nil.
func MainAsRank[T num.Float](construct Constructor[T], world World) {
	in, events := bufio.NewReader(os.Stdin), gob.NewEncoder(os.Stdout)
	os.Stdout = os.Stderr // custom terms may print
	// A terminal signals both processes, and proxgen passes it on.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	debug.SetGCPercent(-1) // see settleHeap
	solver.SetTenancy(solver.Owner)

	send := func(e Event) {
		if events.Encode(e) != nil {
			abandon()
		}
	}
	if world != nil && relay(world, in, send) != nil {
		abandon() // proxgen has said why
	}
	var request Request
	inputs, err := ReadInputs[T](in, prepareHeap)
	if err == nil {
		err = gob.NewDecoder(in).Decode(&request)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "this program is run by proxgen, and got no request:", err)
		os.Exit(1)
	}

	ctx, cancel := context.WithCancel(context.Background())
	answers, closed := make(chan byte, 1), make(chan struct{})
	var answered atomic.Bool
	go func() {
		for {
			switch word, err := in.ReadByte(); {
			case err != nil && answered.Load():
				close(closed)
				return
			case err != nil:
				abandon()
			case word == Cancel:
				cancel()
			default:
				answers <- word
			}
		}
	}()
	if world != nil {
		request.ranks = &ranks{world: world, answers: answers}
	}
	outcome, err := Run(ctx, construct, inputs, &request, send)
	if err != nil {
		if world != nil {
			giveWay(world, err)
		}
		send(Event{Error: err.Error()})
		return
	}
	if ctx.Err() == nil { // else someone is waiting
		debug.FreeOSMemory() // the solver is done with, so encoding a large x need not raise the peak
	}
	answered.Store(true)
	send(Event{Outcome: outcome})
	if world != nil {
		// Once mpirun is signalled, Finalize never returns, and a rank that exits ends the others. So it waits until the result is written.
		<-closed
		world.Finalize()
	}
}
