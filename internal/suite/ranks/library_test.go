//go:build mpi

// Package ranks tests distributed solvers under mpirun, on shared memory and loopback.
package ranks

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/mpi"
)

const logistic = `name: Logistic
data: {A: {type: sparse, shape: [n, d]}, b: {type: vector, shape: [n]}}
params: {l2: 0.01}
variable: {shape: [d], intercept: true}
objective:
  smooth: [{type: logistic, operator: A, target: b}, {type: squared_l2, weight: l2}]
  prox: [{type: l1, weight: 0.002}]
`

var methods = []string{"algorithm: destroy, estimator: saga, batch: 32", "algorithm: fista, nodes: 2", "algorithm: dys, estimator: diana"}

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{"alone": logistic + "method: newton\n"}
		for _, method := range methods {
			specs[method] = logistic + "method: {" + method + "}\n"
		}
		return specs
	})
}

// mpirun returns the command that runs four ranks.
func mpirun(t *testing.T, program ...string) *exec.Cmd {
	args := []string{"--oversubscribe", "--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "oob_tcp_if_include", "lo", "-n", "4"}
	if os.Geteuid() == 0 {
		args = append(args, "--allow-run-as-root")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "mpirun", append(args, program...)...)
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(os.Interrupt) }, 10*time.Second // so that it ends its ranks
	return cmd
}

func allocated() int {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.TotalAlloc)
}

// TestFourRanks runs itself under mpirun.
func TestFourRanks(t *testing.T) {
	if os.Getenv("OMPI_COMM_WORLD_RANK") == "" {
		output, err := mpirun(t, os.Args[0], "-test.run", "^TestFourRanks$", "-test.v").CombinedOutput()
		if t.Logf("%s", output); err != nil {
			t.Fatal(err)
		}
		return
	}
	world, err := mpi.Init()
	if err != nil {
		t.Fatal(err)
	}
	defer func() {
		if t.Failed() {
			world.Abort(1)
		}
		world.Finalize()
	}()
	rank, cuts := world.Rank(), []int{0, 1000, 3000, 8000, 24000}
	gathered := world.Gather([]byte("ranks"[:rank]))
	if got := fmt.Sprintf("%s", gathered); got != "[ r ra ran]" {
		t.Fatalf("gathered %s", got)
	}

	r := solvertest.NewRandom(1)
	a := r.Matrix(cuts[4], 12, 0.5)
	data := solvertest.Data{"A": a, "b": r.Labels(a, 2)}
	alone := solvertest.New(t, "alone", data)
	alone.Options.Tolerance = 1e-10
	optimum := alone.Converge(t).Objective
	share := data.Rows(cuts[rank], cuts[rank+1], "A", "b")
	share["A"] = solvertest.Sparse[float64](share["A"].(*mat.Dense))
	for _, method := range methods {
		before := allocated()
		s, err := solvertest.TryNewNode(method, share, world)
		if err != nil {
			t.Fatal(err)
		}
		s.Options.Threads = 1
		result := s.Converge(t)
		bytes, rows := allocated()-before, cuts[rank+1]-cuts[rank]
		solvertest.Promised(t, result, optimum, 1e-6)
		t.Logf("rank %d, %s: %d bytes for %d rows", rank, result.Method, bytes, rows)
		if bytes < 16*rows || bytes > 100*rows+32<<10 {
			t.Errorf("rank %d took %d bytes for %d rows", rank, bytes, rows)
		}
		greatest := slices.Clone(result.X)
		if world.Max(greatest); !slices.Equal(greatest, result.X) {
			t.Errorf("rank %d has its own x", rank)
		}
		s.NoAllocations(t)
	}
}
