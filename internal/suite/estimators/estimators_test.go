// Package estimators holds each stochastic estimator against the full gradient, on every shape of problem.
package estimators

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

// setting is a loss on one form of data. All have an intercept and sample weights.
type setting struct {
	loss, form, precision string
	outputs               int
	draws                 string
}

var settings = []setting{
	{"least_squares", "dense", "float64", 1, "sampling: importance"},
	{"least_squares", "sparse", "float64", 1, "sampling: shuffle, batch: 4"},
	{"least_squares", "sparse", "float64", 3, "sampling: importance, batch: 4"},
	{"multinomial", "dense", "float64", 3, "sampling: importance, batch: 2"},
	{"logistic", "sparse", "float32", 1, "sampling: importance, batch: 3"},
	{"least_squares", "dense", "float32", 3, "batch: 5000"},
}

var stochastic = []string{"sgd", "saga", "lsvrg", "sega"}

func (s setting) name(estimator string) string {
	return fmt.Sprintf("%s-%s-%s-%s-%d", estimator, s.loss, s.form, s.precision, s.outputs)
}

// spec has no weights with the full gradient: that solver is given repeated rows.
func (s setting) spec(estimator string) string {
	shape, target, weights, weightData, draws := "[d]", "{type: vector, shape: [n]}", ", weights: w", ", w: {type: vector, shape: [n]}", ", "+s.draws
	if s.outputs > 1 {
		shape = fmt.Sprintf("[d, %d]", s.outputs)
	}
	if s.outputs > 1 && s.loss == "least_squares" {
		target = fmt.Sprintf("{type: dense, shape: [n, %d]}", s.outputs)
	}
	switch estimator {
	case "full":
		s.form, s.precision, weights, weightData, draws = "dense", "float64", "", "", ""
	case "sega":
		draws = strings.Replace(draws, "importance", "uniform", 1)
	}
	return fmt.Sprintf(`
precision: %s
data: {A: {type: %s, shape: [n, d]}, b: %s%s}
params: {l1: 0.01}
variable: {shape: %s, intercept: true}
objective:
  smooth: [{type: %s, operator: A, target: b%s}, {type: squared_l2, weight: 0.05}]
  prox: [{type: l1, weight: l1}]
method: {algorithm: pddy, estimator: %s%s}
`, s.precision, s.form, target, weightData, shape, s.loss, weights, estimator, draws)
}

func specs() solvertest.Specs {
	all := solvertest.Specs{"quadratic": `
data: {Q: {type: dense, shape: [d, d]}, c: {type: vector, shape: [d]}}
variable: {shape: [d]}
objective:
  smooth: [{type: quadratic, matrix: Q, offset: 1, weight: 2}, {type: linear, coefficients: c}]
method: {algorithm: dys, estimator: sega, batch: 2}
`}
	for _, s := range settings {
		for _, estimator := range append([]string{"full"}, stochastic...) {
			all[s.name(estimator)] = s.spec(estimator)
		}
	}
	return all
}

// data returns weighted rows, one of them with the weight heavy and one with 0, and the same as repeated rows.
func (s setting) data(rows, cols int, heavy float64) (weighted, repeated solvertest.Data) {
	r, width := solvertest.NewRandom(3), 1
	a, w := r.Matrix(rows, cols, 0.6), make([]float64, rows)
	clear(a.RawRowView(4))
	if s.loss == "least_squares" {
		width = s.outputs
	}
	b := r.Vector(rows * width)
	var longA, longB []float64
	for i := range rows {
		if w[i] = float64(i % 40); i == 1 {
			w[i] = heavy
		}
		if s.loss != "least_squares" {
			b[i] = float64(i % max(s.outputs, 2))
		}
		longA = append(longA, slices.Repeat(a.RawRowView(i), int(w[i]))...)
		longB = append(longB, slices.Repeat(b[i*width:(i+1)*width], int(w[i]))...)
	}
	long := len(longA) / cols
	return solvertest.Data{"A": a, "b": mat.NewDense(rows, width, b), "w": w},
		solvertest.Data{"A": mat.NewDense(long, cols, longA), "b": mat.NewDense(long, width, longB)}
}

func (s setting) tolerance(estimator string) float64 {
	switch {
	case estimator == "sgd":
		return 2e-2
	case s.precision == "float32":
		return 2e-4
	}
	return 1e-9
}

func (s setting) solver(t *testing.T, estimator string, data solvertest.Data) *solvertest.Solver {
	solver := solvertest.New(t, s.name(estimator), data)
	solver.Options.Tolerance, solver.Options.MaxPasses = s.tolerance(estimator), 1e6
	return solver
}

func eachSolver(t *testing.T, test func(t *testing.T, s setting, estimator string)) {
	for _, s := range settings {
		for _, estimator := range stochastic {
			t.Run(s.name(estimator), func(t *testing.T) { test(t, s, estimator) })
		}
	}
}

// SEGA takes the Gram matrix for the tall data, and columns for the wide.
func TestWeightsGiveTheAnswerOfRepeatedRows(t *testing.T) {
	eachSolver(t, func(t *testing.T, s setting, estimator string) {
		for _, shape := range [][2]int{{40, 6}, {12, 15}} {
			weighted, repeated := s.data(shape[0], shape[1], 1000)
			exact := s.solver(t, "full", repeated)
			exact.Options.Tolerance = 1e-10
			want, tested := exact.Converge(t), s.solver(t, estimator, weighted)
			switch { // noise and rounding let a solver come close long before it can prove that
			case estimator == "sgd":
				tested.Options.Tolerance, tested.Options.MaxPasses = 1e-2, 2e5
				solvertest.Near(t, "the objective's ratio", []float64{tested.Solve(t).Objective / want.Objective}, []float64{1}, 1e-2)
			case s.precision == "float32":
				tested.Options.Tolerance = 1e-6
				solvertest.Near(t, "the objective's ratio", []float64{tested.Solve(t).Objective / want.Objective}, []float64{1}, 1e-6)
			default:
				got := tested.Solve(t)
				solvertest.Promised(t, got, want.Objective, 1e-9)
				solvertest.Near(t, "x", got.X, want.X, 1e-4)
			}
		}
	})
}

func TestSolvesDoNotAllocateAndResume(t *testing.T) {
	eachSolver(t, func(t *testing.T, s setting, estimator string) {
		data, _ := s.data(40, 6, 50)
		s.solver(t, estimator, data).NoAllocations(t)
		solvertest.Resumes(t, func() *solvertest.Solver {
			fresh := s.solver(t, estimator, data)
			fresh.Options.Tolerance = min(fresh.Options.Tolerance, 1e-9) // so that it outlasts its first check
			fresh.Options.MaxPasses = 2000
			return fresh
		})
	})
}

func TestNewDataAndParamsGiveTheAnswerOfANewSolver(t *testing.T) {
	eachSolver(t, func(t *testing.T, s setting, estimator string) {
		data, _ := s.data(40, 6, 1)
		used := s.solver(t, estimator, data)
		used.Converge(t)
		data, _ = s.data(40, 6, 200)
		a := data["A"].(*mat.Dense)
		a.Scale(5, a)
		if err := used.Update(data); err != nil {
			t.Fatal(err)
		}
		fresh := s.solver(t, estimator, data)
		used.Set("l1", 0.03)
		fresh.Set("l1", 0.03)
		solvertest.Promised(t, used.Solve(t), fresh.Converge(t).Objective, s.tolerance(estimator))
		if again := used.Converge(t); again.Iterations != 0 {
			t.Errorf("a start at the solution took %d iterations", again.Iterations)
		}
	})
}

func TestSGDReturnsExactZeros(t *testing.T) {
	data, _ := settings[0].data(40, 6, 1)
	s := settings[0].solver(t, "sgd", data)
	s.Set("l1", 5)
	solvertest.Near(t, "x", s.Converge(t).X, make([]float64, 6), 0)
}

func TestSEGACountsItsWork(t *testing.T) {
	for _, c := range []struct {
		rows, cols int
		step       float64
	}{{40, 6, 2 * 6.0 / (2 * 40 * 6)}, {12, 15, 0.5 + 0.5*2/15}} { // a coordinate and the intercept
		data, _ := settings[0].data(c.rows, c.cols, 1)
		r := settings[0].solver(t, "sega", data).Converge(t)
		if steps := c.step * float64(r.Iterations); r.Passes < steps || r.Passes > 1.5*steps+60 {
			t.Errorf("%d x %d: %g passes, where the steps alone take %g", c.rows, c.cols, r.Passes, steps)
		}
	}
}

func TestSEGASolvesAQuadraticByRows(t *testing.T) {
	r := solvertest.NewRandom(1)
	a, c := r.Matrix(30, 10, 1), r.Vector(10)
	var q mat.Dense
	q.Mul(a.T(), a)
	var want mat.VecDense
	if err := want.SolveVec(&q, mat.NewVecDense(10, c)); err != nil {
		t.Fatal(err)
	}
	for j := range c {
		want.SetVec(j, 1-want.AtVec(j)/2)
	}
	s := solvertest.New(t, "quadratic", solvertest.Data{"Q": &q, "c": c})
	s.Options.Tolerance = 1e-9
	got := s.Converge(t)
	solvertest.Near(t, "x", got.X, want.RawVector().Data, 1e-6)
	if got.Passes > 0.5*float64(got.Iterations) {
		t.Errorf("two rows in ten took %+v", got.Report)
	}
}
