package scaled

import (
	"slices"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// The fields of method blocks whose iterations have two sweeps, with and without reviews.
var wavefronts = []string{"scaling: auto", "preconditioner: condat_vu", "preconditioner: pddy", "preconditioner: pd3o"}

func denoisingWith(fields string) string {
	return strings.Replace(denoising, "scaling: auto", fields, 1)
}

// Solve takes several iterations through memory at once, and Step only one.
func TestSolveGivesTheBitsOfSingleSteps(t *testing.T) {
	for _, name := range wavefronts {
		for _, c := range []struct{ h, w, threads int }{{3, 5, 1}, {301, 203, 1}, {301, 203, 3}, {9, 7001, 2}} {
			data := solvertest.Data{"y": solvertest.NewRandom(1).Matrix(c.h, c.w, 1)}
			solved, stepped := solvertest.New(t, name, data), solvertest.New(t, name, data)
			if !solved.Generated().Elem().FieldByName("wavefront").IsValid() {
				t.Fatalf("%s: the solver has no wavefront", name)
			}
			solved.Options.Threads, stepped.Options.Threads = c.threads, c.threads
			solved.Options.MaxPasses, solved.Options.Tolerance = 90, 1e-12
			for range solved.Solve(t).Iterations {
				if err := stepped.Step(); err != nil {
					t.Fatal(err)
				}
			}
			got, _ := solved.Point()
			if want, _ := stepped.Point(); !slices.Equal(got, want) {
				t.Errorf("%s, %+v: the iterates differ", name, c)
			}
		}
	}
}
