package conic

import (
	"time"

	"github.com/proxgen/proxgen/runtime/solver"
)

// Options control a solve. The zero value asks for the defaults.
type Options struct {
	Tolerance     float64             // on the relative objective error and the violation; 0 means 1e-6
	MaxIterations int                 // 0 means 500
	MaxTime       time.Duration       // 0 means no limit
	Threads       int                 // at most this many; 0 means GOMAXPROCS
	Progress      func(solver.Report) // if set, called after every iteration, on the goroutine of Solve
}

// Result is the best point that a solve reached, or the proof that there is no
// solution. The slices of a Solver's result hold until its next Solve.
//
// At a solution, P X + Q + A'RowDuals + BoundDuals - G'ConeDuals = 0.
//
// If the status is Infeasible, the duals are the proof: they meet that equation
// without P X + Q, and H'ConeDuals plus each other dual times the bound that its
// sign selects is -1. If it is Unbounded, X is feasible, and stays so along Ray
// while the objective falls: P Ray = 0 and Q'Ray = -1.
type Result struct {
	solver.Report
	X          []float64
	RowDuals   []float64 // positive at an upper bound, negative at a lower one
	BoundDuals []float64 // likewise; they are minus the reduced costs
	ConeDuals  []float64 // in the dual cones
	Ray        []float64 // nil unless the status is Unbounded
}

// Cost is what one iteration takes, known before any number is factorised.
type Cost struct {
	Nonzeros int     // of the factor
	Flops    float64 // to form and factorise the Newton system; a solve takes 10 to 50 of these
	Bytes    float64 // that a Solver holds
}
