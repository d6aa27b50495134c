package factorised

import (
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/planted"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// markets returns one covariance with count sets of returns, which differ by about 1%.
func markets(count int) []solvertest.Data {
	const assets = 31
	r := solvertest.NewRandom(1)
	var sigma mat.SymDense
	sigma.SymOuterK(2e-5, r.Matrix(assets, 2*assets, 1))
	returns, list := r.Vector(assets), make([]solvertest.Data, count)
	for k := range list {
		loss := r.Vector(assets)
		for j, noise := range loss {
			loss[j] = -0.003 * (1 + returns[j]) * (1 + 0.01*noise)
		}
		list[k] = solvertest.Data{"Sigma": mat.DenseCopyOf(&sigma), "loss": loss}
	}
	return list
}

func TestASmallChangeTakesAStepOrTwo(t *testing.T) {
	list := markets(20)
	s := solvertest.New(t, "portfolio", list[0])
	s.Converge(t)
	if r := s.Converge(t); r.Iterations != 0 {
		t.Errorf("a start at the solution took %d iterations", r.Iterations)
	}
	for _, data := range list[1:] {
		if err := s.Update(data); err != nil {
			t.Fatal(err)
		}
		fresh := solvertest.New(t, "portfolio", data)
		fresh.Options.Tolerance = 1e-10
		r := s.Solve(t)
		if solvertest.Promised(t, r, fresh.Converge(t).Objective, 1e-6); r.Iterations > 2 {
			t.Errorf("a warm solve took %d iterations", r.Iterations)
		}
	}
}

func TestSparsePenaltiesLeaveExactZeros(t *testing.T) {
	for _, f := range families() {
		if f.penalty != "l1" && f.penalty != "groups" && f.penalty != "fused" {
			continue
		}
		for _, g := range []planted.Regime{planted.Regimes()[0], planted.Regimes()[5]} {
			m, _ := f.problem(t, g, 1)
			_, _, want := f.planted().Plant(g, 1)
			s := newSolver(t, f.String(), m)
			s.Options.Tolerance = 1e-8
			for j, v := range s.Converge(t).X {
				if (v == 0) != (want[j] == 0) {
					t.Errorf("%v, %s: x[%d] = %g, want %g", f, g.Name, j, v, want[j])
				}
			}
		}
	}
}

// BenchmarkWarmPortfolio times Update and Solve after a change of 1% in the returns.
func BenchmarkWarmPortfolio(b *testing.B) {
	list := markets(64)
	s := solvertest.New(b, "portfolio", list[0])
	s.Converge(b)
	update, arguments := s.Generated().MethodByName("Update"), make([][]reflect.Value, len(list))
	for k, data := range list {
		filled := reflect.New(update.Type().In(0)).Elem()
		filled.FieldByName("Sigma").Set(reflect.ValueOf(data["Sigma"]))
		filled.FieldByName("Loss").Set(reflect.ValueOf(data["loss"]))
		arguments[k] = []reflect.Value{filled}
	}
	k, iterations := 0, 0
	for ; b.Loop(); k++ {
		update.Call(arguments[k%len(list)])
		r, err := s.SolveInPlace(b.Context())
		if iterations += r.Iterations; err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(iterations)/float64(k), "iterations/op")
}

// BenchmarkTrend times the set-up and solve of a trend filter on 2,000 points.
func BenchmarkTrend(b *testing.B) {
	y, _ := trend(2000, 200, 50)
	for b.Loop() {
		solvertest.New(b, "trend", solvertest.Data{"y": y}).Converge(b)
	}
}
