// Package scaled tests the splitting with automatic scaling on each kind of problem that it treats differently.
package scaled

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

// kind is an objective, and the fields of its method block.
type kind struct{ name, variable, smooth, prox, fields string }

const (
	vector, affine, image = "shape: [d]", "shape: [d], intercept: true", "shape: [n, d]"

	fit       = "{type: least_squares, operator: A, target: b}"
	lasso     = "{type: l1, weight: penalty}"
	fused     = "{type: l1, operator: {type: diff}, weight: penalty}"
	variation = "{type: total_variation, weight: penalty}"
)

func kinds() []kind {
	return []kind{
		{"denoise", image, "{type: least_squares, target: A, reduce: sum}", variation, ""},
		{"inpaint", image, "{type: least_squares, target: A, weights: seen, reduce: sum}", variation + ", {type: box, lower: -1, upper: 1}", ""},
		{"deblur", image, "{type: least_squares, operator: {type: convolution, kernel: k}, target: A, reduce: sum}", variation, ""},
		{"groups", affine, "{type: least_squares, operator: S, target: b, weights: often}", "{type: group_l2, groups: {size: 3}, weight: penalty}", ""},
		{"overlap", vector, fit, "{type: group_l2, groups: {size: 4, overlap: 2}, weight: penalty}, " + fused, ""},
		{"ball", affine, fit, "{type: l1_ball, radius: 4}, " + fused, ""},
		{"margins", affine, "{type: squared_l2, weight: penalty}", "{type: hinge, operator: S, target: label}", ""},
		{"columns", "shape: [d, 2], intercept: true", "{type: multinomial, operator: A, target: label}", lasso, ""},
		{"saga", affine, "{type: logistic, operator: S, target: label}, {type: squared_l2, weight: penalty}", fused, ", estimator: saga, batch: 4"},
		{"lsvrg", affine, fit, lasso, ", estimator: lsvrg, sampling: importance"},
	}
}

func (k kind) spec(method string) string {
	return `
data:
  A: {type: dense, shape: [n, d]}
  S: {type: sparse, shape: [n, d]}
  seen: {type: dense, shape: [n, d]}
  k: {type: dense, shape: [3, 3]}
  b: {type: vector, shape: [n]}
  label: {type: vector, shape: [n]}
  often: {type: vector, shape: [n]}
params: {penalty: 0.05}
variable: {` + k.variable + `}
objective:
  smooth: [` + k.smooth + `]
  prox: [` + k.prox + `]
method: {algorithm: dys, ` + method + "}"
}

func specs() solvertest.Specs {
	all := solvertest.Specs{}
	for _, fields := range wavefronts {
		all[fields] = denoisingWith(fields)
	}
	for _, fields := range []string{"pddy", "pddy" + relaxed, "pd3o", "pd3o" + relaxed} {
		all["bounded "+fields] = bounded + "method: {algorithm: " + fields + "}"
	}
	for _, k := range kinds() {
		all[k.name], all[k.name+" plain"] = k.spec("scaling: auto"+k.fields), k.spec("preconditioner: pddy")
	}
	return all
}

func data(seed uint64) solvertest.Data {
	const n, d = 30, 9
	r := solvertest.NewRandom(seed)
	a, seen, often := r.Matrix(n, d, 0.6), r.Matrix(n, d, 0.7), make([]float64, n)
	seen.MulElem(seen, seen)
	for i := range often {
		often[i] = float64(i % 4)
	}
	kernel := mat.NewDense(3, 3, []float64{0, 0.1, 0, 0.1, 0.6, 0.2, 0, 0, 0})
	return solvertest.Data{"A": a, "S": a, "seen": seen, "k": kernel, "b": r.Response(a, 0.5), "label": r.Labels(a, 3), "often": often}
}

// optimum comes from PDDY, whose iterates another suite holds against a naive version.
func optimum(t *testing.T, name string, d solvertest.Data, penalty float64) float64 {
	s := solvertest.New(t, name+" plain", d)
	s.Set("penalty", penalty)
	s.Options.Tolerance = 1e-7
	return s.Converge(t).Objective
}

func TestEveryKindConvergesWithoutAllocatingAndResumes(t *testing.T) {
	for _, k := range kinds() {
		t.Run(k.name, func(t *testing.T) {
			fresh := func() *solvertest.Solver { return solvertest.New(t, k.name, data(1)) }
			s := fresh()
			solvertest.Promised(t, s.Solve(t), optimum(t, k.name, data(1), 0.05), 1e-6)

			if err := s.Update(data(2)); err != nil {
				t.Fatal(err)
			}
			s.Set("penalty", 0.02)
			solvertest.Promised(t, s.Solve(t), optimum(t, k.name, data(2), 0.02), 1e-6)
			s.NoAllocations(t)
			solvertest.Resumes(t, fresh)
		})
	}
}

func TestSparsityPenaltiesLeaveExactZeros(t *testing.T) {
	for _, name := range []string{"groups", "overlap", "columns", "lsvrg"} {
		s := solvertest.New(t, name, data(1))
		s.Set("penalty", 100)
		if x := s.Converge(t).X; floats.Norm(x, 1) != 0 {
			t.Errorf("%s: x = %v", name, x)
		}
	}
}

// Without a penalty, scaling and shifting the columns changes x but not the optimum.
func TestScalesAndMeansOfColumnsCostLittle(t *testing.T) {
	for _, name := range []string{"columns", "saga", "lsvrg"} {
		d := data(1)
		s := solvertest.New(t, name, d)
		s.Set("penalty", 0)
		easy := s.Converge(t)
		a := d["A"].(*mat.Dense)
		a.Apply(func(_, j int, v float64) float64 { return (v + 50) * math.Pow(10, float64(j%7-3)) }, a)
		s = solvertest.New(t, name, d)
		s.Set("penalty", 0)
		hard := s.Solve(t)
		if solvertest.Promised(t, hard, easy.Objective, 1e-6); hard.Passes > 4*easy.Passes {
			t.Errorf("%s: %g passes, but %g on the plain columns", name, hard.Passes, easy.Passes)
		}
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	counts := kind{variable: vector, smooth: "{type: poisson, operator: A, target: often}"}
	for fields, want := range map[string]string{
		"step: 0.1": "sets the step itself", "dual_step: 1": "sets the dual steps itself", "relaxation: 1.5": "no relaxation",
		"preconditioner: pd3o": "condat_vu", "estimator: saga": "no Lipschitz constant", "estimator: sgd": "full, saga and lsvrg", "batch: 4": "takes no batch",
	} {
		s, err := gen.Parse("counts.yaml", []byte(counts.spec("scaling: auto, "+fields)))
		if err == nil {
			_, err = gen.Generate(s, gen.Options{Package: "counts"})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", fields, err, want)
		}
	}
}
