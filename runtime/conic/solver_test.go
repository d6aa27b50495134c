package conic_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// whole stores every entry, so that programs of one shape have one pattern.
func whole(a *mat.Dense) matrix.Sparse[float64] {
	s := matrix.Sparse[float64]{RowStart: []int{0}, Val: a.RawMatrix().Data}
	s.Rows, s.Cols = a.Dims()
	for range s.Rows {
		for j := range int32(s.Cols) {
			s.Col = append(s.Col, j)
		}
		s.RowStart = append(s.RowStart, len(s.Col))
	}
	return s
}

func TestUpdateTakesAnyValuesWithoutAllocating(t *testing.T) {
	for _, kinds := range [][]conic.Kind{nil, {conic.Nonnegative, conic.SecondOrder, conic.Power, conic.Semidefinite}} {
		var s *conic.Solver
		for k := range 30 {
			shapes := rand.New(rand.NewPCG(1, 2))
			d := plantShaped(shapes, rand.New(rand.NewPCG(3, uint64(k))), 0, kinds, k%2 == 1, []solver.Status{solver.Converged, solver.Infeasible, solver.Unbounded}[k%3])
			d.rescale(shapes, 0, 0, float64(k%4*3))
			p := d.program()
			if p.P, p.A = whole(d.p), whole(d.a); d.g != nil {
				p.G = whole(d.g)
			}
			var r conic.Result
			var err error
			if s == nil {
				if s, err = conic.New(p); err != nil {
					t.Fatal(err)
				}
				s.Options = conic.Options{Threads: 1, MaxTime: time.Hour, Progress: func(solver.Report) {}}
			}
			numtest.NoAllocations(t, func() {
				if err = s.Update(p); err == nil {
					r, err = s.Solve(context.Background())
				}
			})
			if err = errors.Join(err, d.verify(r, 1e-6)); err != nil {
				t.Errorf("cones %v, update %d: %v", kinds, k, err)
			}
		}
	}
}

func small() *conic.Program {
	return &conic.Program{
		P: rows(2, 2, 1, 1, 2), Q: []float64{-3, -3}, A: rows(2, 1, 1), RowUpper: []float64{1},
		G: rows(2, 0, 0, 1, 0, 0, 1), H: []float64{5, 0, 0}, Cones: []conic.Cone{{Kind: conic.SecondOrder, Size: 3}},
	}
}

const smallOptimum = -2.25 // at (1/2, 1/2)

func TestUpperTriangleStandsForP(t *testing.T) {
	p := small()
	p.P = rows(2, 2, 1, 0, 2)
	expect(t, p, smallOptimum, true)
}

func TestErrorsNameTheFault(t *testing.T) {
	for want, spoil := range map[string]func(p *conic.Program){
		"Q is empty":                        func(p *conic.Program) { p.Q = nil },
		"Q[1] is NaN":                       func(p *conic.Program) { p.Q[1] = math.NaN() },
		"H[0] is +Inf":                      func(p *conic.Program) { p.H[0] = inf },
		"Constant is NaN":                   func(p *conic.Program) { p.Constant = math.NaN() },
		"Lower has 1 entries":               func(p *conic.Program) { p.Lower = []float64{0} },
		"RowUpper[0] is NaN":                func(p *conic.Program) { p.RowUpper[0] = math.NaN() },
		"A has 1 columns":                   func(p *conic.Program) { p.A = rows(1, 1) },
		"A: NaN at row 0, column 1":         func(p *conic.Program) { p.A.Val[1] = math.NaN() },
		"A: row 0 has the column 7":         func(p *conic.Program) { p.A.Col[1] = 7 },
		"A: RowStart has 0 entries":         func(p *conic.Program) { p.A.RowStart = nil },
		"the cones take 2 rows":             func(p *conic.Program) { p.Cones[0].Size = 2 },
		"cone 0 has the unknown kind 0":     func(p *conic.Program) { p.Cones[0].Kind = 0 },
		"cone 0 has the size -1":            func(p *conic.Program) { p.Cones[0].Size = -1 },
		"cone 0 has the exponent 0":         func(p *conic.Program) { p.Cones[0].Kind = conic.Power },
		"P has 1 rows":                      func(p *conic.Program) { p.P = rows(2, 1, 0) },
		"P must be symmetric":               func(p *conic.Program) { p.P = rows(2, 2, 0, 1, 2) },
		"has -1 on its diagonal, in row 1":  func(p *conic.Program) { p.P = rows(2, 2, 0, 0, -1) },
		"but has a negative eigenvalue":     func(p *conic.Program) { p.P = rows(2, 1, 2, 2, 1) },
		"P must be positive semidefinite, ": func(p *conic.Program) { p.P = rows(2, 0, 1, 0, 0) },
	} {
		p := small()
		spoil(p)
		if _, err := conic.Solve(t.Context(), p, conic.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, o := range []conic.Options{{Tolerance: math.NaN()}, {MaxIterations: -1}, {MaxTime: -1}, {Threads: -1}} {
		if _, err := conic.Solve(t.Context(), small(), o); err == nil || !strings.Contains(err.Error(), "option") {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

func TestRefusedUpdateKeepsTheOldValues(t *testing.T) {
	a, err := conic.Analyze(small())
	if err != nil {
		t.Fatal(err)
	}
	s, _ := a.NewSolver()
	twin, _ := a.NewSolver()
	other := small()
	other.Q[0] = 5
	if err := twin.Update(other); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(p *conic.Program){
		"the pattern of P": func(p *conic.Program) { p.P = rows(2, 1, 0, 0, 1) },
		"the pattern of A": func(p *conic.Program) { p.A = rows(2, 1, 0) },
		"the pattern of G": func(p *conic.Program) { p.G = rows(2, 0, 0, 0, 1, 1, 0) },
		"the cones":        func(p *conic.Program) { p.Cones[0].Kind = conic.Nonnegative },
		"H[1] is NaN":      func(p *conic.Program) { p.H[1] = math.NaN() },
	} {
		p := small()
		p.Q[0] = 7
		spoil(p)
		if err := s.Update(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if r, err := s.Solve(t.Context()); err != nil || math.Abs(r.Objective-smallOptimum) > 1e-5 {
		t.Errorf("got %v, %v", r.Objective, err)
	}
}

func TestLimitsEndASolveWithItsBestPoint(t *testing.T) {
	s, err := conic.New(small())
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []solver.Report
	s.Options.Progress = func(r solver.Report) {
		if seen = append(seen, r); len(seen) == 3 {
			cancel()
		}
	}
	r, err := s.Solve(ctx)
	if !errors.Is(err, context.Canceled) || r.Status != solver.Canceled || r.Iterations != 3 || math.Abs(r.Objective-seen[2].Objective) > 1e-12 || seen[2].Iterations != 3 {
		t.Errorf("got %+v and %v, after %+v", r.Report, err, seen)
	}
	for want, o := range map[solver.Status]conic.Options{
		solver.MaxPasses: {MaxIterations: 2}, solver.MaxTime: {MaxTime: time.Nanosecond}, solver.Converged: {Tolerance: 1e-10},
	} {
		s.Options = o
		r, err := s.Solve(t.Context())
		x := r.X
		if value := x[0]*x[0] + x[0]*x[1] + x[1]*x[1] - 3*(x[0]+x[1]); err != nil || r.Status != want || math.Abs(r.Objective-value) > 1e-12 {
			t.Errorf("got %v at %v, and %v; want %v at %v", r.Status, r.Objective, err, want, value)
		}
	}
}

func TestLimitsEndTheOrdering(t *testing.T) {
	p := obstacle(120)
	p.P.Cols = len(p.Q)
	r := solveBy(t, true, p, conic.Options{MaxTime: time.Nanosecond})
	if r.Status != solver.MaxTime || len(r.X) != len(p.Q) || r.Objective != inf {
		t.Errorf("got %+v", r.Report)
	}
}

// median returns the program of the t that is nearest to 0, 1, ... n-1 in the 1-norm,
// with one dense column, or in the 2-norm, with one large cone.
func median(n int, cone bool) *conic.Program {
	p := &conic.Program{Q: []float64{0, 1}}
	a := matrix.Sparse[float64]{RowStart: []int{0}}
	add := func(col []int32, val ...float64) {
		a.Col, a.Val = append(a.Col, col...), append(a.Val, val...)
		a.Rows, a.RowStart = a.Rows+1, append(a.RowStart, len(a.Col))
	}
	if cone {
		add([]int32{1}, 1)
		p.H = []float64{0}
		for i := range n {
			add([]int32{0}, 1)
			p.H = append(p.H, -float64(i))
		}
		a.Cols = 2
		p.G, p.Cones = a, []conic.Cone{{Kind: conic.SecondOrder, Size: n + 1}}
		return p
	}
	p.Q, p.Lower = slices.Repeat([]float64{1}, 2*n+1), make([]float64, 2*n+1)
	for i := range int32(n) {
		add([]int32{0, 2*i + 1, 2*i + 2}, 1, 1, -1)
		p.RowLower = append(p.RowLower, float64(i))
	}
	a.Cols, p.Q[0] = 2*n+1, 0
	p.A, p.RowUpper = a, p.RowLower
	return p
}

func TestDenseColumnsAndLargeConesFillNothing(t *testing.T) {
	const n = 3000
	for cone, optimum := range map[bool]float64{false: n * n / 4, true: math.Sqrt(n * (n*n - 1) / 12.0)} {
		p := median(n, cone)
		a, err := conic.Analyze(p)
		if err != nil {
			t.Fatal(err)
		}
		if c := a.Cost(); c.Nonzeros > 10*n || c.Flops > 100*n || c.Bytes > 4000*n {
			t.Errorf("cone %v: the cost is %+v", cone, c)
		}
		expect(t, p, optimum, true)
	}
}

func TestThreadsSolveADenseProgram(t *testing.T) {
	// The nearest point to 0 with A x = A c, where c is in the row space of A, is c.
	const m, n = 150, 400
	rng := numtest.Rand()
	a := mat.NewDense(m, n, normals(rng, m*n))
	c := times(a.T(), normals(rng, m))
	b := times(a, c)
	p := &conic.Program{
		P: conic.Sparse(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))), Q: make([]float64, n),
		A: conic.Sparse(a), RowLower: b, RowUpper: b, Lower: slices.Repeat([]float64{-100}, n),
	}
	r := solveBy(t, false, p, conic.Options{Threads: 2, Tolerance: 1e-9})
	for j, x := range r.X {
		if r.Status != solver.Converged || math.Abs(x-c[j]) > 1e-4 {
			t.Fatalf("%v, with x[%d] = %v, want %v", r.Status, j, x, c[j])
		}
	}
}

// An interior point of an assignment with ties would split its rows.
func TestFewPivotsEndAtAVertex(t *testing.T) {
	const n = 30
	p := transport(rand.New(rand.NewPCG(1, 0)), n)
	for j := range p.Q {
		p.Q[j] = float64((j/n + j%n) % 3)
	}
	p.A.Cols = n * n
	reports := 0
	r, err := conic.Solve(t.Context(), p, conic.Options{Progress: func(solver.Report) { reports++ }})
	if err != nil || r.Status != solver.Converged || r.Objective != 0 || reports != r.Iterations {
		t.Fatalf("got %+v and %v, after %d reports", r.Report, err, reports)
	}
	if j := slices.IndexFunc(r.X, func(x float64) bool { return math.Abs(x-math.Round(x)) > 1e-12 }); j >= 0 {
		t.Errorf("x[%d] is %g", j, r.X[j])
	}
}
