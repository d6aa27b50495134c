package vrtos

import (
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func TestAFirstEpochAtZeroIsNotConvergence(t *testing.T) {
	column := []float64{-1, 0, 1}
	for _, name := range []string{"disjoint", "windows", "windows-lsvrg", "windows-swept"} { // a group of one element is l1
		for seed := range uint64(20) {
			s := solvertest.New(t, name, solvertest.Data{"A": mat.NewDense(3, 1, column), "b": column})
			s.Options.Seed, s.Options.Tolerance = seed, 1e-12
			s.Set("l1", 0.15)
			s.Set("l2", 0.35)
			solvertest.Near(t, name, s.Converge(t).X, []float64{31.0 / 61}, 1e-5)
		}
	}
}

func TestWeightsActAsRepeatedRows(t *testing.T) {
	const heavy, times = 5, 1000
	data := sample("fused", true)
	a, b := matrixOf(data), data["b"].([]float64)
	n, d := a.Dims()
	weights := slices.Repeat([]float64{1}, n)
	weights[heavy], data["w"] = times, weights
	repeated := slices.Concat(a.RawMatrix().Data, slices.Repeat(a.RawRowView(heavy), times-1))
	_, want := solved(t, "fused", solvertest.Data{
		"A": mat.NewDense(n+times-1, d, repeated), "b": slices.Concat(b, slices.Repeat(b[heavy:heavy+1], times-1)),
	}, 1e-9)
	_, got := solved(t, "fused-weighted", data, 1e-9)
	solvertest.Promised(t, got, want.Objective, 1e-9)
}

func TestDenseAndSparseAgreeAndAShiftMovesOnlyTheIntercept(t *testing.T) {
	data := sample("lasso", true)
	a := matrixOf(data)
	a.Apply(func(_, _ int, v float64) float64 { return math.Abs(v) }, a)
	_, dense := solved(t, "lasso-dense", data, 1e-12)
	floats.AddConst(7, data["b"].([]float64))
	_, sparse := solved(t, "lasso", data, 1e-12)
	solvertest.Near(t, "x", sparse.X, dense.X, 1e-5)
	solvertest.Near(t, "intercept", sparse.Intercept, []float64{dense.Intercept[0] + 7}, 1e-5)
}

func TestDegenerateDataAndWeights(t *testing.T) {
	row := []float64{1, 1, 0, 2, 0, 0, 0, -1}
	for what, c := range map[string]struct {
		a      *mat.Dense
		b      []float64
		params map[string]float64
	}{
		"one row":      {mat.NewDense(1, 8, row), []float64{1}, nil},
		"no entries":   {mat.NewDense(3, 8, nil), []float64{1, 2, 4}, nil},
		"zero weights": {mat.NewDense(2, 8, slices.Repeat(row, 2)), []float64{1, 2}, map[string]float64{"l1": 0, "l2": 0, "fuse": 0}},
		"zero optimum": {mat.NewDense(1, 8, row), []float64{0}, nil},
	} {
		for _, name := range []string{"windows", "fused", "windows-swept", "fused-swept"} {
			t.Run(what+"/"+name, func(t *testing.T) {
				var objectives [2]float64
				for i, solverName := range []string{name, strings.TrimSuffix(name, "-swept") + "-reference"} {
					s := solvertest.New(t, solverName, solvertest.Data{"A": c.a, "b": c.b})
					for param, value := range c.params {
						s.Set(param, value)
					}
					objectives[i] = s.Converge(t).Objective
				}
				solvertest.Near(t, "objective", objectives[:1], objectives[1:], 1e-5)
			})
		}
	}
}

func TestBadScalesAreNotTakenForConvergence(t *testing.T) {
	// The second column alone fits the first row, so the optimum is below 0.2.
	s := solvertest.New(t, "windows", solvertest.Data{"A": mat.NewDense(2, 2, []float64{0, 1, 1e6, 0}), "b": []float64{1, 1}})
	s.Options.MaxPasses = 500
	if r := s.Solve(t); r.Status == solver.Converged && r.Objective > 0.2 {
		t.Fatalf("%+v", r.Report)
	}
}

func TestUpdateAndNewParamsMatchANewSolver(t *testing.T) {
	for _, name := range []string{"away", "windows", "fused-dense", "graph", "sparse-group", "listed", "windows-swept"} {
		t.Run(name, func(t *testing.T) {
			after := sample(name, true)
			before := maps.Clone(after)
			before["A"] = solvertest.NewRandom(5).Matrix(40, 30, 0.5) // its columns are empty afterwards
			matrixOf(after).Scale(100, matrixOf(after))
			s, _ := solved(t, name, before, 1e-6)
			if err := s.Update(after); err != nil {
				t.Fatal(err)
			}
			fresh := solvertest.New(t, name, after)
			for _, each := range []*solvertest.Solver{s, fresh} {
				each.Set("l1", 2)
				each.Set("l2", 3000)
			}
			solvertest.Promised(t, s.Converge(t), fresh.Converge(t).Objective, 1e-6)
		})
	}
}

func TestARestartAtTheSolutionStaysThere(t *testing.T) {
	for _, name := range []string{
		"lasso", "windows", "fused", "fused-dense", "sparse-group", "listed", "trend", "whole", "classes",
		"windows-swept", "windows-dense-swept", "fused-swept", "sparse-group-swept", "whole-swept",
	} {
		t.Run(name, func(t *testing.T) {
			s, first := solved(t, name, sample(name, true), 1e-11)
			s.Options.Tolerance = 1e-6
			s.Options.Seed++ // restarts from x and the duals
			if again := s.Converge(t); again.Iterations != 0 {
				t.Errorf("it took %d iterations", again.Iterations)
			}
			for range 100 {
				if err := s.Step(); err != nil {
					t.Fatal(err)
				}
			}
			x, _ := s.Point()
			solvertest.Near(t, "x", x, first.X, 1e-4)
		})
	}
}

func TestAnUnreachableToleranceStalls(t *testing.T) {
	s := solvertest.New(t, "single", sample("single", true))
	s.Options.Tolerance, s.Options.MaxPasses = 1e-17, 1e4
	if r := s.Solve(t); r.Status != solver.Stalled {
		t.Fatalf("%+v", r.Report)
	}
}

func TestDecayingStateNeverTurnsSubnormal(t *testing.T) {
	s := solvertest.New(t, "fused", sample("fused", true))
	if err := s.Start(slices.Repeat([]float64{0.3}, 30)); err != nil {
		t.Fatal(err)
	}
	for k := range 100000 {
		if err := s.Step(); err != nil {
			t.Fatal(err)
		}
		if k%100 == 0 && slices.ContainsFunc(vector(s, "z"), func(z float64) bool { return z != 0 && z*z < 0x1p-1022 }) {
			t.Fatalf("step %d: z = %v", k, vector(s, "z"))
		}
	}
}

func TestSolversShareData(t *testing.T) {
	data := sample("fused", true)
	data["A"] = solvertest.Sparse[float64](matrixOf(data))
	_, want := solved(t, "fused", data, 1e-6)
	var running sync.WaitGroup
	for range 8 {
		s := solvertest.New(t, "fused", data)
		running.Go(func() {
			if got, err := s.TrySolve(t.Context()); err != nil || !slices.Equal(got.X, want.X) {
				t.Errorf("got %v, %v; want %v", got.X, err, want.X)
			}
		})
	}
	running.Wait()
}
