package conic

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/proxgen/proxgen/runtime/conic/internal/ipm"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/parallel"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Analysis is a program with the plan of its factorisation. It takes memory in
// proportion to the program, so its Cost can decide whether to go on.
type Analysis struct {
	program *translation
	plan    *ipm.Analysis
}

// Analyze checks and copies p, and orders its Newton system.
func Analyze(p *Program) (*Analysis, error) {
	t, err := translate(p)
	if err != nil {
		return nil, err
	}
	plan, err := ipm.Analyze(&t.Program, nil)
	if err != nil {
		return nil, fmt.Errorf("conic: %w", err)
	}
	return &Analysis{t, plan}, nil
}

// Cost returns what an iteration will take.
func (a *Analysis) Cost() Cost {
	return Cost{Nonzeros: a.plan.Nonzeros(), Flops: a.plan.Flops(), Bytes: a.plan.Bytes()}
}

// NewSolver allocates a solver of the program, or reports that the machine cannot
// hold one. Each call returns a solver with values of its own.
func (a *Analysis) NewSolver() (*Solver, error) {
	t := a.program.clone()
	s := &Solver{program: t, coneDuals: make([]float64, len(t.gRow))}
	s.session.relay = s.session.report
	var err error
	if s.method, err = s.session.newMethod(a.plan, &t.Program, true); err != nil {
		return nil, err
	}
	return s, nil
}

// New is Analyze and NewSolver.
func New(p *Program) (*Solver, error) {
	a, err := Analyze(p)
	if err != nil {
		return nil, err
	}
	return a.NewSolver()
}

// Solver solves programs of one pattern, and allocates nothing after its
// constructor. It serves one goroutine at a time.
type Solver struct {
	Options Options // read at each Solve

	program   *translation
	method    *ipm.Solver
	session   session
	coneDuals []float64
	unsuited  bool // the method must be planned again
}

// Update copies the values of p, which has the patterns and cones of the solver's
// program. Any number may change: a bound may become infinite, or an equation. After
// an error the solver keeps its old values.
//
// One change makes the next Solve plan and allocate anew: a free variable that is by
// itself an element of a large semidefinite matrix gets a bound, or loses that place.
func (s *Solver) Update(p *Program) error {
	if err := p.check(); err != nil {
		return err
	}
	if err := s.program.sameStructure(p); err != nil {
		return err
	}
	s.program.fill(p)
	if s.unsuited = !s.method.Suits(&s.program.Program); !s.unsuited {
		s.method.Load()
	}
	return nil
}

// Solve solves the program from a cold start. A status that is not Converged is no
// error. The error is the context's if that ended the solve, and then the result is
// the best point so far. Else it is about the options, or a P that is not convex.
func (s *Solver) Solve(ctx context.Context) (Result, error) {
	if err := s.session.begin(ctx, s.Options); err != nil {
		return Result{}, err
	}
	defer s.session.end()
	if s.unsuited {
		if err := s.replan(); err != nil {
			return Result{}, err
		}
	}
	a, err := s.session.run(s.method, nil)
	if a.Status == solver.Unsolved {
		return Result{}, err
	}
	return s.program.result(a, s.coneDuals), err
}

func (s *Solver) replan() error {
	plan, err := ipm.Analyze(&s.program.Program, nil)
	if err != nil {
		return fmt.Errorf("conic: %w", err)
	}
	method, err := s.session.newMethod(plan, &s.program.Program, true)
	if err == nil {
		s.method, s.unsuited = method, false
	}
	return err
}

// session is the clock, the limits and the threads of one call of Solve.
type session struct {
	ctx        context.Context
	options    Options
	began      time.Time
	iterations int // of earlier runs
	pool       parallel.Pool
	relay      func(solver.Report) // s.report, made once because a method value allocates
}

const (
	defaultTolerance  = 1e-6
	defaultIterations = 500
)

func (s *session) newMethod(plan *ipm.Analysis, p *model.Program, reusable bool) (*ipm.Solver, error) {
	if err := solver.Reserve(plan.Bytes()); err != nil {
		return nil, fmt.Errorf("conic: %w", err)
	}
	return ipm.NewSolver(plan, p, reusable, &s.pool, s.stopped), nil
}

func (s *session) begin(ctx context.Context, o Options) error {
	if err := o.check(); err != nil {
		return err
	}
	o.Tolerance, o.MaxIterations = cmp.Or(o.Tolerance, defaultTolerance), cmp.Or(o.MaxIterations, defaultIterations)
	s.ctx, s.options, s.began, s.iterations = ctx, o, time.Now(), 0
	s.pool.Start(o.Threads)
	return nil
}

func (s *session) end() {
	s.pool.Stop()
	s.ctx = nil
}

func (s *session) stopped() bool {
	return s.ctx.Err() != nil || s.options.MaxTime > 0 && time.Since(s.began) >= s.options.MaxTime
}

func (s *session) stamp(r *solver.Report) {
	r.Iterations += s.iterations
	r.Elapsed = time.Since(s.began)
}

func (s *session) report(r solver.Report) {
	s.stamp(&r)
	s.options.Progress(r)
}

func (s *session) control(original proof.Original) proof.Control {
	c := proof.Control{Tolerance: s.options.Tolerance, MaxIterations: s.options.MaxIterations - s.iterations, Original: original}
	if s.options.Progress != nil {
		c.Progress = s.relay
	}
	return c
}

// run solves the method's program within what is left of the limits.
func (s *session) run(method *ipm.Solver, original proof.Original) (answer, error) {
	r, err := method.Solve(s.control(original))
	if err != nil {
		return answer{}, fmt.Errorf("conic: %w", err)
	}
	s.stamp(&r)
	s.iterations = r.Iterations
	if r.Status == solver.Unsolved {
		r.Status, err = s.reason()
	}
	return answer{r, method.Point, method.Ray}, err
}

// reason says why the solve was stopped.
func (s *session) reason() (solver.Status, error) {
	if err := s.ctx.Err(); err != nil {
		return solver.Canceled, err
	}
	return solver.MaxTime, nil
}
