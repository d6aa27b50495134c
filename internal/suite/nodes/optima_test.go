package nodes

import (
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func toleranceOf(name string) float64 {
	if name == "single" {
		return 1e-5
	}
	return 1e-8
}

func eachVariant(t *testing.T, test func(t *testing.T, name, solver string, data solvertest.Data)) {
	for name, p := range problems {
		for _, method := range p.methods {
			t.Run(variant(name, method), func(t *testing.T) { test(t, name, variant(name, method), sample(name)) })
		}
	}
}

func converge(t *testing.T, name, method string, data solvertest.Data) solver.Result[float64] {
	s := solvertest.New(t, method, data)
	s.Options.Tolerance = toleranceOf(name)
	return s.Converge(t)
}

// objective evaluates a problem on all its rows, without generated code.
func objective(t *testing.T, name string, data solvertest.Data, r solver.Result[float64]) float64 {
	s, err := gen.Parse("problem.yaml", []byte(problems[name].text))
	if err != nil {
		t.Fatal(err)
	}
	a := data["A"].(*mat.Dense).RawMatrix()
	model := naive.Model{Spec: s, Sizes: map[string]int{"n": a.Rows, "d": a.Cols}, Data: map[string]any{
		"A": naive.Array{Shape: []int{a.Rows, a.Cols}, Data: a.Data},
		"b": naive.Array{Shape: []int{a.Rows}, Data: data["b"].([]float64)},
		"w": naive.Array{Shape: []int{a.Rows}, Data: data["w"].([]float64)},
	}}
	value, _ := model.Evaluate(r.X, r.Intercept)
	return value
}

func TestUnequalSharesGiveTheOptimumOfAllRows(t *testing.T) {
	eachVariant(t, func(t *testing.T, name, method string, data solvertest.Data) {
		alone, tolerance := converge(t, name, name, data), toleranceOf(name)
		r, err := solveShares(t, method, cut(data, cuts...), func(_ int, s *solvertest.Solver) { s.Options.Tolerance = tolerance })
		if err != nil {
			t.Fatal(err)
		}
		solvertest.Promised(t, r, alone.Objective, tolerance)
		solvertest.Near(t, "the objective", []float64{r.Objective}, []float64{objective(t, name, data, r)}, tolerance/10)
		if name == "logistic" || name == "lasso" {
			for j, v := range alone.X {
				if (v == 0) != (r.X[j] == 0) {
					t.Errorf("x = %v, but on one node %v", r.X, alone.X)
				}
			}
		}
		if r.BytesSent == 0 {
			t.Error("no bytes were reported")
		}
	})
}

func TestTheOrdinaryMethodsWork(t *testing.T) {
	eachVariant(t, func(t *testing.T, name, method string, data solvertest.Data) {
		before, tolerance := runtime.NumGoroutine(), toleranceOf(name)
		fresh := func() *solvertest.Solver {
			s := solvertest.New(t, method, data)
			s.Options.Tolerance = tolerance
			return s
		}
		s := fresh()
		cold := s.Converge(t)
		solvertest.Promised(t, cold, converge(t, name, name, data).Objective, tolerance)
		if warm := s.Converge(t); warm.Iterations != 0 {
			t.Errorf("solving again took %d iterations", warm.Iterations)
		}
		if !slices.Equal(fresh().Converge(t).X, cold.X) {
			t.Error("another solver gave another x")
		}

		other := solvertest.Data{"A": mat.DenseCopyOf(data["A"].(*mat.Dense)), "b": data["b"], "w": data["w"]}
		other["A"].(*mat.Dense).Scale(0.5, data["A"].(*mat.Dense))
		if err := s.Update(other); err != nil {
			t.Fatal(err)
		}
		alone := solvertest.New(t, name, other)
		alone.Options.Tolerance = tolerance
		alone.Set("l2", 0.2)
		s.Set("l2", 0.2)
		solvertest.Promised(t, s.Converge(t), alone.Converge(t).Objective, tolerance)

		s.NoAllocations(t)
		if name != "lasso" && method != variant("ridge", "algorithm: newton") { // those end at their first check
			solvertest.Resumes(t, fresh)
		}
		for began := time.Now(); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
			if time.Since(began) > 5*time.Second {
				t.Fatalf("%d goroutines are left", runtime.NumGoroutine()-before)
			}
		}
	})
}

func TestDestroyStaysAtASolutionThatItStartsFrom(t *testing.T) {
	data := sample("logistic")
	alone := solvertest.New(t, "logistic", data)
	alone.Options.Tolerance = 1e-13
	want := alone.Solve(t)
	s := solvertest.New(t, variant("logistic", "algorithm: destroy"), data)
	if err := s.Start(want.X, want.Intercept...); err != nil {
		t.Fatal(err)
	}
	for range 5 {
		if err := s.Step(); err != nil {
			t.Fatal(err)
		}
	}
	x, _ := s.Point()
	solvertest.Near(t, "x", x, want.X, 1e-5)
}

func TestNodesProveTogetherThatNoPointIsFeasible(t *testing.T) {
	r, err := solveShares(t, "infeasible", cut(sample("ridge"), 0, 4, 8, 12, 16), func(int, *solvertest.Solver) {})
	if err != nil || r.Status != solver.Infeasible {
		t.Fatalf("16 equations in 9 unknowns, of which no node has more than 4: %+v, %v", r.Report, err)
	}
}

func TestCondensingKeepsDependentAndDistantColumns(t *testing.T) {
	data := sample("lasso")
	a := data["A"].(*mat.Dense)
	for i := range a.RawMatrix().Rows {
		row := a.RawRowView(i)
		row[0], row[1], row[2], row[3] = 1e6+row[0], 0, 7, row[4]-row[5]
	}
	r := converge(t, "lasso", variant("lasso", "algorithm: coordinate"), data)
	solvertest.Promised(t, r, converge(t, "lasso", "lasso", data).Objective, 1e-8)
	if got := objective(t, "lasso", data, r); math.Abs(got-r.Objective) > 1e-8*got {
		t.Errorf("the objective is %v, but %v was reported", got, r.Objective)
	}
}

const wideRows, wideColumns = 64, 3000

func wide() solvertest.Data {
	r := solvertest.NewRandom(3)
	a := r.Matrix(wideRows, wideColumns, 1)
	a.Apply(func(i, _ int, v float64) float64 { return v / float64(4+i) }, a)
	return solvertest.Data{"A": a, "b": r.Response(a, 0.1)}
}

func TestDianaSendsFiveTimesFewerBytesOnAWideProblem(t *testing.T) {
	data := wide()
	solve := func(method string) solver.Result[float64] {
		s := solvertest.New(t, variant("ridge", method), data)
		s.Set("l2", 0.003)
		return s.Converge(t)
	}
	full, diana := solve("algorithm: dys"), solve("algorithm: dys, estimator: diana")
	t.Logf("full: %d iterations, %d bytes; diana: %d iterations, %d bytes", full.Iterations, full.BytesSent, diana.Iterations, diana.BytesSent)
	solvertest.Promised(t, diana, full.Objective, 1e-6)
	if 5*diana.BytesSent > full.BytesSent {
		t.Errorf("diana sent %d bytes, and the full gradient %d", diana.BytesSent, full.BytesSent)
	}
}
