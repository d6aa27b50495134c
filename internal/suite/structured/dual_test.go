package structured

import (
	"fmt"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

var dualProblems = map[string]struct{ form, objective string }{
	"hinge": {"sparse", `
  smooth: [{type: squared_l2, weight: ridge}]
  prox: [{type: hinge, operator: A, target: labels, weights: w}]`},
	"tube": {"dense", `
  smooth: [{type: squared_l2, weight: ridge, weights: v}]
  prox: [{type: epsilon_insensitive, operator: A, target: b, epsilon: 0.3}, {type: l1, weight: 0.02}]`},
	"huber": {"sparse", `
  smooth: [{type: huber, operator: A, target: b, delta: 0.5}]
  prox: [{type: squared_l2, weight: ridge}, {type: nonnegative}]`},
}

func dualSpecs() solvertest.Specs {
	all := solvertest.Specs{}
	for name, p := range dualProblems {
		for _, algorithm := range []string{"dual_coordinate", "interior_point"} {
			all[name+"_"+algorithm] = fmt.Sprintf(`
data:
  A: {type: %s, shape: [n, d]}
  %s
params: {ridge: 0.01}
variable: {shape: [d], intercept: true}
objective: %s
method: {algorithm: %s}
`, p.form, map[string]string{
				"hinge": "labels: {type: vector, shape: [n]}\n  w: {type: vector, shape: [n]}",
				"tube":  "b: {type: vector, shape: [n]}\n  v: {type: vector, shape: [d]}",
				"huber": "b: {type: vector, shape: [n]}",
			}[name], p.objective, algorithm)
		}
	}
	return all
}

func dualData(n, d int, density float64) solvertest.Data {
	r := solvertest.NewRandom(uint64(n))
	a := r.Matrix(n, d, density)
	a.SetRow(1, a.RawRowView(0))
	a.SetRow(2, make([]float64, d))
	b := r.Response(a, 1)
	for i := range b {
		b[i] += 5
	}
	return solvertest.Data{"A": a, "labels": r.Labels(a, 1), "b": b, "w": weights(r, n, 7), "v": weights(r, d, 9)}
}

func TestDualAscentAgreesWithInteriorPoints(t *testing.T) {
	for name := range dualProblems {
		for _, data := range []solvertest.Data{dualData(300, 12, 0.6), dualData(60, 150, 0.1), dualData(8400, 10, 0.2)} {
			s, peer := solvertest.New(t, name+"_dual_coordinate", data), solvertest.New(t, name+"_interior_point", data)
			s.Options.MaxPasses = 2e4
			for _, ridge := range []float64{0.01, 10, 0.001} {
				t.Run(fmt.Sprint(name, ridge), func(t *testing.T) {
					s.Set("ridge", ridge)
					peer.Set("ridge", ridge)
					solvertest.Promised(t, s.Solve(t), peer.Converge(t).Objective, s.Options.Tolerance)
				})
			}
		}
		keepsPromises(t, name+"_dual_coordinate", dualData(300, 12, 0.6))
	}
}

func TestDualAscentSurvivesARidgeOfZero(t *testing.T) {
	data := dualData(300, 12, 0.6)
	s, peer := solvertest.New(t, "hinge_dual_coordinate", data), solvertest.New(t, "hinge_interior_point", data)
	s.Set("ridge", 0)
	peer.Set("ridge", 0)
	solvertest.Promised(t, s.Solve(t), peer.Converge(t).Objective, s.Options.Tolerance)
}

func TestDualAscentIsNotHeldUpByNearlyParallelRows(t *testing.T) {
	const rows, pairs = 600, 12
	r := solvertest.NewRandom(1)
	a := r.Matrix(rows, 3000, 0.01)
	labels := r.Labels(a, 1)
	passes := func() float64 {
		data := solvertest.Data{"A": a, "labels": labels, "w": slices.Repeat([]float64{1}, rows)}
		s, peer := solvertest.New(t, "hinge_dual_coordinate", data), solvertest.New(t, "hinge_interior_point", data)
		result := s.Solve(t)
		solvertest.Promised(t, result, peer.Converge(t).Objective, s.Options.Tolerance)
		return result.Passes
	}
	apart := passes()
	for i := range pairs {
		a.SetRow(pairs+i, a.RawRowView(i))
		a.Set(pairs+i, i, a.At(i, i)+0.1*float64(1+i))
		labels[pairs+i] = labels[i]
	}
	if paired := passes(); paired > 1.5*apart {
		t.Errorf("%.0f passes with %d such pairs, and %.0f without", paired, pairs, apart)
	}
}
