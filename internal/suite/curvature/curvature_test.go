package curvature

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

const l1, lower, upper = 0.02, 0.01, 0.5

type variant struct {
	form, loss, penalty         string
	rank                        int
	intercept, weighted, single bool
}

func (v variant) String() string {
	return fmt.Sprint(v.form, "-", v.loss, "-", v.penalty, "-", v.rank, "-", v.intercept, "-", v.weighted, "-", v.single)
}

var (
	elasticNet = variant{"dense", "least_squares", "l1", 3, false, false, false}
	automatic  = variant{"sparse", "least_squares", "l1", 0, true, true, false}
)

func variants() []variant {
	return []variant{
		elasticNet, automatic,
		{"sparse", "least_squares", "l1", 4, true, true, false},
		{"dense", "least_squares", "none", 3, true, true, false},
		{"sparse", "logistic", "none", 2, false, false, false},
		{"dense", "logistic", "l1", 0, true, false, false},
		{"dense", "least_squares", "groups", 3, false, true, false},
		{"sparse", "logistic", "groups", 5, true, false, false},
		{"dense", "least_squares", "bounded", 100, true, false, false},
		{"dense", "least_squares", "l1", 6, true, true, true},
		{"sparse", "logistic", "groups", 0, false, false, true},
	}
}

func (v variant) spec() string {
	var weights, rank, precision string
	if v.weighted {
		weights = ", weights: w"
	}
	if v.rank > 0 {
		rank = fmt.Sprint(", rank: ", v.rank)
	}
	if v.single {
		precision = "precision: float32"
	}
	prox := map[string]string{
		"l1":      "{type: l1, weight: l1}",
		"groups":  "{type: group_l2, groups: {size: 2}, weight: l1}",
		"bounded": fmt.Sprintf("{type: l1, weight: l1}, {type: box, lower: %g, upper: %g}", lower, upper),
	}
	return fmt.Sprintf(`
data: {A: {type: %s, shape: [n, d]}, b: {type: vector, shape: [n]}, w: {type: vector, shape: [n]}}
params: {l1: %g, ridge: 1}
variable: {shape: [d], intercept: %v}
objective:
  smooth: [{type: %s, operator: A, target: b%s}, {type: squared_l2, weight: ridge}]
  prox: [%s]
method: {algorithm: curvature%s}
%s`, v.form, l1, v.intercept, v.loss, weights, prox[v.penalty], rank, precision)
}

func specs() solvertest.Specs {
	all := solvertest.Specs{"long step": strings.Replace(elasticNet.spec(), "rank: 3", "rank: 3, step: 4, batch: 20", 1)}
	for _, v := range variants() {
		all[v.String()] = v.spec()
	}
	return all
}

// newModel has uncentred columns, the first four of which are up to spread times larger than the rest.
func newModel(v variant, seed uint64, n, cols int, spread float64) model {
	r := solvertest.NewRandom(seed)
	m := model{variant: v, a: r.Matrix(n, cols, 0.7), w: r.Vector(n), ridge: 0.01, n: n, cols: cols}
	if m.b = r.Response(m.a, 0.5); v.loss == "logistic" {
		m.b = r.Labels(m.a, 2)
	}
	m.a.Apply(func(_, j int, a float64) float64 {
		return (a + 0.5*math.Abs(a)) * math.Pow(spread, max(1-float64(j)/4, 0))
	}, m.a)
	for i, w := range m.w {
		m.w[i] = max(w+1.5, 0)
	}
	return m
}

func (m model) data() solvertest.Data { return solvertest.Data{"A": m.a, "b": m.b, "w": m.w} }

func (m model) solver(t *testing.T) *solvertest.Solver {
	s := solvertest.New(t, m.String(), m.data())
	s.Set("ridge", m.ridge)
	return s
}

// solve holds the objective at the returned point against the optimum, and returns the passes.
func (m model) solve(t *testing.T, s *solvertest.Solver) float64 {
	t.Helper()
	r := s.Converge(t)
	r.Objective = m.objective(append(r.X, append(r.Intercept, 0)[0]))
	solvertest.Promised(t, r, m.optimum(), s.Options.Tolerance)
	return r.Passes
}

func TestEveryVariantConvergesWithoutAllocatingAndResumes(t *testing.T) {
	for _, v := range variants() {
		t.Run(v.String(), func(t *testing.T) {
			m := newModel(v, 2, 200, 24, 10)
			s := m.solver(t)
			m.solve(t, s)
			if again := s.Converge(t); again.Iterations != 0 {
				t.Errorf("%d iterations from the solution", again.Iterations)
			}
			s.NoAllocations(t)
			solvertest.Resumes(t, func() *solvertest.Solver { return m.solver(t) })
		})
	}
}

func TestLeadingEigenvaluesCostFewPasses(t *testing.T) {
	var level float64
	for _, spread := range []float64{1, 1e3, 1e6} {
		m := newModel(automatic, 3, 600, 110, spread)
		passes := m.solve(t, m.solver(t))
		if spread == 1 {
			level = passes
		}
		if passes > 2*level { // the condition number grows by up to 1e12
			t.Errorf("%.0f passes with columns %g apart, but %.0f with level ones", passes, spread, level)
		}
	}
}

// Level columns go to FISTA, and skewed ones to coordinate descent.
func TestManyColumns(t *testing.T) {
	for _, spread := range []float64{3, 300} {
		m := newModel(elasticNet, 4, 60, 520, spread)
		m.ridge = 3
		m.solve(t, m.solver(t))
	}
}

func TestDegenerateData(t *testing.T) {
	for name, change := range map[string]func(m *model){
		"no ridge":         func(m *model) { m.ridge = 0 },
		"zero matrix":      func(m *model) { m.a.Zero(); m.ridge = 0 },
		"zero column":      func(m *model) { m.a.SetCol(1, make([]float64, m.n)); m.ridge = 0 },
		"duplicate column": func(m *model) { m.a.SetCol(5, mat.Col(nil, 0, m.a)) },
		"empty row":        func(m *model) { m.a.SetRow(3, make([]float64, m.cols)) },
		"one heavy weight": func(m *model) { m.w[0] = 1000 },
		"one column":       func(m *model) { *m = newModel(m.variant, 5, 30, 1, 1) },
		"two rows":         func(m *model) { *m = newModel(m.variant, 5, 2, 6, 1); m.w[0], m.w[1] = 1, 2 },
	} {
		for _, v := range []variant{elasticNet, automatic} {
			t.Run(name+"-"+v.String(), func(t *testing.T) {
				m := newModel(v, 5, 50, 6, 3)
				change(&m)
				m.solve(t, m.solver(t))
			})
		}
	}
}

func TestAShiftedTargetMovesOnlyTheIntercept(t *testing.T) {
	m := newModel(automatic, 9, 200, 12, 1000)
	want := m.solver(t).Converge(t)
	floats.AddConst(1e6, m.b)
	got := m.solver(t).Converge(t)
	solvertest.Near(t, "x", got.X, want.X, 1e-3)
	solvertest.Near(t, "the intercept", []float64{got.Intercept[0] - 1e6}, want.Intercept, 1e-3)
	if got.Passes > 3*want.Passes {
		t.Errorf("%.0f passes, but %.0f without the shift", got.Passes, want.Passes)
	}
}

func TestNewDataAndParams(t *testing.T) {
	m := newModel(automatic, 6, 100, 10, 10)
	s := m.solver(t)
	m.solve(t, s)
	m = newModel(automatic, 7, 100, 10, 1000)
	if err := s.Update(m.data()); err != nil {
		t.Fatal(err)
	}
	m.solve(t, s)
	m.ridge = 50
	s.Set("ridge", m.ridge)
	m.solve(t, s)
}

func TestAStepThatIsTooLongIsCutBack(t *testing.T) {
	m := newModel(elasticNet, 8, 100, 8, 10)
	s := solvertest.New(t, "long step", m.data())
	s.Set("ridge", m.ridge)
	m.solve(t, s)
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"least_squares", "poisson", "has no bound"},
		{"type: l1,", "type: l1, operator: {type: diff, order: 2},", "takes one prox"},
		{"rank: 3", "step: adaptive", "no adaptive step"},
	} {
		s, err := gen.Parse("refused.yaml", []byte(strings.Replace(elasticNet.spec(), c.old, c.new, 1)))
		if err == nil {
			_, err = gen.Generate(s, gen.Options{Package: "p"})
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want an error with %q", c.new, err, c.want)
		}
	}
}
