package nodes

import (
	"math"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/network"
	"github.com/proxgen/proxgen/runtime/solver"
)

func near(t *testing.T, what string, nodes, got int, model, low, high float64) {
	t.Helper()
	t.Logf("%2d nodes: %-24s %9d, model %9.0f", nodes, what, got, model)
	if ratio := float64(got) / model; ratio < low || ratio > high {
		t.Errorf("%d nodes: %s is %.2f times the model's", nodes, what, ratio)
	}
}

// afterSetUp returns a cold solve whose bytes leave out the set-up, which is no part of the model.
func afterSetUp(t *testing.T, name string, shares []solvertest.Data, l2 float64) (r solver.Result[float64], checks int) {
	r, err := solveShares(t, name, shares, func(rank int, s *solvertest.Solver) {
		s.Set("l2", l2)
		s.Options.MaxPasses = 1
		if _, err := s.TrySolve(t.Context()); err != nil {
			t.Error(err)
		}
		s.Reset()
		if s.Options.MaxPasses = 0; rank == 0 {
			s.Options.Progress = func(solver.Report) { checks++ }
		}
	})
	if err != nil || r.Status != solver.Converged {
		t.Fatal(r.Report, err)
	}
	return r, checks
}

// TestCostModel holds the model of docs/distributed.md against runs, and with -v prints its table.
func TestCostModel(t *testing.T) {
	const rows, d, tolerance = 12800, 20, 1e-6
	data := noisy(1, rows, d)
	alone := 0
	for _, nodes := range []int{1, 2, 4, 8, 16, 32, 64} {
		r, checks := afterSetUp(t, variant("ridge", "algorithm: dys"), evenly(data, nodes, rows/nodes), 0.05)
		if nodes == 1 {
			alone = r.Iterations
			continue
		}
		near(t, "data-parallel iterations", nodes, r.Iterations, float64(alone), 1, 1)
		near(t, "data-parallel bytes", nodes, r.BytesSent, float64(8*d*nodes*(r.Iterations+checks)), 1, 1.05)

		for i, edges := range []matrix.Graph{network.Ring(nodes), network.Grid(nodes)} {
			name, count := []string{"ring", "grid"}[i], len(edges)
			if nodes == 2 { // a ring of two has one edge
				count = 1
			}
			s := solvertest.New(t, "graph", withGraph(data, edges))
			checks, s.Options.Progress = 0, func(solver.Report) { checks++ }
			r := s.Converge(t)
			near(t, name+" iterations", nodes, r.Iterations, max(float64(alone), condition(edges, nodes)*math.Log(1/tolerance)), 0.6, 1.4)
			near(t, name+" bytes", nodes, r.BytesSent, float64(8*d*(2*count*r.Iterations+2*nodes*checks)), 1, 1.05)
		}
	}
}

func TestCostModelOfDiana(t *testing.T) {
	data := wide()
	full, _ := afterSetUp(t, variant("ridge", "algorithm: dys"), []solvertest.Data{data}, 0.003)
	for _, nodes := range []int{2, 4, 8, 16, 32, 64} {
		r, checks := afterSetUp(t, variant("ridge", "algorithm: dys, estimator: diana"), evenly(data, nodes, wideRows/nodes), 0.003)
		vectors := float64(r.Iterations)*math.Log2(float64(8*nodes))/53 + float64(checks)
		near(t, "diana iterations", nodes, r.Iterations, float64(full.Iterations), 0.9, 1.2)
		near(t, "diana bytes", nodes, r.BytesSent, float64(8*wideColumns*nodes)*vectors, 0.8, 1.3)
	}
}
