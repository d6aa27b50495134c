package conic

import (
	"context"
	"fmt"

	"github.com/proxgen/proxgen/runtime/conic/internal/ipm"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Solve solves p once. The error is as that of Solver.Solve, or says what is malformed in p.
func Solve(ctx context.Context, p *Program, o Options) (Result, error) {
	var s session
	if err := s.begin(ctx, o); err != nil {
		return Result{}, err
	}
	defer s.end()
	t, err := translate(p)
	if err != nil {
		return Result{}, err
	}
	plan, err := ipm.Analyze(&t.Program, solver.Reserve)
	if err != nil {
		return Result{}, fmt.Errorf("conic: %w", err)
	}
	method, err := s.newMethod(plan, &t.Program)
	if err != nil {
		return Result{}, err
	}
	report, err := s.run(method, nil)
	r := t.result(method.Point, make([]float64, len(t.gRow)))
	if r.Report = report; r.Status == solver.Unbounded {
		r.Ray = method.Ray
	}
	return r, err
}
