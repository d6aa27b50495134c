package auto

import (
	"fmt"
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

// A route is a regression whose last penalty and hints lead auto to one method.
type route struct {
	method, form, tie, sizes string
	scaleFree                bool
}

func routes() []route {
	const (
		groups  = "{type: group_l2, groups: {size: 2}, weight: tie}"
		fused   = "{type: l1, operator: {type: diff}, weight: tie}"
		overlap = "{type: group_l2, groups: {size: 2, overlap: 1}, weight: tie}"
	)
	return []route{
		{"coordinate", "dense", groups, "", true},
		{"coordinate", "sparse", groups, "", true},
		{"newton", "dense", fused, "", false},
		{"interior_point", "dense", fused, "n: 40, d: 6", true},
		{"interior_point", "sparse", fused, "n: 40, d: 6", true},
		{"conic", "dense", overlap, "", false},
		{"admm", "dense", overlap, "", false}, // which stands by for conic, and so is named
		{"vrtos", "sparse", overlap, "n: 100000, d: 50000", false},
		{"scaled splitting with", "dense", overlap, "n: 1000000, d: 5000", false},
		{"scaled splitting", "dense", overlap, "n: 20000, d: 20000", false},
	}
}

func (r route) String() string { return r.method + " " + r.form }

func (r route) spec() string {
	method := "auto"
	if r.method == "admm" {
		method = r.method
	}
	return fmt.Sprintf(`
data: {A: {type: %s, shape: [n, d]}, b: {type: vector, shape: [n]}, u: {type: vector, shape: [n]}}
params: {fit: 1, l1: 0.05, l2: 0.01, tie: 0.02}
variable: {shape: [d], intercept: true}
objective:
  smooth: [{type: least_squares, operator: A, target: b, weights: u, weight: fit}, {type: squared_l2, weight: l2}]
  prox: [{type: l1, weight: l1}, %s]
sizes: {%s}
stop: {max_passes: 200000}
method: %s
`, r.form, r.tie, r.sizes, method)
}

func pitfallSpecs() solvertest.Specs {
	all := solvertest.Specs{}
	for _, r := range routes() {
		all[r.String()] = r.spec()
	}
	return all
}

func onEveryRoute(t *testing.T, test func(t *testing.T, r route)) {
	for _, r := range routes() {
		t.Run(r.String(), func(t *testing.T) { test(t, r) })
	}
}

func dataOf(a *mat.Dense, b []float64) solvertest.Data {
	return solvertest.Data{"A": a, "b": b, "u": slices.Repeat([]float64{1}, len(b))}
}

// uncentred returns sparse, positive data.
func uncentred() (*mat.Dense, []float64) {
	r := solvertest.NewRandom(1)
	a := r.Matrix(40, 6, 0.6)
	a.Apply(func(_, _ int, v float64) float64 { return math.Abs(v) }, a)
	return a, r.Response(a, 0.3)
}

func (r route) solver(t *testing.T, data solvertest.Data, zeroed ...string) *solvertest.Solver {
	s := solvertest.New(t, r.String(), data)
	for _, param := range zeroed {
		s.Set(param, 0)
	}
	return s
}

// ridge returns the optimum of a route without l1 and tie, by a QR factorisation.
func ridge(t *testing.T, a *mat.Dense, b []float64, l2 float64) float64 {
	n, d := a.Dims()
	tall, target := mat.NewDense(n+d, d+1, nil), mat.NewVecDense(n+d, append(slices.Clone(b), make([]float64, d)...))
	for i := range n {
		tall.SetRow(i, append(slices.Clone(a.RawRowView(i)), 1))
	}
	for j := range d {
		tall.Set(n+j, j, math.Sqrt(l2*float64(n)))
	}
	var x, miss mat.VecDense
	if err := x.SolveVec(tall, target); err != nil {
		t.Fatal(err)
	}
	miss.MulVec(tall, &x)
	miss.SubVec(&miss, target)
	return mat.Dot(&miss, &miss) / float64(2*n)
}

func TestAFirstEpochAtZeroIsNotConvergence(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		for seed := range uint64(10) {
			s := r.solver(t, dataOf(mat.NewDense(3, 2, []float64{-1, 0, 0, 0, 1, 0}), []float64{-1, 0, 1}), "tie")
			s.Set("l1", 0.15)
			s.Set("l2", 0.35)
			s.Options.Seed = seed
			got := s.Converge(t)
			solvertest.Near(t, "x", got.X, []float64{31.0 / 61, 0}, 2e-3)
			if !strings.HasPrefix(got.Method, r.method) {
				t.Fatalf("the route leads to %s", got.Method)
			}
		}
	})
}

func TestWeightsActAsRepeatedRows(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		a, b := uncentred()
		weighted := dataOf(a, b)
		weighted["u"].([]float64)[0] = 1000
		rows := append(slices.Repeat(a.RawRowView(0), 999), a.RawMatrix().Data...)
		repeated := dataOf(mat.NewDense(len(b)+999, 6, rows), append(slices.Repeat(b[:1], 999), b...))
		solvertest.Promised(t, r.solver(t, weighted).Solve(t), r.solver(t, repeated).Converge(t).Objective, 1e-6)
	})
}

func TestAShiftOfTheTargetMovesOnlyTheIntercept(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		a, b := uncentred()
		plain, optimum := r.solver(t, dataOf(a, b), "l1", "tie").Solve(t), ridge(t, a, b, 0.01)
		floats.AddConst(1000, b)
		shifted := r.solver(t, dataOf(a, b), "l1", "tie").Solve(t)
		solvertest.Promised(t, plain, optimum, 1e-6)
		solvertest.Promised(t, shifted, optimum, 1e-6)
		solvertest.Near(t, "x", append(shifted.X, shifted.Intercept[0]-1000), append(plain.X, plain.Intercept...), 5e-3)
	})
}

func TestColumnScalesGiveTheOptimumOrSaySo(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		a, b := uncentred()
		a.Apply(func(_, j int, v float64) float64 { return v * math.Pow(1e6, float64(j)/5) }, a)
		if got := r.solver(t, dataOf(a, b), "l1", "tie").Solve(t); r.scaleFree || got.Status == solver.Converged {
			solvertest.Promised(t, got, ridge(t, a, b, 0.01), 1e-6)
		}
	})
}

func TestDegenerateDataGivesTheOptimum(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		a, b := uncentred()
		a.SetCol(0, make([]float64, len(b)))
		a.SetCol(1, slices.Repeat([]float64{3}, len(b)))
		a.SetCol(2, mat.Col(nil, 3, a))
		solvertest.Promised(t, r.solver(t, dataOf(a, b), "l1", "tie").Solve(t), ridge(t, a, b, 0.01), 1e-6)
		a.SetRow(5, make([]float64, 6))
		solvertest.Promised(t, r.solver(t, dataOf(a, b), "l1", "tie").Solve(t), ridge(t, a, b, 0.01), 1e-6)
		a.Zero()
		solvertest.Promised(t, r.solver(t, dataOf(a, b)).Solve(t), ridge(t, a, b, 0.01), 1e-6)
	})
}

func TestAnOptimumOfZeroConverges(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		a, b := uncentred()
		exact := mat.Col(nil, 0, a)
		for name, s := range map[string]*solvertest.Solver{
			"one row":      r.solver(t, dataOf(mat.NewDense(1, 6, a.RawRowView(0)), b[:1])),
			"no loss":      r.solver(t, dataOf(a, b), "fit"),
			"an exact fit": r.solver(t, dataOf(a, exact), "l1", "l2", "tie"),
		} {
			if got := s.Solve(t); got.Status != solver.Converged || !(got.Objective <= 1e-10) {
				t.Errorf("%s: %+v", name, got.Report)
			}
		}
	})
}

func TestNaNAndOverflowNeverConverge(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		for _, bad := range []float64{math.NaN(), math.Inf(1), 1e200} {
			a, b := uncentred()
			a.Set(3, 2, bad)
			b[4] = 1e200
			s, err := solvertest.TryNew(r.String(), dataOf(a, b))
			var got solver.Result[float64]
			if err == nil {
				got, err = s.TrySolve(t.Context())
			}
			if got.Status == solver.Converged || bad != 1e200 && (err == nil || !strings.Contains(err.Error(), "data A")) {
				t.Errorf("%v: %+v, %v", bad, got.Report, err)
			}
		}
	})
}

func TestUpdateAndNewParamsMatchANewSolver(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		a, b := uncentred()
		var small mat.Dense
		small.Scale(0.01, a)
		s := r.solver(t, dataOf(&small, b))
		s.Converge(t)
		if err := s.Update(dataOf(a, b)); err != nil {
			t.Fatal(err)
		}
		fresh := r.solver(t, dataOf(a, b)).Converge(t)
		solvertest.Promised(t, s.Solve(t), fresh.Objective, 1e-6)
		s.Set("l1", 0)
		s.Set("tie", 0)
		solvertest.Promised(t, s.Solve(t), ridge(t, a, b, 0.01), 1e-6)
	})
}

func TestAWarmStartAtTheSolutionStopsAtItsFirstCheck(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		s := r.solver(t, dataOf(uncentred()))
		s.Converge(t)
		if again := s.Converge(t); again.Iterations > 0 {
			t.Errorf("%+v", again.Report)
		}
	})
}

func TestAnUnreachableToleranceStallsPromptly(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		a, b := uncentred()
		s := r.solver(t, dataOf(a, b), "l1", "tie")
		s.Options.Tolerance = 1e-18
		if got := s.Solve(t); got.Status != solver.Stalled || got.Passes > 2e4 || !(math.Abs(got.Objective/ridge(t, a, b, 0.01)-1) < 1e-9) {
			t.Errorf("%+v", got.Report)
		}
	})
}

func TestEightSolversShareTheirData(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		data := dataOf(uncentred())
		if r.form == "sparse" {
			data["A"] = solvertest.Sparse[float64](data["A"].(*mat.Dense))
		}
		want := r.solver(t, data).Converge(t)
		var group sync.WaitGroup
		for range 8 {
			s := r.solver(t, data)
			group.Go(func() {
				if got, err := s.TrySolve(t.Context()); err != nil || !slices.Equal(got.X, want.X) {
					t.Errorf("%v, %v; alone it is %v", got.X, err, want.X)
				}
			})
		}
		group.Wait()
	})
}
