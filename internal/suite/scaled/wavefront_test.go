package scaled

import (
	"slices"
	"testing"

	"github.com/proxgen/proxgen/internal/solvertest"
)

// Solve takes several iterations through memory at once, and Step only one.
func TestSolveGivesTheBitsOfSingleSteps(t *testing.T) {
	for _, shape := range [][2]int{{3, 5}, {301, 203}, {9, 7001}} {
		for _, threads := range []int{1, 3} {
			data := solvertest.Data{"y": solvertest.NewRandom(1).Matrix(shape[0], shape[1], 1)}
			solved, stepped := solvertest.New(t, "benchmark", data), solvertest.New(t, "benchmark", data)
			if !solved.Generated().Elem().FieldByName("wavefront").IsValid() {
				t.Fatal("the solver has no wavefront")
			}
			solved.Options.Threads, stepped.Options.Threads = threads, threads
			solved.Options.MaxPasses, solved.Options.Tolerance = 90, 1e-12
			for range solved.Solve(t).Iterations {
				if err := stepped.Step(); err != nil {
					t.Fatal(err)
				}
			}
			got, _ := solved.Point()
			if want, _ := stepped.Point(); !slices.Equal(got, want) {
				t.Errorf("%v on %d threads: the iterates differ", shape, threads)
			}
		}
	}
}
