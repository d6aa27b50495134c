package command

import (
	"context"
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
	// fallbackTime bounds a method that only follows one that failed, unless the solve has its own limit.
	fallbackTime = 30 * time.Second
	// mostKeptBytes bounds the data that is kept for another method, beside the solver's copy.
	mostKeptBytes = 256 << 20
)

func samples(m spec.Method) bool { return m.Estimator != "" && m.Estimator != spec.Full }

// runOrFallBack runs a solve. If the spec leaves the method open and the chosen
// one fails on this data, the next candidates get what is left of the limits.
func (s *session) runOrFallBack(ctx context.Context, program build.Program, j *job) (*host.Outcome, error) {
	if s.spec.Method.String() != (spec.Method{}).String() || j.Checkpoint != nil || s.dataBytes() > mostKeptBytes {
		return s.run(ctx, program, j)
	}
	candidates := gen.Candidates(s.spec, gen.Options{Sizes: s.set.Sizes, Nonzeros: s.set.Nonzeros})
	others := slices.DeleteFunc(slices.Clone(candidates[1:]), samples)
	j.release = false
	onTrial := samples(candidates[0]) && len(others) > 0 && (s.limits.MaxPasses == 0 || s.limits.MaxPasses > trialPasses)
	if onTrial {
		j.Limits.MaxPasses = trialPasses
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
		next, err := s.attempt(ctx, m, j)
		if err != nil { // the answer so far is worth more than the error
			s.Notef("%v failed: %v", m, err)
			continue
		}
		setup, solve := best.Setup+next.Setup, best.Solve+next.Solve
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

func (s *session) attempt(ctx context.Context, m spec.Method, j *job) (*host.Outcome, error) {
	program, err := s.build(ctx, m)
	if err != nil {
		return nil, err
	}
	return s.run(ctx, program, j)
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
