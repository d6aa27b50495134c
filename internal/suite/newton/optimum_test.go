package newton

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		all := otherSpecs()
		for _, v := range variants {
			all[v.String()] = v.spec()
		}
		return all
	})
}

type variant struct {
	algorithm, loss, penalty, form string
	intercept, outputs             bool
}

var variants = []variant{
	{"coordinate", "least_squares", "l1", "dense", true, false},
	{"coordinate", "least_squares", "elastic", "sparse", false, false},
	{"coordinate", "least_squares", "positive_l1", "sparse", true, false},
	{"coordinate", "least_squares", "ridge", "dense", true, false},
	{"coordinate", "least_squares", "groups", "dense", true, false},
	{"coordinate", "least_squares", "positive_groups", "sparse", false, false},
	{"coordinate", "least_squares", "rows", "dense", true, true},
	{"newton", "least_squares", "fused", "dense", true, false},
	{"newton", "least_squares", "ridge", "sparse", true, true},
	{"newton", "logistic", "none", "dense", true, false},
	{"newton", "logistic", "ridge", "dense", true, false},
	{"newton", "logistic", "l1", "sparse", true, false},
	{"newton", "logistic", "groups", "sparse", true, false},
	{"newton", "logistic", "fused", "sparse", false, false},
	{"newton", "poisson", "ridge", "sparse", true, false},
	{"newton", "poisson", "elastic", "dense", true, false},
	{"newton", "huber", "l1", "dense", false, false},
	{"newton", "squared_hinge", "ridge", "sparse", false, false},
	{"newton", "multinomial", "ridge", "dense", true, true},
	{"newton", "multinomial", "l1", "sparse", true, true},
}

func (v variant) String() string {
	return strings.Join([]string{v.algorithm, v.loss, v.penalty, v.form}, "-")
}

func (v variant) width() int {
	if v.outputs {
		return 3
	}
	return 1
}

func (v variant) spec() string {
	x, offset, params, ridge := "[d]", "{type: vector, shape: [n]}", "scale: 1", ""
	target, penalty := offset, penalties[v.penalty]
	if v.outputs {
		if x, offset = "[d, 3]", "{type: dense, shape: [n, 3]}"; v.loss != "multinomial" {
			target = offset
		}
	}
	if penalty.prox != "" {
		params += ", lambda: 1"
	}
	if penalty.ridge > 0 {
		params, ridge = params+", ridge: 1", ", {type: squared_l2, weight: ridge}"
	}
	return fmt.Sprintf(`
data: {A: {type: %s, shape: [n, d]}, b: %s, o: %s}
params: {%s}
variable: {shape: %s, intercept: %t}
objective:
  smooth: [{type: %s, operator: A, target: b, offset: o, weight: scale}%s]
  prox: [%s]
method: {algorithm: %s}
`, v.form, target, offset, params, x, v.intercept, v.loss, ridge, penalty.prox, v.algorithm)
}

// shapes returns every kind of data at every level of the penalty.
func shapes() (all []shape) {
	for _, size := range []shape{{name: "tall", n: 300, d: 24, density: 1}, {name: "wide", n: 30, d: 200, density: 1}, {name: "thin", n: 240, d: 170, density: 0.1}} {
		for i, columns := range []shape{
			{name: "plain", least: 1, most: 1},
			{name: "rescaled", least: 1e-3, most: 1e3},
			{name: "large", least: 1, most: 1e6},
			{name: "uncentred", least: 0.1, most: 10, mean: 100},
			{name: "correlated", least: 1, most: 1, shared: 30},
			{name: "degenerate", least: 0.1, most: 10, degenerate: true},
		} {
			for k, level := range []float64{1e-6, 1e-2, 0.3, 1.5} {
				s := columns
				s.n, s.d, s.density, s.level, s.scale = size.n, size.d, size.density, level, []float64{1, 1e-6, 1e6}[(i+k)%3]
				s.name = fmt.Sprintf("%s-%s-%g-%g", size.name, columns.name, level, s.scale)
				all = append(all, s)
			}
		}
	}
	return all
}

// reaches fails the test unless s converges, to a point that is as good as promised.
func (p *problem) reaches(t *testing.T, s *solvertest.Solver) solver.Result[float64] {
	t.Helper()
	r := s.Solve(t)
	fault := p.objective(r.X, r.Intercept)/p.optimum - 1
	if r.Status != solver.Converged || !(math.Abs(fault) <= 10*s.Options.Tolerance) {
		t.Errorf("%v after %d iterations and %.0f passes, with the residual %.1e and the true error %.1e", r.Status, r.Iterations, r.Passes, r.Residual, fault)
	}
	return r
}

func TestPlantedOptimaAreReached(t *testing.T) {
	for _, v := range variants {
		t.Run(v.String(), func(t *testing.T) {
			for seed, shape := range shapes() {
				if v.outputs || v.penalty == "fused" { // these form the whole Hessian, which takes long
					shape.d = min(shape.d, 60)
				}
				t.Run(shape.name, func(t *testing.T) {
					p := plant(v, shape, uint64(seed))
					s := p.tune(solvertest.New(t, v.String(), p.data()))
					s.Options.MaxPasses = 2e5
					if v.penalty == "fused" && v.loss == "logistic" && shape.level <= 1e-6 && shape.most >= 1e6*shape.least {
						// Nothing bounds the solution, and the check's estimate does not get below 3e-5 even at the optimum.
						s.Options.Tolerance = 1e-4
					}
					r := p.reaches(t, s)
					t.Logf("%d iterations, %.0f passes", r.Iterations, r.Passes)
				})
			}
		})
	}
}
