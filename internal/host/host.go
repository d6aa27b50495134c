package host

import (
	"bufio"
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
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
func Main[T num.Float](construct Constructor[T]) {
	in, events := bufio.NewReader(os.Stdin), gob.NewEncoder(os.Stdout)
	os.Stdout = os.Stderr // custom terms may print
	// A terminal signals both processes, and proxgen passes it on.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	debug.SetGCPercent(-1) // see tuneHeap
	startOnHugePages()

	var request Request
	inputs, err := ReadInputs[T](in)
	if err == nil {
		err = gob.NewDecoder(in).Decode(&request)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "this program is run by proxgen, and got no request:", err)
		os.Exit(1)
	}

	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		for {
			if _, err := in.ReadByte(); err != nil {
				os.Exit(1) // proxgen is gone
			}
			cancel()
		}
	}()
	send := func(e Event) {
		if events.Encode(e) != nil {
			os.Exit(1)
		}
	}
	if outcome, err := Run(ctx, construct, inputs, &request, send); err != nil {
		send(Event{Error: err.Error()})
	} else {
		send(Event{Outcome: outcome})
	}
}
