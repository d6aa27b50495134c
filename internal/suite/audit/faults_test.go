package audit

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/checkpoint"
	"github.com/proxgen/proxgen/runtime/solver"
)

func faultSpecs() solvertest.Specs {
	const rows = "data: {A: {type: sparse, shape: [n, d]}, b: {type: vector, shape: [n]}, w: {type: vector, shape: [n]}}\nvariable: {shape: [d], intercept: true}\n"
	return solvertest.Specs{
		"weighted":        rows + "objective: {smooth: [{type: least_squares, operator: A, target: b, weights: w}]}",
		"counts":          rows + "objective: {smooth: [{type: poisson, operator: A, target: b, weights: w}], prox: [{type: l1}]}",
		"signal by cones": signal + "\nmethod: {algorithm: conic}",
		"signal":          signal,
	}
}

const signal = `
data: {y: {type: vector, shape: [n]}}
variable: {shape: [n]}
objective: {smooth: [{type: least_squares, target: y, reduce: sum}], prox: [{type: l1, operator: {type: diff, order: 2}, weight: 2}]}`

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// solves fails unless s converges, and truly.
func solves(t *testing.T, s *solvertest.Solver, p instance) solver.Result[float64] {
	t.Helper()
	r := s.Converge(t)
	if fault, _ := judge(p, r, s.Options.Tolerance); fault != "" {
		t.Fatalf("%s, and the optimum is %v: %+v", fault, p.optimum, r.Report)
	}
	return r
}

func TestEveryPointThatIsShownIsTheUsers(t *testing.T) {
	f := family{loss: "least_squares"}
	cubic, ordinary := regression(solvertest.NewRandom(1), f, powers, 1), regression(solvertest.NewRandom(1), f, plain, 1)
	fresh := func() *solvertest.Solver { return solvertest.New(t, f.name(), cubic.data) }
	atOnce := func(what string, s *solvertest.Solver) {
		t.Helper()
		x, intercept := s.Point()
		if at := cubic.objective(slices.Concat(x, intercept)); !(math.Abs(at/cubic.optimum-1) < 1e-6) {
			t.Errorf("%s, the current point has the objective %v, not %v", what, at, cubic.optimum)
		}
		solves(t, s, cubic)
	}
	s := fresh()
	r := solves(t, s, cubic)
	atOnce("after a solve", s)
	check(t, s.Update(cubic.data))
	atOnce("after Update", s)

	started := fresh()
	check(t, started.Start(r.X, r.Intercept...))
	atOnce("after SetStart", started)

	saved, err := checkpoint.Append(nil, s, checkpoint.Identity{})
	check(t, err)
	for what, load := range map[string]func([]byte, checkpoint.Solver, checkpoint.Identity) error{"Load": checkpoint.Load, "LoadPoint": checkpoint.LoadPoint} {
		loaded := fresh()
		check(t, load(saved, loaded, checkpoint.Identity{}))
		atOnce("after "+what, loaded)
	}
	unturned := solvertest.New(t, family{loss: "least_squares", penalty: "l1"}.name(), ordinary.data)
	check(t, checkpoint.LoadPoint(saved, unturned, checkpoint.Identity{}))
	x, _ := unturned.Point()
	solvertest.Near(t, "the x of the checkpoint", x, r.X, 1e-6)

	s.NoAllocations(t)
	check(t, s.Update(ordinary.data))
	solves(t, s, ordinary)
}

func TestRowsOfNoWeightMayHoldAnything(t *testing.T) {
	for _, h := range []hardship{plain, powers, offsets} {
		p := regression(solvertest.NewRandom(3), family{loss: "least_squares"}, h, 1)
		var a mat.Dense
		a.Stack(mat.NewDense(2, 3, []float64{1e20, -1e20, 0, 1e150, 9999, 1e20}), p.data["A"].(*mat.Dense))
		data := solvertest.Data{"A": &a, "b": append([]float64{1e20, -1e150}, p.data["b"].([]float64)...), "w": append(filled(2, 0), filled(30, 1)...)}
		solves(t, solvertest.New(t, "weighted", data), p)
	}
}

// The objective is nearly all constant. At the optimum each slope is at most the weight of l1, and the nonzeros' equal it.
func TestLargeCountsDoNotSwampTheTest(t *testing.T) {
	const n, d = 60, 100
	r := solvertest.NewRandom(1)
	a, b := r.Matrix(n, d, 1), make([]float64, n)
	for i := range b {
		b[i] = math.Round(math.Exp(12 + 2*a.At(i, 0) - a.At(i, 1)))
	}
	result := solvertest.New(t, "counts", solvertest.Data{"A": a, "b": b, "w": filled(n, 1)}).Converge(t)
	var errors, slopes mat.VecDense
	errors.MulVec(a, mat.NewVecDense(d, result.X))
	for i := range b {
		errors.SetVec(i, (math.Exp(errors.AtVec(i)+result.Intercept[0])-b[i])/n)
	}
	slopes.MulVec(a.T(), &errors)
	for j, x := range result.X {
		if slope := slopes.AtVec(j); math.Abs(slope) > 1.01 || x != 0 && math.Abs(slope+math.Copysign(1, x)) > 0.01 {
			t.Errorf("x[%d] = %v has the slope %v", j, x, slope)
		}
	}
}

func TestAnOpenGapIsNotConvergence(t *testing.T) {
	y := solvertest.NewRandom(1).Vector(60)
	for i := range y {
		y[i] = math.Round(64*y[i]) / 64
	}
	optimum := solvertest.New(t, "signal", solvertest.Data{"y": y}).Converge(t).Objective
	for _, level := range []float64{1e6, 1.7e9, 1.7e12, 1e14} { // these add exactly
		far := slices.Clone(y)
		for i := range far {
			far[i] += level
		}
		r := solvertest.New(t, "signal", solvertest.Data{"y": far}).Solve(t)
		if r.Status == solver.Converged && !(r.Proven() && r.Gap <= 1e-6*r.Objective && math.Abs(r.Objective/optimum-1) <= 1e-5) || level == 1e6 && r.Status != solver.Converged {
			t.Errorf("at %g: %+v, but the optimum is %v", level, r.Report, optimum)
		}
		r = solvertest.New(t, "signal by cones", solvertest.Data{"y": far}).Solve(t)
		if r.Status == solver.Converged && !(math.Abs(r.Objective/optimum-1) <= 1e-5) {
			t.Errorf("by cones at %g: %+v, but the optimum is %v", level, r.Report, optimum)
		}
	}
}

func TestSinglePrecisionReportsTheObjectiveOfWhatItReturns(t *testing.T) {
	f := family{loss: "least_squares", penalty: "l1", single: true}
	high := func(r solvertest.Random, n int, digits float64) ([][]float64, []float64, float64) {
		columns, signal, _ := plain(r, n, digits)
		return columns, signal, 1e6
	}
	p := regression(solvertest.NewRandom(1), f, high, 1)
	s := solvertest.New(t, f.name(), p.data)
	s.Set("w", p.weight)
	if r := s.Solve(t); !(math.Abs(r.Objective/p.objective(slices.Concat(r.X, r.Intercept))-1) <= 1e-6) {
		t.Errorf("%+v, but its point has the objective %v", r.Report, p.objective(slices.Concat(r.X, r.Intercept)))
	}
}

func TestAWarmSolveRecoversFromDataOfAnotherScale(t *testing.T) {
	for _, f := range programs() {
		for seed := range uint64(20) {
			p := small(solvertest.NewRandom(seed), 1)
			ordinary := p.solved()
			s := solvertest.New(t, f.name(), ordinary.data)
			s.Options.MaxPasses = 1e4
			cold := s.Solve(t)
			for _, scale := range []float64{1e9, 1e-9} {
				check(t, s.Update(small(solvertest.NewRandom(seed), scale).instance(0).data))
				s.Solve(t)
				check(t, s.Update(ordinary.data))
				if warm := s.Solve(t); warm.Status != cold.Status && cold.Status == solver.Converged {
					t.Errorf("%v, seed %d, after %g: %+v; cold: %+v", f, seed, scale, warm.Report, cold.Report)
				}
			}
		}
	}
}

// slowToEnd is a context that has ended, and that takes so long to say so that any step outlasts its grace.
type slowToEnd struct{ context.Context }

func (slowToEnd) Err() error {
	time.Sleep(350 * time.Millisecond)
	return context.Canceled
}

func TestASolveGoesOnAfterAStepWasAbandoned(t *testing.T) {
	r := solvertest.NewRandom(1)
	a := r.Matrix(1200, 300, 1)
	data := solvertest.Data{"A": a, "b": r.Response(a, 1)}
	name := family{loss: "least_squares", penalty: "l1", method: "admm"}.name()
	want := solvertest.New(t, name, data).Converge(t)
	s := solvertest.New(t, name, data)
	cut, err := s.TrySolve(slowToEnd{t.Context()})
	if err != nil || cut.Status != solver.Canceled || !math.IsNaN(cut.Objective) {
		t.Fatalf("the set-up was not abandoned: %+v, %v", cut.Report, err)
	}
	solvertest.Promised(t, s.Solve(t), want.Objective, 1e-6)
}

// The optimum is 3e-6, and the polishing prox once took 0.5% off it by breaking a constraint.
func TestPolishingSparesASmallObjective(t *testing.T) {
	all := regimes()
	loose := all[slices.IndexFunc(all, func(g regime) bool { return g.loose })]
	var count tally
	if loose.attempt(t, family{}, 262, &count); count.solved != 1 {
		t.Error("it was not solved")
	}
}
