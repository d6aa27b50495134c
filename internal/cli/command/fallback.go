package command

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/build"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

const (
	mostFallbacks = 2
	// trialPasses is several times what a sampling method needs on data that suits it.
	trialPasses = 150
	// dualTrialPasses is that for dual_coordinate, and about what a solve by factorisations costs.
	dualTrialPasses = 500
	// fallbackTime bounds a method that only follows one that failed, unless the solve has its own limit.
	fallbackTime = 30 * time.Second
	// A method that follows one which stalled at a feasible point has so long, and so many times
	// what that took, to show that it does better. Most often the first was at the optimum.
	rivalTime, rivalFactor = time.Second, 10
	// mostKeptBytes bounds the data that is kept for another method, beside the solver's copy.
	mostKeptBytes = 256 << 20
)

func samples(m spec.Method) bool { return m.Estimator != "" && m.Estimator != spec.Full }

// trialOf returns the passes after which a method that minds the columns' scales gives way to the others, or 0 for never.
func trialOf(m spec.Method, others []spec.Method) float64 {
	switch {
	case len(others) == 0:
	case samples(m):
		return trialPasses
	case m.Algorithm == spec.DualCoordinate && (others[0].Algorithm == spec.InteriorPoint || others[0].Algorithm == spec.Conic):
		return dualTrialPasses
	}
	return 0
}

// runOrFallBack runs a solve. If the spec leaves the method open and the chosen
// one fails on this data, the next candidates get what is left of the limits.
func (s *session) runOrFallBack(ctx context.Context, program build.Program, j *job) (*host.Outcome, error) {
	if s.spec.Method.String() != (spec.Method{}).String() || j.Checkpoint != nil || s.dataBytes() > mostKeptBytes {
		return s.run(ctx, program, j)
	}
	candidates := gen.Candidates(s.spec, gen.Options{Sizes: s.set.Sizes, Nonzeros: s.set.Nonzeros})
	others := slices.DeleteFunc(slices.Clone(candidates[1:]), samples)
	j.release = false
	trial := trialOf(candidates[0], others)
	onTrial := trial > 0 && (s.limits.MaxPasses == 0 || s.limits.MaxPasses > trial)
	if onTrial {
		j.Limits.MaxPasses = trial
	}
	best, err := s.run(ctx, program, j)
	if err != nil {
		return nil, err
	}
	last := best.Result
	for _, m := range others[:min(len(others), mostFallbacks)] {
		spent, passes := best.Setup+best.Solve, best.Result.Passes
		slow := onTrial && last.Status == solver.MaxPasses
		if j.Limits = s.limits; s.limits.MaxTime > 0 {
			j.Limits.MaxTime -= spent
		} else if !slow {
			j.Limits.MaxTime = max(fallbackTime, spent)
		}
		if s.limits.MaxPasses > 0 {
			j.Limits.MaxPasses -= passes
		}
		if !slow && !s.failed(last.Report) || s.limits.MaxTime > 0 && j.Limits.MaxTime <= 0 || s.limits.MaxPasses > 0 && j.Limits.MaxPasses <= 0 {
			break
		}
		s.Notef("%s did not converge in %.0f passes; trying %v", last.Method, last.Passes, m)
		next, gaveWay, err := s.challenge(ctx, m, j, best.Result.Report, spent)
		if err != nil { // the answer so far is worth more than the error
			s.Notef("%v failed: %v", m, err)
			continue
		}
		setup, solve := best.Setup+next.Setup, best.Solve+next.Solve
		if gaveWay || next.Unbuilt {
			best.Setup, best.Solve, best.Result.Passes = setup, solve, passes+next.Result.Passes
			continue
		}
		if last, onTrial = next.Result, false; slow && last.Status != solver.Converged && merit(best.Result.Report) < merit(last.Report) {
			best.Result.Status = last.Status // the trial's limit is not what ended the solve
		}
		if !(merit(best.Result.Report) < merit(last.Report)) || last.Status == solver.Infeasible || last.Status == solver.Unbounded {
			best = next
		}
		best.Setup, best.Solve, best.Result.Passes = setup, solve, passes+last.Passes
	}
	return best, nil
}

// challenge runs another method. If its rival stalled at a feasible point, it must soon converge or
// find a lower objective, and else gives way. Only then does it get the job's whole time.
func (s *session) challenge(ctx context.Context, m spec.Method, j *job, rival solver.Report, spent time.Duration) (next *host.Outcome, gaveWay bool, err error) {
	program, err := s.build(ctx, m)
	if err != nil {
		return nil, false, err
	}
	whole, trial := j.Limits.MaxTime, max(rivalTime, rivalFactor*spent)
	if rival.Status != solver.Stalled || !(rival.Violation <= s.tolerance()) || whole <= 2*trial {
		next, err = s.run(ctx, program, j)
		return next, false, err
	}
	j.Limits.MaxTime = trial
	if next, err = s.run(ctx, program, j); err != nil || next.Result.Status != solver.MaxTime {
		return next, false, err
	}
	if lead := (rival.Objective - next.Result.Objective) * s.sense(); !(lead > s.tolerance()*math.Abs(rival.Objective)) {
		return next, true, nil
	}
	used := next.Setup + next.Solve
	j.Limits.MaxTime = max(whole-used, 1)
	if next, err = s.run(ctx, program, j); err == nil {
		next.Solve += used
	}
	return next, false, err
}

// sense is 1 if a lower objective is better, and else -1.
func (s *session) sense() float64 {
	if s.spec.Formulas != nil && s.spec.Formulas.Maximize {
		return -1
	}
	return 1
}

func merit(r solver.Report) float64 { return max(r.Residual, r.Violation) }

// failed reports whether a method gave up short of what the precision allows.
func (s *session) failed(r solver.Report) bool {
	reachable := 1e-9
	if s.spec.Precision == spec.Float32 {
		reachable = 1e-4
	}
	return r.Status == solver.Diverged || r.Status == solver.Stalled && !(merit(r) <= reachable)
}

func (s *session) dataBytes() (bytes int) {
	for _, item := range s.set.Items {
		if bytes += 8 * len(item.Array.Data); item.Sparse != nil {
			bytes += 12 * len(item.Sparse.Val)
		}
	}
	return bytes
}
