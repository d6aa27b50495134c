package factorised

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

// both are solved by each of the two algorithms.
func both() map[string]string {
	return map[string]string{
		"operators": `
data:
  y: {type: dense, shape: [h, w]}
  k: {type: dense, shape: [3, 3]}
  v: {type: dense, shape: [h, w]}
  G: {type: graph, shape: [e]}
  Q: {type: sparse, shape: [w, w]}
params: {f: 0.5}
variable: {shape: [h, w]}
objective:
  smooth:
    - {type: least_squares, operator: {type: convolution, kernel: k}, target: y, reduce: sum}
    - {type: quadratic, matrix: Q, operator: {type: transpose}, weight: 0.1}
    - {type: squared_l2, operator: {type: stack, of: [{type: diagonal, values: v}, [{type: scale, factor: 2}, {type: diff}]]}, weight: 0.1}
    - {type: squared_l2, operator: {type: incidence, graph: G}, weight: 0.1}
  prox:
    - {type: total_variation, weight: 0.1}
    - {type: l1, operator: [{type: scale, factor: f}, {type: dct}], weight: 0.1}
    - {type: equal, operator: [{type: select, indices: [0, 2]}, {type: sum, axis: 1}], value: 1}
`,
		"intercepts": `
data:
  A: {type: dense, shape: [n, d]}
  B: {type: dense, shape: [n, 2]}
  u: {type: vector, shape: [n]}
  G: {type: groups, shape: [e]}
variable: {shape: [d, 2], intercept: true}
objective:
  prox:
    - {type: huber, operator: A, target: B, weights: u}
    - {type: group_l2, groups: G, weight: 0.05}
    - {type: squared_l2, weight: 0.01}
`,
		"single": `
precision: float32
data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}}
variable: {shape: [d], intercept: true}
objective:
  smooth: [{type: least_squares, operator: A, target: b}]
  prox: [{type: l1, weight: 0.1}, {type: box, lower: -0.3, upper: 0.3}]
`,
		"program": `
data: {A: {type: sparse, shape: [m, d]}, b: {type: vector, shape: [m]}, c: {type: vector, shape: [d]}}
variable: {shape: [d]}
objective:
  smooth: [{type: linear, coefficients: c}]
  prox: [{type: equal, operator: A, value: b}, {type: nonnegative}]
`,
	}
}

func samples() map[string]string {
	all := map[string]string{
		"portfolio": `
data: {Sigma: {type: dense, shape: [31, 31]}, loss: {type: vector, shape: [31]}}
variable: {shape: [31]}
objective:
  smooth: [{type: quadratic, matrix: Sigma, weight: 10}, {type: linear, coefficients: loss}]
  prox: [{type: simplex}, {type: box, upper: 0.2}]
method: {algorithm: interior_point}
`,
		"trend": `
data: {y: {type: vector, shape: [n]}}
params: {w: 50}
variable: {shape: [n]}
objective:
  smooth: [{type: least_squares, target: y, reduce: sum}]
  prox: [{type: l1, operator: {type: diff, order: 2}, weight: w}]
method: {algorithm: interior_point}
`,
		"transform": `
data: {y: {type: vector, shape: [n]}}
variable: {shape: [n]}
objective:
  smooth: [{type: least_squares, operator: {type: haar}, target: y, reduce: sum}]
  prox: [{type: l1, operator: {type: haar}, weight: 0.5}]
method: {algorithm: admm}
`,
		"classes": `
data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}}
variable: {shape: [d, 3], intercept: true}
objective:
  smooth: [{type: multinomial, operator: A, target: b}]
  prox: [{type: nuclear, weight: 0.02}]
method: {algorithm: admm, acceleration: none, relaxation: 1.2}
`,
	}
	for name, text := range both() {
		for _, algorithm := range []string{interiorPoint, admm} {
			all[name+"-"+algorithm] = text + "method: {algorithm: " + algorithm + "}\n"
		}
	}
	return all
}

func synthesise(t *testing.T, name string, sizes map[string]int) *naive.Model {
	return naive.Synthesise(parse(t, name).Spec, sizes, nil, 1)
}

// The check applies the operators themselves, so it passes only if their explicit forms are right.
func TestTheTwoAlgorithmsAgree(t *testing.T) {
	for _, name := range []string{"operators", "intercepts", "single"} {
		for _, sizes := range []map[string]int{{"h": 5, "w": 4, "e": 7, "n": 40, "d": 6}, {"h": 9, "w": 12, "e": 60, "n": 8, "d": 150}} {
			m := synthesise(t, name+"-"+admm, sizes)
			first, second := newSolver(t, name+"-"+interiorPoint, m), newSolver(t, name+"-"+admm, m)
			optimum, _ := m.Evaluate(first.Converge(t).X, first.Converge(t).Intercept)
			if err := holds(m, second.Solve(t), optimum, second.Options.Tolerance); err != nil {
				t.Errorf("%s, %v: %v", name, sizes, err)
			}
			first.NoAllocations(t)
			second.NoAllocations(t)
		}
	}
}

func TestATermWithoutAProxIsBoundedByAQuadratic(t *testing.T) {
	m := synthesise(t, "classes", map[string]int{"n": 50, "d": 4})
	r := newSolver(t, "classes", m).Converge(t)
	random := solvertest.NewRandom(1)
	for range 200 {
		x := floats.AddScaledTo(make([]float64, len(r.X)), r.X, 0.01, random.Vector(len(r.X)))
		if value, _ := m.Evaluate(x, r.Intercept); value < r.Objective*(1-1e-5) {
			t.Fatalf("%v has the objective %v, below %v", x, value, r.Objective)
		}
	}
}

func TestConjugateGradientsServeWhereNoMatrixFits(t *testing.T) {
	y, optimum := solvertest.NewRandom(1).Vector(20000), 0.0
	for _, v := range y { // the transform is orthogonal, so each coefficient is shrunk
		inside := min(math.Abs(v), 0.5)
		optimum += inside * (math.Abs(v) - inside/2)
	}
	s := solvertest.New(t, "transform", solvertest.Data{"y": y})
	solvertest.Promised(t, s.Solve(t), optimum, 1e-6)
	s.NoAllocations(t)
}

// program returns a linear program in standard form, with a row that repeats, and its optimum.
func program(rows, cols int, density, decades float64, seed uint64) (solvertest.Data, float64) {
	r := solvertest.NewRandom(seed)
	a, x, c := r.Matrix(rows, cols, density), make([]float64, cols), make([]float64, cols)
	a.SetRow(rows-1, a.RawRowView(0))
	y := mat.NewVecDense(rows, r.Vector(rows))
	for j := range cols {
		if c[j] = mat.Dot(a.ColView(j), y); j < rows*3/4 {
			x[j] = r.Float64()
		} else {
			c[j] += r.Float64()
		}
		scale := math.Pow(10, decades*(2*r.Float64()-1))
		x[j], c[j] = x[j]/scale, c[j]*scale
		for i := range rows {
			a.Set(i, j, scale*a.At(i, j))
		}
	}
	b := mat.NewVecDense(rows, nil)
	b.MulVec(a, mat.NewVecDense(cols, x))
	return solvertest.Data{"A": a, "b": b.RawVector().Data, "c": c}, floats.Dot(c, x)
}

func TestLinearPrograms(t *testing.T) {
	for seed := range uint64(4) {
		for _, size := range []struct {
			rows, cols       int
			density, decades float64
		}{{8, 12, 1, 0}, {10, 100, 1, 3}, {400, 800, 0.004, 0}, {400, 800, 0.004, 3}, {100, 600, 0.03, 1}} {
			data, optimum := program(size.rows, size.cols, size.density, size.decades, seed)
			r := solvertest.New(t, "program-"+interiorPoint, data).Solve(t)
			if r.Status != solver.Converged || !(math.Abs(r.Objective/optimum-1) <= 1e-5) || !(r.Violation <= 1e-5) || r.Iterations > 50 {
				t.Errorf("%v, seed %d: %+v, but the optimum is %v", size, seed, r.Report, optimum)
			}
		}
	}
}

func TestProblemsWithoutASolutionAreNamed(t *testing.T) {
	for _, algorithm := range []string{interiorPoint, admm} {
		for seed := range uint64(6) {
			for _, c := range []struct {
				name  string
				want  solver.Status
				spoil func(a *mat.Dense, b, c []float64)
			}{
				{"as it is", solver.Converged, func(*mat.Dense, []float64, []float64) {}},
				{"rows that contradict", solver.Infeasible, func(_ *mat.Dense, b, _ []float64) { b[0]++ }},
				{"a negative sum", solver.Infeasible, func(a *mat.Dense, b, _ []float64) { a.SetRow(1, slices.Repeat([]float64{1}, 12)); b[1] = -1 }},
				{"two columns that cancel", solver.Unbounded, func(a *mat.Dense, _, c []float64) {
					for i := range 6 {
						a.Set(i, 11, -a.At(i, 10))
					}
					c[11] = -c[10] - 1
				}},
			} {
				data, _ := program(6, 12, 1, float64(seed%2), seed)
				c.spoil(data["A"].(*mat.Dense), data["b"].([]float64), data["c"].([]float64))
				s := solvertest.New(t, "program-"+algorithm, data)
				s.Options.MaxPasses = 1e5
				if r := s.Solve(t); r.Status != c.want {
					t.Errorf("%s, %s, seed %d: %+v, want %v", algorithm, c.name, seed, r.Report, c.want)
				}
			}
		}
	}
}

// trend returns a series whose trend has a kink every so many steps, and the optimum.
func trend(n, run int, weight float64) ([]float64, float64) {
	r, y, optimum := solvertest.NewRandom(1), make([]float64, n), 0.0
	x, dual, slope := make([]float64, n), make([]float64, n-2), 0.0
	for i := range dual {
		dual[i] = weight * math.Cos(math.Pi*float64(i-run/2)/float64(run)) * math.Sin(math.Pi/2*min(float64(min(i, n-3-i))/float64(run/2), 1))
		if math.Abs(dual[i]) == weight {
			bend := math.Copysign(r.Float64()/float64(run), dual[i])
			slope, optimum = slope+bend, optimum+weight*math.Abs(bend)
		}
		x[i+2] = x[i+1] + slope
		y[i], y[i+1], y[i+2] = y[i]+dual[i], y[i+1]-2*dual[i], y[i+2]+dual[i]
	}
	optimum += floats.Dot(y, y) / 2
	floats.Add(y, x)
	return y, optimum
}

func TestTrendFilteringWithLongRuns(t *testing.T) {
	for _, c := range []struct {
		n, run int
		weight float64
	}{{200, 10, 1}, {2000, 200, 50}, {2000, 200, 5000}, {10000, 1000, 1e4}} {
		y, optimum := trend(c.n, c.run, c.weight)
		s := solvertest.New(t, "trend", solvertest.Data{"y": y})
		s.Set("w", c.weight)
		r := s.Solve(t)
		solvertest.Promised(t, r, optimum, 1e-6)
	}
}
