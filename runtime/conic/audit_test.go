package conic_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/solver"
)

// solveBy solves p through presolve, or by a Solver, which has none.
func solveBy(t testing.TB, presolve bool, p *conic.Program, o conic.Options) conic.Result {
	t.Helper()
	solve := func() (conic.Result, error) {
		if presolve {
			return conic.Solve(t.Context(), p, o)
		}
		s, err := conic.New(p)
		if err != nil {
			return conic.Result{}, err
		}
		s.Options = o
		return s.Solve(t.Context())
	}
	r, err := solve()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func claims(s solver.Status) bool {
	return s == solver.Converged || s == solver.Infeasible || s == solver.Unbounded
}

// TestPlanted verifies every claim about programs whose answers are known, and
// allows one in a hundred to end without a claim. PROXGEN_AUDIT sets the number of
// programs of each family and status.
func TestPlanted(t *testing.T) {
	count := 40
	if n, err := strconv.Atoi(os.Getenv("PROXGEN_AUDIT")); err == nil {
		count = n
	}
	all := []conic.Kind{conic.Zero, conic.Nonnegative, conic.SecondOrder, conic.Exponential, conic.Power, conic.Semidefinite}
	for name, kinds := range map[string][]conic.Kind{
		"linear": nil, "second_order": all[2:3], "exponential": all[3:4], "power": all[4:5], "semidefinite": all[5:], "mixed": all,
	} {
		for _, status := range []solver.Status{solver.Converged, solver.Infeasible, solver.Unbounded} {
			t.Run(fmt.Sprint(name, "/", status), func(t *testing.T) {
				var open []int
				iterations := 0
				for seed := range count {
					rng := rand.New(rand.NewPCG(uint64(seed), uint64(status)))
					d := plant(rng, kinds, seed&1 == 1, status)
					switch seed >> 2 & 3 {
					case 1:
						d.rescale(rng, 3, 3, 3)
					case 2:
						d.rescale(rng, 0, 0, 12)
					case 3:
						if status != solver.Unbounded {
							d.fence([]float64{1e6, 1e12, 1e20, 1e30}[rng.IntN(4)])
						}
					}
					const tolerance = 1e-6
					r := solveBy(t, seed&2 == 2, d.program(), conic.Options{Tolerance: tolerance})
					if iterations += r.Iterations; !claims(r.Status) {
						open = append(open, seed)
					} else if err := d.verify(r, tolerance); err != nil {
						t.Errorf("seed %d: %v", seed, err)
					}
				}
				t.Logf("%.1f iterations each; %d of %d without a claim: %v", float64(iterations)/float64(count), len(open), count, open[:min(len(open), 12)])
				if 100*len(open) > count {
					t.Error("too many ended without a claim")
				}
			})
		}
	}
}
