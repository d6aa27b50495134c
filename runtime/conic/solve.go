package conic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/proxgen/proxgen/runtime/conic/internal/ipm"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/presolve"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Solve solves p once, after removing the rows and variables that need no solver. A linear
// program goes to the dual simplex method first, for as long as that promises to be faster.
// The error is as that of Solver.Solve, or says what is malformed in p.
func Solve(ctx context.Context, p *Program, o Options) (Result, error) {
	var s session
	s.relay = s.report
	if err := s.begin(ctx, o); err != nil {
		return Result{}, err
	}
	defer s.end()
	t, err := translate(p)
	if err != nil {
		return Result{}, err
	}
	var a answer
	reduction := presolve.Reduce(&t.Program)
	if reduction != nil {
		a, err = s.solve(&t.Program, reduction)
	}
	// Rounding in a reduction may have spoilt the answer.
	if reduction == nil || err == nil && a.Status == solver.Stalled {
		first := a
		if a, err = s.solve(&t.Program, nil); reduction != nil && !a.claims() && first.Residual < a.Residual {
			first.Status, first.Iterations, first.Elapsed = a.Status, a.Iterations, a.Elapsed
			a = first
		}
	}
	if a.Status == solver.Unsolved {
		return Result{}, err
	}
	return t.result(a, make([]float64, len(t.gRow))), err
}

// answer is the outcome of a run, in the solver's form.
type answer struct {
	solver.Report
	point model.Point
	ray   []float64
}

func (a *answer) claims() bool {
	return a.Status == solver.Converged || a.Status == solver.Infeasible || a.Status == solver.Unbounded
}

// solve solves p, by way of a reduction unless that is nil.
func (s *session) solve(p *model.Program, r *presolve.Reduction) (answer, error) {
	reduced := p
	if r != nil {
		reduced = r.Program
	}
	var o *original
	var last proof.Original // nil without a reduction
	if r != nil {
		o = &original{reduction: r, judge: proof.NewJudge(p, nil), point: model.NewPoint(p), coneRows: len(p.H)}
		last = o
	}
	analyze := sync.OnceValues(func() (*ipm.Analysis, error) { return ipm.Analyze(reduced, s.stopped) })
	if a := s.pivot(reduced, last, analyze); a.claims() {
		return o.restored(a), nil
	}
	plan, err := analyze()
	if errors.Is(err, factor.ErrInterrupted) {
		a := answer{point: model.NewPoint(p)}
		a.Report = solver.Report{Objective: math.Inf(1), Violation: math.Inf(1), Residual: math.Inf(1), Gap: math.NaN()}
		s.stamp(&a.Report)
		a.Status, err = s.reason()
		return a, err
	} else if err != nil {
		return answer{}, fmt.Errorf("conic: %w", err)
	}
	method, err := s.newMethod(plan, reduced, false)
	if err != nil {
		return answer{}, err
	}
	if o != nil && len(p.Cones) > 0 {
		o.judge = proof.NewJudge(p, method.Cones())
	}
	a, err := s.run(method, last)
	return o.restored(a), err
}

// original judges the claims about a reduced program on the whole one, and keeps
// the points that it was last shown.
type original struct {
	reduction  *presolve.Reduction
	judge      *proof.Judge
	point, ray model.Point
	coneRows   int
}

// restored returns a with the points of the whole program. O may be nil.
func (o *original) restored(a answer) answer {
	if o != nil {
		a.point, a.ray = o.point, o.ray.X
	}
	return a
}

func (o *original) Optimal(p model.Point, slack []float64, u *proof.Units, tolerance float64, costs bool) proof.Verdict {
	o.reduction.Restore(o.point, p, model.Optimal)
	if len(slack) != o.coneRows { // only some rows that seemed to conflict are left
		return proof.Verdict{Objective: math.NaN(), Violation: math.Inf(1), Error: math.Inf(1)}
	}
	return o.judge.Optimal(o.point, slack, u, tolerance, costs)
}

func (o *original) Infeasible(p model.Point) bool {
	o.reduction.Restore(o.point, p, model.Infeasible)
	clear(o.point.X)
	return o.judge.Infeasible(o.point)
}

func (o *original) Unbounded(ray []float64) bool {
	o.ray = model.Point{X: make([]float64, len(o.point.X)), Y: o.point.Y, W: o.point.W}
	p := model.NewPoint(o.reduction.Program)
	p.X = ray
	o.reduction.Restore(o.ray, p, model.Unbounded)
	return len(o.reduction.Program.H) == o.coneRows && o.judge.Unbounded(o.ray.X)
}
