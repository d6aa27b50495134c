// Package conic tests the generated way to the cones and back. The language suite tests each term's cone form.
package conic

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

var specs = solvertest.Specs{
	"program": `data:
  P: {type: sparse, shape: [n, n]}
  q: {type: vector, shape: [n]}
  A: {type: sparse, shape: [m, n]}
  low: {type: vector, shape: [m]}
  high: {type: vector, shape: [m]}
  lower: {type: vector, shape: [n]}
  upper: {type: vector, shape: [n]}
variable: {shape: [n]}
objective:
  smooth: [{type: quadratic, matrix: P}, {type: linear, coefficients: q}]
  prox:
    - {type: box, name: rows, operator: A, lower: low, upper: high}
    - {type: box, name: bounds, lower: lower, upper: upper}`,
	// The first element bounds the norm of the others, scaled by a param and turned by an operator without entries.
	"cone": `data: {c: {type: vector, shape: [4]}}
params: {stretch: 2, top: 1}
precision: float32
variable: {shape: [4]}
method: conic
objective:
  smooth: [{type: linear, coefficients: c}]
  prox:
    - type: l2
      name: cone
      operator: [{type: dct}, {type: scale, factor: stretch}, {type: select, indices: [1, 2, 3]}]
      at_most: {operator: {type: select, indices: [0]}}
    - {type: less_equal, operator: {type: select, indices: [0]}, value: top}`,
	// Most pairs end at (0, 0), the edge of the function's domain, and no projection on x can keep them inside.
	"edge": `data: {A: {type: dense, shape: [n, n]}, c: {type: dense, shape: [n, 2]}}
variable: {shape: [n, 2]}
method: conic
objective:
  smooth: [{type: least_squares, operator: A, target: c, reduce: sum}]
  prox: [{type: relative_entropy, operator: A, groups: {axis: 1}}]`,
	"sparse": `data: {A: {type: sparse, shape: [m, n]}, b: {type: vector, shape: [m]}}
variable: {shape: [n]}
objective:
  prox: [{type: pinball, operator: A, target: b, reduce: sum}, {type: l1, weight: 0.75}]`,
}

func TestMain(m *testing.M) { solvertest.Main(m, func() solvertest.Specs { return specs }) }

// plant returns a program with equations, ranges and free rows, its solution, and the multipliers of its rows.
func plant(seed uint64) (data solvertest.Data, x, y []float64) {
	const m, n = 15, 30
	r, inf := solvertest.NewRandom(seed), math.Inf(1)
	a, root := r.Matrix(m, n, 0.3), r.Matrix(n, n, 0.1)
	var p mat.Dense
	p.Mul(root.T(), root)
	for j := range n {
		p.Set(j, j, p.At(j, j)+1)
	}
	x, y = r.Vector(n), make([]float64, m)
	low, high, lower, upper, q := make([]float64, m), make([]float64, m), make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range m {
		switch z := floats.Dot(a.RawRowView(i), x); (i + int(seed)) % 4 {
		case 0:
			low[i], high[i], y[i] = z, z, r.NormFloat64()
		case 1:
			low[i], high[i], y[i] = -inf, z, 1
		case 2:
			low[i], high[i], y[i] = z, z+1, -2
		default:
			low[i], high[i] = -inf, inf
		}
		floats.AddScaled(q, -y[i], a.RawRowView(i))
	}
	for j := range n {
		q[j] -= floats.Dot(p.RawRowView(j), x)
		if lower[j], upper[j] = x[j]-1, inf; j%5 == 0 {
			lower[j], q[j] = x[j], q[j]+1
		}
	}
	return solvertest.Data{"P": &p, "q": q, "A": a, "low": low, "high": high, "lower": lower, "upper": upper}, x, y
}

func TestAProgramWithoutSizes(t *testing.T) {
	data, _, _ := plant(1)
	s := solvertest.New(t, "program", data)
	s.NoAllocations(t)
	for seed := range uint64(3) { // the pattern and the kinds of the rows change too
		data, x, y := plant(seed)
		if err := s.Update(data); err != nil {
			t.Fatal(err)
		}
		r := s.Converge(t)
		solvertest.Near(t, "x", r.X, x, 1e-6)
		solvertest.Near(t, "the multipliers", s.Duals()["rows"].Data, y, 1e-5)
		if r.Method != "conic" || r.Iterations > 30 || r.X[0] != x[0] || r.Conflicts != nil {
			t.Errorf("got %+v, want conic in a few iterations, with x[0] exactly at its bound %v", r, x[0])
		}
	}
	if r := s.Converge(t); r.Iterations != 0 {
		t.Errorf("solving again took %d iterations", r.Iterations)
	}
}

func TestConflictsAndRays(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		name            string
		a               []float64
		low, high, most []float64
		status          solver.Status
		conflicts       []string
	}{
		{"two rows", []float64{1, 1, 2, 2}, []float64{1, -inf}, []float64{inf, 1}, []float64{9, 9}, solver.Infeasible, []string{"rows on line 13"}},
		{"a row and the bounds", []float64{1, 1, 1, -1}, []float64{3, -9}, []float64{4, 9}, []float64{1, 1}, solver.Infeasible, []string{"rows on line 13", "bounds on line 14"}},
		{"a row of one", []float64{2, 0, 1, -1}, []float64{3, -9}, []float64{4, 9}, []float64{1, 1}, solver.Infeasible, []string{"rows on line 13", "bounds on line 14"}},
		{"an empty row", []float64{0, 0, 1, -1}, []float64{3, -9}, []float64{4, 9}, []float64{1, 1}, solver.Infeasible, []string{"rows on line 13"}},
		{"an empty row that rounding misses", []float64{0, 0, 1, -1}, []float64{-inf, -9}, []float64{-7e-18, 9}, []float64{1, 1}, solver.Converged, nil},
		{"a ray", []float64{1, -1, 1, 1}, []float64{0, 1}, []float64{0, inf}, []float64{inf, inf}, solver.Unbounded, nil},
	} {
		r := solvertest.New(t, "program", solvertest.Data{
			"P": mat.NewDense(2, 2, nil), "q": []float64{-1, -1}, "A": mat.NewDense(2, 2, c.a),
			"low": c.low, "high": c.high, "lower": []float64{-5, -5}, "upper": c.most,
		}).Solve(t)
		if r.Status != c.status || !slices.Equal(r.Conflicts, c.conflicts) {
			t.Errorf("%s: got %v %q, want %v %q", c.name, r.Status, r.Conflicts, c.status, c.conflicts)
		}
	}
}

// With x[0] = top, the rest of x is as long as top / stretch, against the rest of c, whose length is 3.
func TestParamsInOperatorsAndBounds(t *testing.T) {
	s := solvertest.New(t, "cone", solvertest.Data{"c": []float64{0, 1, -2, 2}})
	s.NoAllocations(t)
	for _, p := range [][2]float64{{2, 1}, {0.5, 3}} {
		s.Set("stretch", p[0])
		s.Set("top", p[1])
		solvertest.Promised(t, s.Solve(t), -3*p[1]/p[0], 1e-4)
		solvertest.Near(t, "the multiplier", s.Duals()["cone"].Data, []float64{3 / p[0]}, 1e-3)
	}
	if s.Set("stretch", 0); s.Solve(t).Status != solver.Unbounded {
		t.Error("a cone that holds nothing back leaves the problem bounded")
	}
}

func TestThePointLiesInTheDomain(t *testing.T) {
	const n = 12
	for seed := range uint64(6) {
		r, c := solvertest.NewRandom(seed), mat.NewDense(n, 2, nil)
		optimum := 0.0
		for i := range n { // the nearest pair to (-k, -k) is (0, 0)
			k := 1 + r.Float64()
			c.SetRow(i, []float64{-k, -k})
			optimum += k * k
		}
		solvertest.Promised(t, solvertest.New(t, "edge", solvertest.Data{"A": r.Matrix(n, n, 1), "c": c}).Solve(t), optimum, 1e-6)
	}
}

// Row i says that x[i] is b[i], but at a slope of 1/2, which the penalty outweighs where the row is not doubled.
func TestTheConstructorChooses(t *testing.T) {
	for n, byCones := range map[int]bool{10: true, 20_002: false} {
		a, b := &matrix.Sparse[float64]{Rows: n, Cols: n, RowStart: []int{0}}, make([]float64, n)
		for i := range b {
			a.RowStart, a.Col, a.Val, b[i] = append(a.RowStart, i+1), append(a.Col, int32(i)), append(a.Val, float64(1+i%2)), 2
		}
		r := solvertest.New(t, "sparse", solvertest.Data{"A": a, "b": b}).Solve(t)
		if solvertest.Promised(t, r, float64(n/2)*(1+0.75), 1e-6); (r.Method == "conic") != byCones || r.X[0] != 0 {
			t.Errorf("with %d unknowns, %s leaves x[0] at %g", n, r.Method, r.X[0])
		}
	}
}

func TestUpdatesOfOneInput(t *testing.T) {
	data, _, _ := plant(1)
	solvertest.UpdatesAlike(t, "program", data)
	solvertest.UpdatesAlike(t, "cone", solvertest.Data{"c": []float64{0, 1, -2, 2}})
}
