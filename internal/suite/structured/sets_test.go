package structured

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

var setSpecs = solvertest.Specs{
	"slope": `
data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}, w: {type: vector, shape: [d]}}
variable: {shape: [d], intercept: true}
objective:
  smooth: [{type: least_squares, operator: A, target: b}]
  prox: [{type: sorted_l1, weights: w}]
method: {algorithm: newton}
`,
	"multilabel": `
data: {A: {type: sparse, shape: [n, d]}, b: {type: dense, shape: [n, k]}}
params: {lam: 0.1}
variable: {shape: [d, k], intercept: true}
objective:
  smooth: [{type: logistic, operator: A, target: b, reduce: sum}]
  prox: [{type: group_l2, groups: {axis: 1}, weight: lam}]
`,
}

func TestAWideSortedL1FitReadsTheDataAFewTimes(t *testing.T) {
	const n, d = 60, 3000
	r := solvertest.NewRandom(5)
	a, w := r.Matrix(n, d, 1), make([]float64, d)
	for j := range w {
		w[j] = 12 - 4*math.Sqrt(float64(j)/d)
	}
	data := solvertest.Data{"A": a, "b": r.Response(a, 1), "w": w}
	if result := proven(t, solvertest.New(t, "slope", data), "newton"); result.Iterations > 12 || mat.Norm(mat.NewVecDense(d, result.X), 1) == 0 {
		t.Errorf("it took %d iterations, or found only zeros", result.Iterations)
	}
	keepsPromises(t, "slope", data)
}

func TestAPathOfAMatrixMatchesColdSolves(t *testing.T) {
	const n, d, k = 120, 300, 3
	r := solvertest.NewRandom(6)
	a, b := r.Matrix(n, d, 0.1), mat.NewDense(n, k, nil)
	for c := range k {
		b.SetCol(c, r.Labels(a, 1))
	}
	data := solvertest.Data{"A": a, "b": b}
	warm := solvertest.New(t, "multilabel", data)
	for lam := 8.0; lam > 0.05; lam /= 2 {
		cold := solvertest.New(t, "multilabel", data)
		warm.Set("lam", lam)
		cold.Set("lam", lam)
		solvertest.Promised(t, proven(t, warm, "newton"), proven(t, cold, "newton").Objective, cold.Options.Tolerance)
	}
	keepsPromises(t, "multilabel", data)
}
