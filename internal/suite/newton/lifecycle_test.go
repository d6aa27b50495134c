package newton

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func TestSolversResumeUpdateAndDoNotAllocate(t *testing.T) {
	for _, v := range variants {
		for _, shape := range []shape{
			{name: "tall", n: 300, d: 24, density: 1, least: 0.1, most: 10, level: 0.01, scale: 1},
			{name: "wide", n: 30, d: 450 / v.width(), density: 0.5, least: 0.1, most: 10, level: 0.2, scale: 1},
		} {
			t.Run(v.String()+"/"+shape.name, func(t *testing.T) {
				p := plant(v, shape, 1)
				before := mat.DenseCopyOf(p.a)
				s := p.tune(solvertest.New(t, v.String(), p.data()))
				s.Options.Threads = 1
				first := p.reaches(t, s)
				if again := s.Converge(t); again.Iterations != 0 {
					t.Errorf("a start at the solution took %d iterations", again.Iterations)
				}
				s.NoAllocations(t)
				if s.Reset(); !slices.Equal(s.Solve(t).X, first.X) {
					t.Error("the solve after Reset differs from the first")
				}
				if !mat.Equal(before, p.a) {
					t.Error("the data was written")
				}

				shape.least, shape.most, shape.level = 10, 1000, 0.1
				other := plant(v, shape, 2)
				if err := s.Update(other.data()); err != nil {
					t.Fatal(err)
				}
				other.reaches(t, other.tune(s))

				solvertest.Resumes(t, func() *solvertest.Solver {
					s := p.tune(solvertest.New(t, v.String(), p.data()))
					s.Options.Tolerance, s.Options.MaxPasses = 1e-17, 300+2*first.Passes // there are further checks, since none can pass
					return s
				})
			})
		}
	}
}

func TestUnreachableToleranceStalls(t *testing.T) {
	for _, v := range variants {
		p := plant(v, shape{n: 60, d: 12, density: 1, least: 1, most: 1, level: 0.1, scale: 1}, 1)
		s := p.tune(solvertest.New(t, v.String(), p.data()))
		s.Options.Tolerance = 1e-17
		if r := s.Solve(t); r.Status != solver.Stalled || r.Iterations > 200 {
			t.Errorf("%v: %v after %d iterations", v, r.Status, r.Iterations)
		}
	}
}

// Each of these sizes takes a way that small data never does.
func TestLargeSizesChooseOtherForms(t *testing.T) {
	for _, c := range []struct {
		why     string
		variant int
		shape
	}{
		{"a refined sample", 0, shape{n: 30000, d: 520, density: 1, least: 1e-3, most: 1e3, mean: 10, level: 1e-4, degenerate: true}},
		{"dense columns", 3, shape{n: 60, d: 3000, density: 1, least: 0.1, most: 10, mean: 10, level: 0.01}},
		{"sparse columns", 1, shape{n: 1800, d: 2400, density: 0.01, least: 0.1, most: 10, shared: 3, level: 1e-3}},
		{"sparse columns of groups", 12, shape{n: 1800, d: 2400, density: 0.01, least: 0.1, most: 10, level: 1e-2}},
		{"sketches", 15, shape{n: 12000, d: 100, density: 1, least: 1e-3, most: 1e3, level: 1e-3}},
		{"a diagonal preconditioner", 14, shape{n: 2400, d: 2100, density: 0.01, least: 1e-3, most: 1e3, level: 1e-2}},
		{"no Hessian", 19, shape{n: 300, d: 800, density: 0.05, least: 1e-3, most: 1e3, level: 0.05}},
		{"no Hessian, for a joint prox", 7, shape{n: 120, d: 2100, density: 1, least: 1, most: 1, mean: 10, level: 0.3}},
	} {
		t.Run(c.why, func(t *testing.T) {
			c.scale = 1
			p := plant(variants[c.variant], c.shape, 1)
			r := p.reaches(t, p.tune(solvertest.New(t, p.String(), p.data())))
			t.Logf("%d iterations, %.0f passes", r.Iterations, r.Passes)
		})
	}
}
