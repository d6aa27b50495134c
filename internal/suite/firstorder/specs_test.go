// Package firstorder tests FISTA, the adaptive step, LiCoSGD and PriLiCoSGD.
package firstorder

import (
	"fmt"
	"maps"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

const (
	squares = "{type: least_squares, operator: A, target: b}"
	poisson = "{type: poisson, operator: A, target: b}"
	ridge   = ", {type: squared_l2, weight: 0.1}"
	l1      = "{type: l1, weight: l1}"
	l1OfL   = "{type: l1, operator: L, weight: l1}"
	box     = ", {type: box, lower: -0.4, upper: 0.4}"
)

func spec(smooth, prox, method string) string {
	return fmt.Sprintf(`
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
  L: {type: sparse, shape: [m, d]}
  v: {type: vector, shape: [m]}
  W: {type: dense, shape: [d, d]}
  c: {type: vector, shape: [d]}
params: {l1: 0.05}
objective: {smooth: [%s], prox: [%s]}
method: {algorithm: %s}
variable: {shape: [d]}`, smooth, prox, method)
}

func withIntercept(spec string) string { return spec[:len(spec)-1] + ", intercept: true}" }

func specs() solvertest.Specs {
	all := solvertest.Specs{
		"fista":          spec(squares, l1, "fista, step: 0.2"),
		"fista-derived":  spec(squares, l1, "fista"),
		"fista-adaptive": spec(squares, l1, "fista, step: adaptive"),
		"fista-float32":  "precision: float32" + spec(squares, l1, "fista, step: adaptive"),
		"fista-distance": spec("{type: least_squares, target: c, weight: 3, reduce: sum}", l1, "fista"),
		"fista-linear":   spec("{type: linear, coefficients: c, weight: 1e-5}", "{type: simplex}", "fista"),
		"fista-poisson":  withIntercept(spec(poisson, l1, "fista")),

		"dys":         spec(squares, l1, "dys, step: adaptive"),
		"dys-none":    spec(squares+ridge, l1+box, "dys, preconditioner: none, step: adaptive"),
		"dys-pddy":    spec(squares+ridge, l1OfL+box, "pddy, step: adaptive"),
		"dys-fixed":   spec(squares+ridge, l1OfL+box, "pddy"),
		"dys-float32": "precision: float32" + spec(squares+ridge, l1OfL+box, "pddy, step: adaptive"),
		"dys-linear":  spec("{type: linear, coefficients: c}", "{type: l2_ball}, {type: less_equal, operator: L, value: 100}", "pddy, step: adaptive"),
		"dys-poisson": withIntercept(spec(poisson, l1+", {type: box, lower: -9, upper: 9}", "dys, preconditioner: none, step: adaptive")),
	}
	maps.Copy(all, domainSpecs())
	for _, c := range constrainedCases() {
		all[c.String()] = c.spec()
	}
	return all
}

// sample is the data of every spec. L has a repeated row, and W and c come from L and v.
type sample struct {
	a, l    *mat.Dense
	b, v, c []float64
	w       mat.Dense
}

func newSample() *sample {
	r := solvertest.NewRandom(2)
	s := &sample{a: r.Matrix(30, 8, 0.8), l: r.Matrix(4, 8, 0.7)}
	s.l.SetRow(3, s.l.RawRowView(0))
	s.b, s.v = r.Response(s.a, 0.3), r.Response(s.l, 0)
	s.w.Mul(s.l.T(), s.l)
	s.c = times(s.l.T(), s.v)
	return s
}

func (s *sample) solver(t *testing.T, name string, tolerance float64) *solvertest.Solver {
	solver := solvertest.New(t, name, s.data())
	solver.Options.Tolerance = tolerance
	return solver
}

func (s *sample) data() solvertest.Data {
	return solvertest.Data{"A": s.a, "b": s.b, "L": s.l, "v": s.v, "W": &s.w, "c": s.c}
}

// smooth returns the mean of the squares with a ridge, and its gradient.
func (s *sample) smooth(x []float64, ridge float64) (float64, []float64) {
	r, n := plus(times(s.a, x), -1, s.b), float64(len(s.b))
	return floats.Dot(r, r)/(2*n) + ridge*floats.Dot(x, x)/2, plus(scaled(ridge, x), 1/n, times(s.a.T(), r))
}

func times(m mat.Matrix, v []float64) []float64 {
	var product mat.VecDense
	product.MulVec(m, mat.NewVecDense(len(v), v))
	return product.RawVector().Data
}

func plus(x []float64, alpha float64, v []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, alpha, v)
}

func scaled(alpha float64, v []float64) []float64 { return plus(make([]float64, len(v)), alpha, v) }

func clip(v []float64, limit float64) []float64 {
	clipped := make([]float64, len(v))
	for i := range v {
		clipped[i] = math.Max(math.Min(v[i], limit), -limit)
	}
	return clipped
}

func shrink(v []float64, by float64) []float64 { return plus(v, -1, clip(v, by)) }

// step runs one iteration, and returns x.
func step(t *testing.T, s *solvertest.Solver) []float64 {
	t.Helper()
	if err := s.Step(); err != nil {
		t.Fatal(err)
	}
	x, _ := s.Point()
	return x
}
