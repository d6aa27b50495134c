package firstorder

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func lastStep(s *solvertest.Solver) float64 { return s.Generated().Elem().FieldByName("gamma").Float() }

// Pedregosa and Gidel's iteration, on the steps that the solver chose. Each must pass their test.
func TestAdaptiveSplittingMatchesNaive(t *testing.T) {
	data := newSample()
	data.a.Scale(2, data.a)
	s := data.solver(t, "dys-none", 1e-6)
	z, u, steps := make([]float64, 8), make([]float64, 8), []float64{}
	for k := range 40 {
		got, gamma := step(t, s), lastStep(s)
		value, g := data.smooth(z, 0.1)
		x := shrink(plus(z, -gamma, plus(g, 1, u)), gamma*0.05)
		solvertest.Near(t, fmt.Sprint("step ", k+1, ": x"), got, x, 1e-11)
		move := plus(x, -1, z)
		if reached, _ := data.smooth(x, 0.1); reached > value+floats.Dot(g, move)+floats.Dot(move, move)/(2*gamma)+1e-13 {
			t.Fatalf("step %d: %g does not give sufficient decrease", k+1, gamma)
		}
		z = clip(plus(x, gamma, u), 0.4)
		u, steps = plus(u, 1/gamma, plus(x, -1, z)), append(steps, gamma)
	}
	if steps[0] >= 1 || slices.Max(steps) <= steps[0] {
		t.Errorf("the step should fall from 1 and grow again, but was %v", steps)
	}
}

func TestAdaptivePDDYAgreesWithTheFixedStep(t *testing.T) {
	data := newSample()
	want := data.solver(t, "dys-fixed", 1e-12).Converge(t)
	solvertest.Near(t, "x", data.solver(t, "dys-pddy", 1e-12).Converge(t).X, want.X, 1e-6)
	solvertest.Promised(t, data.solver(t, "dys-float32", 1e-5).Solve(t), want.Objective, 1e-5)
	if r := data.solver(t, "dys-float32", 1e-15).Solve(t); r.Status != solver.Stalled || r.Passes > 5000 {
		t.Errorf("beyond the precision: %+v", r.Report)
	}
}

func TestAdaptiveStepStaysFiniteWithoutCurvature(t *testing.T) {
	data := newSample()
	solvertest.Promised(t, data.solver(t, "dys-linear", 1e-9).Solve(t), -floats.Norm(data.c, 2), 1e-9)
}

func counts(scale float64) *sample {
	data := newSample()
	for i, b := range data.b {
		data.b[i] = math.Round(scale * math.Exp(b/3))
	}
	return data
}

// With large counts the first trials overflow, which is to lie outside the domain.
func TestBacktrackingSolvesPoissonRegression(t *testing.T) {
	for _, name := range []string{"fista-poisson", "dys-poisson"} {
		for _, scale := range []float64{2, 1e5} {
			t.Run(fmt.Sprint(name, " ", scale), func(t *testing.T) {
				data := counts(scale)
				s := data.solver(t, name, 1e-11)
				s.Set("l1", 0.05*scale)
				r := s.Converge(t)
				slopes := times(data.a, r.X)
				for i, z := range slopes {
					slopes[i] = (math.Exp(z+r.Intercept[0]) - data.b[i]) / (30 * scale)
				}
				solvertest.Near(t, "a prox step from x", shrink(plus(r.X, -1, times(data.a.T(), slopes)), 0.05), r.X, 1e-4)
				solvertest.Near(t, "the intercept's slope", []float64{floats.Sum(slopes)}, []float64{0}, 1e-4)

				if err := s.Start(make([]float64, 8), 60); err != nil {
					t.Fatal(err)
				}
				solvertest.Promised(t, s.Solve(t), r.Objective, 1e-11) // the step must grow by e^60

				if err := s.Start(make([]float64, 8), 1e4); err != nil {
					t.Fatal(err)
				}
				if r := s.Solve(t); r.Status != solver.Stalled && r.Status != solver.Diverged {
					t.Errorf("from a start with no finite value: %+v", r.Report)
				}
			})
		}
	}
}

func TestNoSolverAllocatesAndAllResume(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(specs())) {
		t.Run(name, func(t *testing.T) {
			if _, needsOwnData := domainSpecs()[name]; needsOwnData {
				return
			}
			fresh := func() *solvertest.Solver {
				s := counts(2).solver(t, name, 1e-10)
				s.Options.MaxPasses = 300
				return s
			}
			if fresh().NoAllocations(t); name != "fista-distance" && name != "dys-linear" { // these end at the first check
				solvertest.Resumes(t, fresh)
			}
		})
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	const equal = "{type: equal, operator: L}"
	for _, c := range [][3]string{
		{l1OfL, "fista", "it takes one prox"},
		{l1, "fista, estimator: saga", "needs the full gradient"},
		{l1, "pd3o, step: adaptive", "none and pddy"},
		{l1, "dys, step: adaptive, estimator: saga", "needs the full gradient"},
		{l1, "dys, step: adaptive, relaxation: 1.5", "takes no relaxation"},
		{l1, "dys, estimator: sega, sampling: importance", "equal chances"},
		{equal + box, "licosgd", "of the type equal"},
		{"", "prilicosgd", "no linear constraint"},
		{equal, "prilicosgd, gram: true", "must be square"},
	} {
		if err := generate(spec(squares, c[0], c[1])); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s with %s: got %v, want %q", c[1], c[0], err, c[2])
		}
	}
}

func generate(text string) error {
	s, err := gen.Parse("refused.yaml", []byte(text))
	if err == nil {
		_, err = gen.Generate(s, gen.Options{Package: "refused"})
	}
	return err
}
