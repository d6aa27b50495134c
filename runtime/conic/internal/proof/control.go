package proof

import (
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Control is what a caller decides about a solve.
type Control struct {
	Tolerance     float64
	MaxIterations int
	Progress      func(solver.Report) // may be nil
	Original      Original            // may be nil
}

// Original is the program from which the solver's was reduced. It has the last word
// on every claim, and is asked with the arguments of a Judge.
type Original interface {
	Optimal(p model.Point, slack []float64, u *Units, tolerance float64, costs bool) Verdict
	Infeasible(p model.Point) bool
	Unbounded(ray []float64) bool
}

// Then joins the verdict on a reduced program with that on the original.
func (v Verdict) Then(original Verdict, tolerance float64) Verdict {
	original.Error, original.Settled, original.Remote = max(original.Error, v.Error), v.Settled && original.Error <= tolerance, v.Remote
	return original
}
