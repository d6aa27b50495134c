package firstorder

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// Beck and Teboulle's iteration, with O'Donoghue and Candès's restart.
func TestFISTAMatchesNaive(t *testing.T) {
	const gamma = 0.2
	data := newSample()
	s := data.solver(t, "fista", 1e-6)
	x, y, momentum, restarts := make([]float64, 8), make([]float64, 8), 1.0, 0
	for k := range 50 {
		_, g := data.smooth(y, 0)
		u := shrink(plus(y, -gamma, g), gamma*0.05)
		move, next := plus(u, -1, x), (1+math.Sqrt(1+4*momentum*momentum))/2
		if floats.Dot(plus(y, -1, u), move) > 0 {
			momentum, next, restarts = 1, 1, restarts+1
		}
		x, y, momentum = u, plus(u, (momentum-1)/next, move), next
		solvertest.Near(t, fmt.Sprint("step ", k+1, ": x"), step(t, s), x, 1e-12)
	}
	if restarts == 0 {
		t.Error("no restart was compared")
	}
}

func TestEveryStepRuleSolvesTheLassoAtAnyScale(t *testing.T) {
	for name, tolerance := range map[string]float64{"fista-derived": 1e-12, "fista-adaptive": 1e-12, "dys": 1e-12, "fista-float32": 1e-5} {
		for _, scale := range []float64{1, 1e-6, 1e6} {
			t.Run(fmt.Sprint(name, " ", scale), func(t *testing.T) {
				data := newSample()
				data.a.Scale(scale, data.a)
				s := data.solver(t, name, tolerance)
				s.Set("l1", 0.3*scale)
				r := s.Converge(t)
				_, g := data.smooth(r.X, 0)
				x := scaled(scale, r.X)
				solvertest.Near(t, "a prox step from x", shrink(plus(x, -1/scale, g), 0.3), x, math.Sqrt(tolerance))
				if r.Passes > 400 {
					t.Errorf("took %g passes", r.Passes)
				}
			})
		}
	}
}

func TestFISTAIsExactForASquaredDistance(t *testing.T) {
	data := newSample()
	r := data.solver(t, "fista-distance", 1e-12).Converge(t)
	if solvertest.Near(t, "x", r.X, shrink(data.c, 0.05/3), 1e-15); r.Iterations != 1 {
		t.Errorf("took %d iterations", r.Iterations)
	}
}

func TestFISTAFindsTheBestVertexOfAFaintLinearTerm(t *testing.T) {
	data, want := newSample(), make([]float64, 8)
	want[floats.MinIdx(data.c)] = 1
	solvertest.Near(t, "x", data.solver(t, "fista-linear", 1e-9).Converge(t).X, want, 1e-9)
}

func TestFISTARejectsAStepThatIsTooLong(t *testing.T) {
	data := newSample()
	data.a.Scale(10, data.a)
	if _, err := data.solver(t, "fista", 1e-6).TrySolve(t.Context()); err == nil {
		t.Error("no error")
	}
}
