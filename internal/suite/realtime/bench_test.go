package realtime

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func horizon(stages int) string {
	return strings.Replace(staged, "T: 40", fmt.Sprint("T: ", stages), 1)
}

// springs returns the dynamics of six masses in a row, between two walls, with three actuators between pairs of them.
func springs() (a, b *mat.Dense) {
	const masses, actuators, step = 6, 3, 0.5
	rates := mat.NewDense(2*masses+actuators, 2*masses+actuators, nil)
	for i := range masses {
		rates.Set(i, masses+i, step)
		for j := max(i-1, 0); j < min(i+2, masses); j++ {
			rates.Set(masses+i, j, step)
		}
		rates.Set(masses+i, i, -2*step)
		rates.Set(masses+i, 2*masses+i/2, step*float64(1-i%2*2))
	}
	var moves mat.Dense
	moves.Exp(rates)
	return mat.DenseCopyOf(moves.Slice(0, 2*masses, 0, 2*masses)), mat.DenseCopyOf(moves.Slice(0, 2*masses, 2*masses, 2*masses+actuators))
}

// BenchmarkClosedLoop times a step of a controller whose masses are pushed about at random.
func BenchmarkClosedLoop(b *testing.B) {
	dynamics, controls := springs()
	nx, nu := controls.Dims()
	for _, stages := range []int{30, 300} {
		b.Run(fmt.Sprint(stages), func(b *testing.B) {
			r, state, limits := solvertest.NewRandom(1), mat.NewVecDense(nx, nil), make([]float64, nx)
			for i := range limits {
				limits[i] = 2
			}
			data := solvertest.Data{"A": dynamics, "B": controls, "q": state.RawVector().Data, "h": limits}
			s := solvertest.New(b, fmt.Sprint("horizon ", stages), data).Generated().Interface().(loop)
			var drift, push mat.VecDense
			var solving, slowest time.Duration
			iterations := 0
			for b.Loop() {
				began := time.Now()
				refused := s.UpdateQ(state.RawVector().Data)
				result, err := s.Solve(context.Background())
				if refused != nil || err != nil || result.Status != solver.Converged {
					b.Fatal(refused, err, result.Status)
				}
				took := time.Since(began)
				if solving > 0 { // the first solve factorises
					slowest = max(slowest, took)
				}
				solving, iterations = solving+took, iterations+result.Iterations
				drift.MulVec(dynamics, state)
				push.MulVec(controls, mat.NewVecDense(nu, result.X[(stages+1)*nx:][:nu]))
				state.AddVec(&drift, &push)
				for i := nx / 2; i < nx; i++ {
					state.SetVec(i, state.AtVec(i)+0.3*(r.Float64()-0.5))
				}
			}
			b.ReportMetric(float64(solving.Nanoseconds())/float64(iterations), "ns/iteration")
			b.ReportMetric(float64(slowest.Nanoseconds()), "slowest-ns")
		})
	}
}
