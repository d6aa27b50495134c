package splitting

import (
	"fmt"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

type variant struct {
	preconditioner, estimator, form string
	batch                           int
	rho                             float64
	sampling                        string
}

func (v variant) String() string {
	return fmt.Sprintf("%s-%s-%s-%d-%g-%s", v.preconditioner, v.estimator, v.form, v.batch, v.rho, v.sampling)
}

var (
	preconditioners = []string{"none", "pddy", "pd3o", "condat_vu", "condat_vu_2"}
	samplings       = []string{"uniform", "shuffle", "importance"}
)

func variants() (list []variant) {
	for i, p := range preconditioners {
		form, batch := []string{"dense", "sparse"}[i%2], 1+i/2
		list = append(list,
			variant{p, "full", "dense", 1, 1, ""}, variant{p, "full", "sparse", 1, 1.3, ""},
			variant{p, "saga", "dense", 1, 1, "uniform"}, variant{p, "saga", "sparse", 3, 0.8, "shuffle"}, variant{p, "saga", form, batch, 1, "importance"},
			variant{p, "lsvrg", "sparse", 1, 1, "uniform"}, variant{p, "lsvrg", "dense", 3, 1, samplings[i%3]},
			variant{p, "sega", form, batch + 1, 1, samplings[i%2]})
	}
	return list
}

func (v variant) spec() string {
	operator, fields := "operator: L, ", "dual_step: 0.3"
	if v.preconditioner == "none" {
		operator, fields = "", "acceleration: none"
	}
	if v.estimator != "full" {
		fields += fmt.Sprint(", batch: ", v.batch, ", sampling: ", v.sampling)
	}
	return fmt.Sprintf(`
data:
  A: {type: %[1]s, shape: [n, d]}
  b: {type: vector, shape: [n]}
  L: {type: %[1]s, shape: [m, d]}
variable: {shape: [d]}
objective:
  smooth: [{type: least_squares, operator: A, target: b}, {type: squared_l2, weight: 0.1}]
  prox: [{type: l1, %sweight: 0.05}, {type: box, lower: -0.4, upper: 0.4}]
method: {algorithm: dys, preconditioner: %s, estimator: %s, step: 0.04, relaxation: %g, %s}
`, v.form, operator, v.preconditioner, v.estimator, v.rho, fields)
}

func specs() solvertest.Specs {
	all := solvertest.Specs{}
	for _, v := range append(variants(), sgdVariants()...) {
		all[v.String()] = v.spec()
	}
	return all
}

func problem() (*naive, solvertest.Data) {
	r := solvertest.NewRandom(1)
	n := &naive{a: r.Matrix(12, 9, 0.7), l: r.Matrix(5, 9, 0.6), ridge: 0.1, l1: 0.05, bound: 0.4, gamma: 0.04, tau: 0.3}
	n.b = r.Response(n.a, 0.1)
	return n, solvertest.Data{"A": n.a, "b": n.b, "L": n.l}
}

func TestIteratesMatchNaiveDavisYin(t *testing.T) {
	const steps, seed = 60, 7
	for _, v := range variants() {
		t.Run(v.String(), func(t *testing.T) {
			n, data := problem()
			n.rho = v.rho
			s := solvertest.New(t, v.String(), data)
			s.Options.Seed = seed
			for k, want := range n.answers(v.preconditioner, n.estimator(v, seed), steps) {
				if err := s.Step(); err != nil {
					t.Fatal(err)
				}
				x, _ := s.Point()
				solvertest.Near(t, fmt.Sprint("step ", k+1, ": x"), x, want, 1e-11)
			}
		})
	}
}

func TestEveryVariantConvergesWithoutAllocatingAndResumes(t *testing.T) {
	for _, v := range variants() {
		t.Run(v.String(), func(t *testing.T) {
			n, data := problem()
			n.rho = 1
			reference := "pddy"
			if v.preconditioner == "none" {
				reference = "none"
			}
			s := solvertest.New(t, v.String(), data)
			s.Options.Tolerance = 1e-12
			solvertest.Near(t, "x", s.Converge(t).X, n.optimum(reference), 1e-5)
			s.NoAllocations(t)
			solvertest.Resumes(t, func() *solvertest.Solver { return solvertest.New(t, v.String(), data) })
		})
	}
}

func (n *naive) optimum(preconditioner string) []float64 {
	const steps = 2000
	return n.answers(preconditioner, n.estimator(variant{estimator: "full", batch: 1}, 0), steps)[steps-1]
}
