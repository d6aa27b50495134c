// Package host is the solver process's side of solve, path and tune, and the
// protocol that it speaks with proxgen. It is built into every solver process,
// so it imports only the small parts of the runtime.
//
// proxgen writes the inputs to the process's standard input, then a Request,
// and later one more byte if the solve is to be canceled. The process writes
// Events to its standard output, and exits as soon as its input closes. Both
// sides are built from the same sources, so the protocol has no version. Under
// MPI, a Place and some Rounds come before the inputs.
package host

import (
	"time"

	"github.com/proxgen/proxgen/runtime/checkpoint"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Job is what a solver process is to do.
type Job uint8

// The jobs.
const (
	Solve     Job = iota
	Sweep         // solve at each of Request.Values
	Threshold     // find the smallest value that zeroes x
)

// Request describes a job.
type Request struct {
	Job    Job
	Params []float64 // in the spec's order
	Limits Limits

	Param  int // the one that a Sweep or Threshold varies
	Values []float64

	Watch      bool // send progress
	History    bool // keep the reports of the checks
	Checkpoint *Checkpointing

	ranks *ranks // set in a process that is one
}

// Limits override the solver's options, where they are not zero.
type Limits struct {
	Tolerance float64
	MaxPasses float64       // for each solve
	MaxTime   time.Duration // for the whole job
	Seed      uint64
	Threads   int
}

// Checkpointing asks for checkpoints of a Solve.
type Checkpointing struct {
	Identity checkpoint.Identity
	Every    time.Duration
	Resume   *Resume // or nil
	Count    int     // of a rank: that of the Mark of Resume
}

// Resume is an earlier checkpoint to go on from.
type Resume struct {
	File      string // for messages
	State     []byte
	Identity  checkpoint.Identity // that it was saved with
	OtherCode bool                // it was saved by other generated code, as after an upgrade
	SameSpec  bool                // it names the text of this spec
}

// Event is one message from the solver process. Outcome or Error is the last.
type Event struct {
	Progress   *Progress
	Checkpoint []byte
	Outcome    *Outcome
	Error      string

	// Only ranks send these.
	Place    *Place
	Gathered [][]byte
	Mark     Mark // of Checkpoint, which proxgen must answer
}

// Progress is the latest stopping check.
type Progress struct {
	solver.Report
	Finished int // solves
}

// Outcome is the result of a job.
type Outcome struct {
	Result    solver.Result[float64]           // of a Solve
	Duals     map[string]matrix.Array[float64] // of a Solve, by the name of the constraint
	History   []solver.Report
	Points    []path.Point[float64] // of a Sweep
	Threshold float64               // 0 if there is none
	Unbuilt   bool                  // the job ended while its solver was being set up, so Result has no point

	Setup, Solve time.Duration
}
