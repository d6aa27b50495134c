// Package solver holds what all generated solvers share: options, results, and
// the monitor that decides when to check and when to stop. The monitor, and all
// that only it takes, serves generated code.
//
// This package is for people.
package solver

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/proxgen/proxgen/runtime/num"
)

// Solver is what every generated solver can do. A solver serves one goroutine
// at a time; several solvers may share their data.
type Solver[T num.Float] interface {
	Solve(ctx context.Context) (Result[T], error)
	Step() error
	Current() (x, intercept []T)
	Reset()
	SetStart(x []T, intercept ...T) error
	State(v Visitor) error
}

// Status says why a solve ended.
type Status uint8

// The statuses.
const (
	Unsolved   Status = iota // not started, or still running
	Converged                // the relative objective error and the violation are within ten times the tolerance
	MaxPasses                // Options.MaxPasses or MaxIterations was reached
	MaxTime                  // Options.MaxTime was reached
	Canceled                 // the context ended
	Stalled                  // the error no longer falls; often the precision cannot reach the tolerance
	Diverged                 // the iterates overflowed or became NaN
	Infeasible               // no point meets the constraints
	Unbounded                // the objective falls without limit
)

var statusNames = [...]string{
	"unsolved", "converged", "max_passes", "max_time", "canceled", "stalled", "diverged", "infeasible", "unbounded",
}

func (s Status) String() string {
	if int(s) >= len(statusNames) {
		return fmt.Sprintf("Status(%d)", uint8(s))
	}
	return statusNames[s]
}

// MarshalText returns the name of s.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText sets s to the status of that name.
func (s *Status) UnmarshalText(text []byte) error {
	for i, name := range statusNames {
		if name == string(text) {
			*s = Status(i)
			return nil
		}
	}
	return fmt.Errorf("unknown status %q", text)
}

// Options control a solve. They may change between solves.
type Options struct {
	Tolerance float64       // on the relative objective error and the violation; 1e-6, or 1e-4 in float32
	MaxPasses float64       // for one Solve; 1e6, and 0 means no limit
	MaxTime   time.Duration // for one Solve; 0 means no limit
	Seed      uint64        // of the random draws; the same seed and threads give the same result
	Threads   int           // at most this many; 0 means GOMAXPROCS
	Progress  func(Report)  // if set, called after every stopping check, on the goroutine of Solve

	MaxIterations int // for one Solve; 0 means no limit
}

// DefaultOptions returns the options of a new solver whose vectors are stored as T.
func DefaultOptions[T num.Float]() Options {
	o := Options{Tolerance: 1e-6, MaxPasses: 1e6}
	if num.Epsilon[T]() > num.Epsilon[float64]() {
		o.Tolerance = 1e-4
	}
	return o
}

// Check reports an option that is out of range.
func (o *Options) Check() error {
	switch {
	case !(o.Tolerance > 0 && num.Finite(o.Tolerance)):
		return fmt.Errorf("option Tolerance is %g, but must be above 0", o.Tolerance)
	case !(o.MaxPasses >= 0):
		return fmt.Errorf("option MaxPasses is %g, but must be at least 0", o.MaxPasses)
	case o.MaxIterations < 0:
		return fmt.Errorf("option MaxIterations is %d, but must be at least 0", o.MaxIterations)
	case o.MaxTime < 0:
		return fmt.Errorf("option MaxTime is %v, but must be at least 0", o.MaxTime)
	case o.Threads < 0:
		return fmt.Errorf("option Threads is %d, but must be at least 0", o.Threads)
	}
	return nil
}

// Report describes a point, and the work that led to it.
type Report struct {
	Status    Status
	Objective float64 // without the constraints
	Violation float64 // the largest violation of a constraint
	Residual  float64 // the relative objective error, bounded by Gap or else estimated; held against the tolerance
	Gap       float64 // a proven bound on Objective minus the optimum, or NaN if there is none

	Iterations int
	Passes     float64 // in full gradients, with set-up and stopping checks
	Accepted   int     // accelerated steps that the safeguards let through
	Rejected   int     // and those that they did not
	BytesSent  int     // to other nodes
	Elapsed    time.Duration
}

// Proven reports whether Residual rests on the proven Gap, and not on an estimate.
func (r Report) Proven() bool { return !math.IsNaN(r.Gap) }

// Result is the best point that a solve reached. X and Intercept belong to the
// solver, and hold until its next Solve: clone them to keep them.
type Result[T num.Float] struct {
	Report
	Method    string
	X         []T // row-major
	Intercept []T // nil without an intercept
	// Conflicts names the constraints that exclude each other, if the method conic or active_set has found the problem Infeasible.
	Conflicts []string
}

// Visitor reads or writes a solver's state, piece by piece. Names and order are
// the same in every solver generated from one spec.
type Visitor interface {
	Float64s(name string, v []float64)
	Float32s(name string, v []float32)
	Ints(name string, v []int)
	Int32s(name string, v []int32)
	Bools(name string, v []bool)
	Float(name string, v *float64)
	Int(name string, v *int)
	Uint64(name string, v *uint64)
	Bool(name string, v *bool)
}
