package vrtos

import (
	"fmt"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// wide returns rows that are long and unlike enough to share among threads, and some empty columns.
func wide() solvertest.Data {
	const rows, cols = 300, 4000
	r := solvertest.NewRandom(5)
	a := r.Matrix(rows, cols, 0.015)
	for j := 0; j < cols; j += 37 {
		a.SetCol(j, make([]float64, rows))
	}
	return solvertest.Data{"A": a, "b": r.Response(a, 0.1), "c": r.Vector(cols)}
}

func TestLockFreeThreadsReachTheOptimumOfOne(t *testing.T) {
	const tolerance = 1e-6
	for _, name := range lockFree {
		fresh := func(threads int) *solvertest.Solver {
			s := solvertest.New(t, name+"-free", wide())
			s.Set("l1", 0.004)
			s.Set("fuse", 0.002)
			s.Options.Tolerance, s.Options.MaxPasses, s.Options.Threads = tolerance, 5000, threads
			return s
		}
		want := fresh(1).Converge(t)
		for _, threads := range []int{2, 3} {
			t.Run(fmt.Sprint(name, "/", threads), func(t *testing.T) {
				s := fresh(threads)
				got := s.Converge(t)
				solvertest.Promised(t, got, want.Objective, tolerance)
				if got.Passes > 2*want.Passes {
					t.Errorf("%g passes, and %g on one thread", got.Passes, want.Passes)
				}
				if shards := s.Generated().Elem().FieldByName("shards").Elem().FieldByName("Count").Int(); shards != int64(threads) {
					t.Errorf("there were %d shards", shards)
				}
			})
		}
	}
}
