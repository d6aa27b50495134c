package hybrid

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

// variant is a method on the model. One with extra fields derives its own steps.
type variant struct{ preconditioner, estimator, acceleration, extra string }

func (v variant) String() string {
	return strings.Join(append([]string{v.preconditioner, v.estimator, v.acceleration}, strings.Fields(strings.NewReplacer(":", "", ",", "").Replace(v.extra))...), "-")
}

func (v variant) fused() bool { return v.preconditioner != "none" && v.acceleration != "lbfgs" }

func variants() []variant {
	list := []variant{
		{"pddy", "saga", "anderson", "batch: 4"},
		{"pd3o", "lsvrg", "anderson", "sampling: importance"},
		{"condat_vu", "full", "anderson", "relaxation: 1.3"},
		{"condat_vu_2", "saga", "anderson", "memory: 1"},
		{"none", "lsvrg", "anderson", "batch: 2"},
		{"pd3o", "saga", "lbfgs", "relaxation: 0.8, memory: 100"},
	}
	for _, p := range []string{"pddy", "pd3o", "condat_vu", "condat_vu_2"} {
		list = append(list, variant{p, "full", "anderson", ""})
	}
	for _, e := range []string{"full", "saga", "lsvrg"} {
		list = append(list, variant{"none", e, "anderson", ""}, variant{"none", e, "lbfgs", ""})
	}
	return list
}

func specOf(form, variable, prox, method string) string {
	return fmt.Sprintf(`
data: {A: {type: %s, shape: [n, d]}, b: {type: vector, shape: [n]}}
params: {ridge: %g}
variable: {shape: [d]%s}
objective:
  smooth: [{type: logistic, operator: A, target: b}, {type: squared_l2, weight: ridge}]
  prox: [%s]
method: {algorithm: dys, %s}
`, form, ridge, variable, prox, method)
}

func (v variant) spec() string {
	form, prox, fields := "sparse", fmt.Sprintf("{type: l1, weight: %g}", l1), v.extra
	if v.extra == "" {
		form, fields = "dense", fmt.Sprintf("step: %g, memory: %d", gamma, memory)
	}
	if v.fused() {
		prox += fmt.Sprintf(", {type: l1, operator: {type: diff}, weight: %g}", fusion)
	}
	if v.fused() && v.extra == "" {
		fields += fmt.Sprintf(", dual_step: %g", tau)
	}
	return specOf(form, "", prox, fmt.Sprintf("preconditioner: %s, estimator: %s, acceleration: %s, %s", v.preconditioner, v.estimator, v.acceleration, fields))
}

const twoProxes = "{type: l1, weight: 0.02}, {type: box, lower: -0.5, upper: 0.5}"

func specs() solvertest.Specs {
	all := solvertest.Specs{
		"two proxes":       specOf("dense", ", intercept: true", twoProxes, "preconditioner: none, estimator: saga, acceleration: anderson"),
		"two proxes plain": specOf("dense", ", intercept: true", twoProxes, "preconditioner: none"),
		"none":             specOf("dense", ", intercept: true", "", "estimator: lsvrg"),
	}
	for _, v := range variants() {
		all[v.String()] = v.spec()
	}
	for _, a := range []string{"anderson", "lbfgs"} {
		all[a] = specOf("dense", ", intercept: true", "", "estimator: lsvrg, acceleration: "+a)
		all[a+"32"] = all[a] + "precision: float32\n"
	}
	return all
}

func problem() (model, solvertest.Data) {
	r := solvertest.NewRandom(1)
	a := r.Matrix(rows, cols, 0.8)
	m := model{a, r.Labels(a, 1.5)}
	return m, solvertest.Data{"A": m.a, "b": m.b}
}

var optima = sync.OnceValue(func() map[bool][]float64 {
	m, _ := problem()
	return map[bool][]float64{false: m.optimum(false), true: m.optimum(true)}
})

func TestEveryVariantConvergesWithoutAllocatingAndResumes(t *testing.T) {
	for _, v := range variants() {
		t.Run(v.String(), func(t *testing.T) {
			_, data := problem()
			fresh := func() *solvertest.Solver {
				s := solvertest.New(t, v.String(), data)
				s.Options.Tolerance = 1e-12
				return s
			}
			s := fresh()
			result := s.Converge(t)
			solvertest.Near(t, "x", result.X, optima()[v.fused()], 1e-5)
			if result.Accepted == 0 || result.Accepted+result.Rejected >= result.Iterations {
				t.Errorf("the counts do not fit: %+v", result.Report)
			}
			s.NoAllocations(t)
			solvertest.Resumes(t, fresh)
		})
	}
}

func TestTwoProxesAndAnIntercept(t *testing.T) {
	_, data := problem()
	plain := solvertest.New(t, "two proxes plain", data)
	plain.Options.Tolerance = 1e-10
	solvertest.Promised(t, solvertest.New(t, "two proxes", data).Converge(t), plain.Converge(t).Objective, 1e-6)
}

func TestAccelerationPaysOnCorrelatedColumns(t *testing.T) {
	r := solvertest.NewRandom(2)
	a, shared := r.Matrix(100, 20, 1), r.Vector(100)
	b := r.Labels(a, 1)
	a.Apply(func(i, _ int, v float64) float64 { return 0.2*v + shared[i] }, a)
	solver := func(name string, a *mat.Dense) *solvertest.Solver {
		s := solvertest.New(t, name, solvertest.Data{"A": a, "b": b})
		s.Set("ridge", 1e-4)
		return s
	}
	plain := solver("none", a).Converge(t)
	for _, name := range []string{"anderson", "lbfgs"} {
		s := solver(name, r.Matrix(100, 20, 1))
		s.Converge(t)
		if err := s.Update(solvertest.Data{"A": a, "b": b}); err != nil {
			t.Fatal(err)
		}
		result := s.Converge(t)
		solvertest.Promised(t, result, plain.Objective, 1e-6)
		if result.Passes > plain.Passes/3 {
			t.Errorf("%s took %.0f passes, and plain L-SVRG %.0f", name, result.Passes, plain.Passes)
		}
		if again := s.Converge(t); again.Iterations != 0 {
			t.Errorf("%s took %d iterations from the solution", name, again.Iterations)
		}
		solvertest.Promised(t, solver(name+"32", a).Converge(t), plain.Objective, 1e-4)
	}
}

func TestRefusals(t *testing.T) {
	for method, want := range map[string]string{
		"acceleration: lbfgs":                    "anderson takes any",
		"acceleration: anderson, estimator: sgd": "saga and lsvrg",
	} {
		s, err := gen.Parse("refused.yaml", []byte(specOf("dense", "", "{type: l1, operator: {type: diff, order: 2}}", method)))
		if err == nil {
			_, err = gen.Generate(s, gen.Options{Package: "p"})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", method, err, want)
		}
	}
}
