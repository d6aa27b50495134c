// Package nodes tests distributed solvers on the goroutine transport.
package nodes

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/network"
	"github.com/proxgen/proxgen/runtime/solver"
)

type problem struct {
	text    string
	methods []string
}

const (
	dense    = "data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}"
	sparse   = "data: {A: {type: sparse, shape: [n, d]}, b: {type: vector, shape: [n]}"
	weighted = ", w: {type: vector, shape: [n]}"
	shifted  = "}\nparams: {l2: 0.05}\nvariable: {shape: [d], intercept: true}\n"
	plain    = "}\nparams: {l2: 0.05}\nvariable: {shape: [d]}\n"
	ridge    = "{type: squared_l2, weight: l2}"

	logistic = shifted + "objective: {smooth: [{type: logistic, operator: A, target: b}, " + ridge + "], prox: [{type: l1, weight: 0.03}]}\n"
	squares  = plain + "objective: {smooth: [{type: least_squares, operator: A, target: b}, " + ridge + "]}\n"
)

// Each method is also given nodes: 4.
var problems = map[string]problem{
	"logistic": {sparse + logistic, []string{
		"algorithm: destroy", "algorithm: destroy, estimator: saga, batch: 4, topology: grid",
		"algorithm: destroy, estimator: lsvrg, sampling: importance, topology: complete",
		"algorithm: fista, step: adaptive", "algorithm: dys, acceleration: lbfgs", "algorithm: dys, estimator: diana",
	}},
	"single": {"precision: float32\n" + dense + logistic, []string{"algorithm: destroy", "algorithm: fista"}},
	"fused": {dense + weighted + plain + `objective:
  smooth: [{type: least_squares, operator: A, target: b, weights: w}]
  prox: [{type: l1, operator: {type: diff}, weight: 0.1}, {type: nonnegative}]
`, []string{"algorithm: pddy", "algorithm: pd3o, estimator: diana", "algorithm: condat_vu", "algorithm: condat_vu_2", "algorithm: admm"}},
	"two-proxes": {dense + plain + `objective:
  smooth: [{type: huber, operator: A, target: b, delta: 1}]
  prox: [{type: l1, weight: 0.1}, {type: l2_ball}]
`, []string{"algorithm: none"}},
	"svm": {dense + shifted + "objective: {smooth: [" + ridge + "], prox: [{type: hinge, operator: A, target: b}]}\n", []string{"algorithm: auto"}},
	"multinomial": {dense + "}\nparams: {l2: 0.05}\nvariable: {shape: [d, 3], intercept: true}\n" +
		"objective: {smooth: [{type: multinomial, operator: A, target: b}, " + ridge + "]}\n",
		[]string{"algorithm: destroy, estimator: saga", "algorithm: dys, scaling: auto"}},
	"lasso": {sparse + shifted + "objective: {smooth: [{type: least_squares, operator: A, target: b, reduce: sum}], prox: [{type: l1, weight: 20}]}\n",
		[]string{"algorithm: coordinate"}},
	"ridge": {dense + squares, []string{"algorithm: newton", "algorithm: dys", "algorithm: dys, estimator: diana"}},
}

func variant(name, method string) string { return name + " " + method }

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{
			"graph": dense + ", G: {type: graph}" + squares + "method: {algorithm: destroy, topology: G}\n",
			"fixed": dense + squares + "method: {algorithm: destroy, nodes: 9, step: 0.1}\n",
			"infeasible": dense + plain + "objective: {smooth: [" + ridge + "], prox: [{type: equal, operator: A, value: b}]}\n" +
				"method: {algorithm: dys, scaling: auto, nodes: 4}\n",
		}
		for name, p := range problems {
			specs[name] = p.text + "method: {algorithm: dys, scaling: auto}\n"
			for _, method := range p.methods {
				specs[variant(name, method)] = p.text + "method: {" + method + ", nodes: 4}\n"
			}
		}
		return specs
	})
}

// The first shares hold one class each, and the first has no weight at all.
var cuts = []int{0, 5, 25, 100, 120}

// sample returns rows that are sorted by their target.
func sample(name string) solvertest.Data {
	const n, d = 120, 9
	r := solvertest.NewRandom(7)
	drawn := r.Matrix(n, d, 0.7)
	response, order := r.Response(drawn, 1), r.Perm(n)
	slices.SortFunc(order, func(i, j int) int { return int(1e9 * (response[i] - response[j])) })
	a, b, w := mat.NewDense(n, d, nil), make([]float64, n), make([]float64, n)
	for i, from := range order {
		a.SetRow(i, drawn.RawRowView(from))
		switch name {
		case "logistic", "single", "svm":
			b[i] = float64(3 + i/70)
		case "multinomial":
			b[i] = float64(10 * (i / 45))
		default:
			b[i] = response[from] + 0.5
		}
		if i >= cuts[1] {
			w[i] = 2 * r.Float64()
		}
	}
	return solvertest.Data{"A": a, "b": b, "w": w}
}

func cut(data solvertest.Data, cuts ...int) (shares []solvertest.Data) {
	for i := range len(cuts) - 1 {
		shares = append(shares, data.Rows(cuts[i], cuts[i+1], "A", "b", "w"))
	}
	return shares
}

// onEach runs body for each of so many nodes at once.
func onEach(nodes int, body func(rank int, transport network.Transport)) {
	var running sync.WaitGroup
	for rank, transport := range network.Goroutines(nodes) {
		running.Go(func() { body(rank, transport) })
	}
	running.Wait()
}

// solveShares solves with a node for each share, and fails unless all end alike.
func solveShares(t *testing.T, name string, shares []solvertest.Data, prepare func(rank int, s *solvertest.Solver)) (solver.Result[float64], error) {
	t.Helper()
	results, errs := make([]solver.Result[float64], len(shares)), make([]error, len(shares))
	onEach(len(shares), func(rank int, transport network.Transport) {
		var s *solvertest.Solver
		if s, errs[rank] = solvertest.TryNewNode(name, shares[rank], transport); errs[rank] == nil {
			prepare(rank, s)
			results[rank], errs[rank] = s.TrySolve(t.Context())
		}
	})
	for rank := range shares {
		results[rank].Elapsed = 0
		if got, want := fmt.Sprint(results[rank], errs[rank]), fmt.Sprint(results[0], errs[0]); got != want {
			t.Fatalf("rank %d ended with %s, but rank 0 with %s", rank, got, want)
		}
	}
	return results[0], errs[0]
}

func withGraph(data solvertest.Data, edges matrix.Graph) solvertest.Data {
	return solvertest.Data{"A": data["A"], "b": data["b"], "G": edges}
}
