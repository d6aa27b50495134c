// Package structured tests the methods that auto chooses by a problem's structure.
package structured

import (
	"maps"
	"math"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		all := dualSpecs()
		for _, more := range []solvertest.Specs{spectralSpecs, signalSpecs, setSpecs} {
			maps.Copy(all, more)
		}
		return all
	})
}

// proven solves, and fails the test unless the given method proves that it is within the tolerance.
func proven(t *testing.T, s *solvertest.Solver, method string) solver.Result[float64] {
	t.Helper()
	r := s.Converge(t)
	if r.Method != method || !(r.Gap <= s.Options.Tolerance*math.Abs(r.Objective)) {
		t.Errorf("%s left the gap %g at the objective %g, want a proof by %s", r.Method, r.Gap, r.Objective, method)
	}
	return r
}

// keepsPromises holds a solver to what every method owes: no allocations, and exact checkpoints.
func keepsPromises(t *testing.T, name string, data solvertest.Data) {
	t.Helper()
	solvertest.New(t, name, data).NoAllocations(t)
	solvertest.Resumes(t, func() *solvertest.Solver {
		s := solvertest.New(t, name, data)
		s.Options.Tolerance, s.Options.MaxPasses = 1e-17, 3000 // out of reach, so that there is a second check
		return s
	})
}

// weights returns n positive numbers, of which every so many is 0 instead.
func weights(r solvertest.Random, n, zeroEvery int) []float64 {
	w := r.Vector(n)
	for i := range w {
		if w[i] = math.Exp(w[i]); i%zeroEvery == zeroEvery-1 {
			w[i] = 0
		}
	}
	return w
}
