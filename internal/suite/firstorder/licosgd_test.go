package firstorder

import (
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	draw "github.com/proxgen/proxgen/runtime/sample"
)

type constrained struct {
	form, estimator string
	given           bool // the steps
}

func constrainedCases() (list []constrained) {
	for _, form := range []string{"licosgd", "prilicosgd", "gram"} {
		list = append(list, constrained{form, "full", true}, constrained{form, "saga", true})
		for _, estimator := range []string{"sgd", "lsvrg", "sega"} {
			list = append(list, constrained{form, estimator, false})
		}
	}
	return list
}

func (c constrained) String() string { return c.form + "-" + c.estimator }

func (c constrained) spec() string {
	method, constraint := c.form, "{type: equal, operator: L, value: v}"
	if c.form == "gram" {
		method, constraint = "prilicosgd, gram: true", "{type: equal, operator: W, value: c}"
	}
	if c.given {
		method += ", step: 0.02, dual_step: 1.5"
	}
	return spec(squares+ridge, constraint, method+", estimator: "+c.estimator)
}

// saga returns the estimator with a table of whole gradients.
func (s *sample) saga(seed uint64) func(x []float64) []float64 {
	rows, d := s.a.Dims()
	draws, table := draw.NewDraws(draw.Uniform, rows, 1), mat.NewDense(rows, d, nil)
	draws.Seed(seed)
	return func(x []float64) []float64 {
		i := draws.Index()
		fresh := scaled(floats.Dot(s.a.RawRowView(i), x)-s.b[i], s.a.RawRowView(i))
		g := plus(plus(fresh, -1, table.RawRowView(i)), 0.1, x)
		for k := range rows {
			g = plus(g, 1/float64(rows), table.RawRowView(k))
		}
		table.SetRow(i, fresh)
		return g
	}
}

// All three forms have the iterates of the paper's listing of LiCoSGD.
func TestConstrainedMethodsMatchNaive(t *testing.T) {
	const gamma, tau = 0.02, 1.5
	for _, c := range constrainedCases() {
		if !c.given {
			continue
		}
		t.Run(c.String(), func(t *testing.T) {
			data := newSample()
			s, estimate := data.solver(t, c.String(), 1e-6), data.saga(5)
			s.Options.Seed = 5
			x, y := make([]float64, 8), make([]float64, 4)
			for k := range 80 {
				_, g := data.smooth(x, 0.1)
				if c.estimator == "saga" {
					g = estimate(x)
				}
				w := plus(x, -gamma, g)
				y = plus(y, tau, plus(times(data.l, plus(w, -gamma, times(data.l.T(), y))), -1, data.v))
				x = plus(w, -gamma, times(data.l.T(), y))
				solvertest.Near(t, fmt.Sprint("step ", k+1, ": x"), step(t, s), x, 1e-11)
			}
		})
	}
}

// constrainedOptimum solves the optimality conditions, without the repeated row of L.
func (s *sample) constrainedOptimum(t *testing.T) []float64 {
	system := mat.NewDense(11, 11, nil)
	_, atZero := s.smooth(make([]float64, 8), 0.1)
	for j := range 8 {
		unit := make([]float64, 8)
		unit[j] = 1
		_, g := s.smooth(unit, 0.1)
		system.SetCol(j, append(plus(g, -1, atZero), times(s.l, unit)[:3]...))
	}
	for i := range 3 {
		system.SetCol(8+i, append(mat.Row(nil, i, s.l), 0, 0, 0))
	}
	var solution mat.VecDense
	if err := solution.SolveVec(system, mat.NewVecDense(11, append(scaled(-1, atZero), s.v[:3]...))); err != nil {
		t.Fatal(err)
	}
	return solution.RawVector().Data[:8]
}

func TestConstrainedMethodsReachTheOptimum(t *testing.T) {
	for _, c := range constrainedCases() {
		t.Run(c.String(), func(t *testing.T) {
			data, tolerance := newSample(), 1e-10
			if c.estimator == "sgd" {
				tolerance = 1e-3
			}
			s := data.solver(t, c.String(), tolerance)
			for range 2 { // the second time from the duals of other data
				optimum, _ := data.smooth(data.constrainedOptimum(t), 0.1)
				solvertest.Promised(t, s.Solve(t), optimum, tolerance)
				data.v, data.c = scaled(-2, data.v), scaled(-2, data.c)
				if err := s.Update(data.data()); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func TestGramRejectsWhatCannotBeOne(t *testing.T) {
	for name, spoil := range map[string]func(w *mat.Dense){
		"skew":     func(w *mat.Dense) { w.Set(0, 1, w.At(1, 0)+0.1) },
		"negative": func(w *mat.Dense) { w.Scale(-1, w) },
	} {
		data := newSample()
		spoil(&data.w)
		if _, err := data.solver(t, "gram-lsvrg", 1e-6).TrySolve(t.Context()); err == nil || !strings.Contains(err.Error(), "symmetric and positive") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
