package host

import (
	"context"
	"fmt"
	"math"

	"github.com/proxgen/proxgen/runtime/checkpoint"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// resume loads a checkpoint. If other code saved it, its point must have the objective
// here that it had there. If not, it is at most a start, and only if it names this spec.
func resume[T num.Float](p Problem[T], r *Resume) error {
	if err := checkpoint.Load(r.State, p.Solver, r.Identity); err != nil || !r.OtherCode {
		return err
	}
	saved := new(verdicts)
	if err := p.Solver.State(saved); err != nil {
		return err
	}
	objective, err := objectiveNow(p)
	if err != nil {
		return err
	}
	rounding := max(1e-6, math.Sqrt(num.Epsilon[T]()))
	if !(math.Abs(objective-saved.objective) <= rounding*math.Abs(saved.objective)) && objective != saved.objective {
		if r.SameSpec {
			return checkpoint.LoadPoint(r.State, p.Solver, r.Identity)
		}
		return fmt.Errorf("%w: its point had the objective %g, but here has %g", checkpoint.ErrOtherSpec, saved.objective, objective)
	}
	if err := checkpoint.Load(r.State, p.Solver, r.Identity); err != nil { // the check has moved the state on
		return err
	}
	return p.Solver.State(saved)
}

// objectiveNow makes one stopping check, with no iteration before it.
func objectiveNow[T num.Float](p Problem[T]) (objective float64, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	p.Options.Progress = func(r solver.Report) { objective = r.Objective }
	_, err = p.Solver.Solve(ctx)
	p.Options.Progress = nil
	return objective, err
}

// verdicts reads the objective of the last check, and withdraws what earlier checks
// had proved: one point in common does not show that two problems are the same, so
// only this solver's own checks may lead to a claim.
type verdicts struct{ objective float64 }

func (v *verdicts) Float(name string, value *float64) {
	switch name {
	case "monitor.last.objective":
		v.objective = *value
	case "monitor.lower":
		*value = math.Inf(-1)
	case "monitor.best.residual", "monitor.best.violation":
		*value = math.Inf(1)
	}
}

func (*verdicts) Bool(name string, value *bool) {
	if name == "monitor.proven" || name == "monitor.feasible" {
		*value = false
	}
}

func (*verdicts) Float64s(string, []float64) {}
func (*verdicts) Float32s(string, []float32) {}
func (*verdicts) Ints(string, []int)         {}
func (*verdicts) Int32s(string, []int32)     {}
func (*verdicts) Bools(string, []bool)       {}
func (*verdicts) Int(string, *int)           {}
func (*verdicts) Uint64(string, *uint64)     {}
