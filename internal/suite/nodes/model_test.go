package nodes

import (
	"math"
	"testing"

	"github.com/proxgen/proxgen/internal/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/network"
	"github.com/proxgen/proxgen/runtime/solver"
)

// TestCostModel holds the model of docs/distributed.md against runs, and with -v prints its table.
func TestCostModel(t *testing.T) {
	const rows, d, tolerance = 12800, 20, 1e-6
	data := noisy(1, rows, d)
	near := func(what string, nodes int, got int, model, low, high float64) {
		t.Logf("%2d nodes: %-24s %9d, model %9.0f", nodes, what, got, model)
		if ratio := float64(got) / model; ratio < low || ratio > high {
			t.Errorf("%d nodes: %s is %.2f times the model's", nodes, what, ratio)
		}
	}
	counting := func(checks *int) func(solver.Report) { return func(solver.Report) { *checks++ } }
	alone := 0
	for _, nodes := range []int{1, 2, 4, 8, 16, 32, 64} {
		checks := 0
		r, err := solveShares(t, variant("ridge", "algorithm: dys"), evenly(data, nodes, rows/nodes), func(rank int, s *solvertest.Solver) {
			_ = s.Step() // the set-up is no part of the model
			s.Options.MaxPasses = 1
			_, _ = s.TrySolve(t.Context())
			s.Reset()
			if s.Options.MaxPasses = 0; rank == 0 {
				s.Options.Progress = counting(&checks)
			}
		})
		if err != nil || r.Status != solver.Converged {
			t.Fatal(r.Report, err)
		}
		if nodes == 1 {
			alone = r.Iterations
			continue
		}
		near("data-parallel iterations", nodes, r.Iterations, float64(alone), 1, 1)
		near("data-parallel bytes", nodes, r.BytesSent, float64(8*d*nodes*(r.Iterations+checks)), 1, 1.05)

		for i, edges := range []matrix.Graph{network.Ring(nodes), network.Grid(nodes)} {
			name, count := []string{"ring", "grid"}[i], len(edges)
			if nodes == 2 { // a ring of two has one edge
				count = 1
			}
			s := solvertest.New(t, "graph", withGraph(data, edges))
			checks, s.Options.Progress = 0, counting(&checks)
			r := s.Converge(t)
			near(name+" iterations", nodes, r.Iterations, max(float64(alone), condition(edges, nodes)*math.Log(1/tolerance)), 0.6, 1.4)
			near(name+" bytes", nodes, r.BytesSent, float64(8*d*(2*count*r.Iterations+2*nodes*checks)), 1, 1.05)
		}
	}
}
