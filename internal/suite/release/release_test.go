// Package release holds today's code to what the release generated and saved.
package release

import (
	"math"
	"os"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/suite/release/testdata/frozen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/checkpoint"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/solver"
)

// optima holds what the release reached for each spec, at a tolerance of 1e-11 (1e-6 in float32).
func optima() map[string]float64 {
	return map[string]float64{
		"admm": 1.2491924891633885, "auto": 0.3771701428233051, "curvature": 0.7311818037200282,
		"destroy": 0.4990483263157703, "fista": 0.49904833295725903, "hybrid": 0.7311818037198213,
		"interior": 0.4475862758378057, "licosgd": 0.7674712566794787, "saga": 1.141835710734474,
		"scaled": 1.3525236015057633, "vrtos": 1.0317301361773243,
	}
}

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{}
		for name := range optima() {
			specs[name] = string(read("specs/" + name + ".yaml"))
		}
		return specs
	})
}

func read(name string) []byte {
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		panic(err)
	}
	return content
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func samples(t *testing.T) solvertest.Data {
	table, err := dataio.ReadFile("testdata/samples.csv", dataio.Options{Target: "last"})
	check(t, err)
	return solvertest.Data{"A": *table.Array, "b": naive.Array{Shape: []int{len(table.Labels)}, Data: table.Labels}}
}

func register[D, S any](name string, constructor func(D) (*S, error)) string {
	solvertest.Register("frozen "+name, constructor, nil, map[string]string{"A": "A", "b": "B"})
	return name
}

// frozenSolvers registers the release's own solvers, each as "frozen NAME".
func frozenSolvers() []string {
	return []string{
		register("admm", frozen.NewAdmm), register("auto", frozen.NewAuto), register("curvature", frozen.NewCurvature),
		register("destroy", frozen.NewDestroy), register("interior", frozen.NewInterior),
		register("scaled", frozen.NewScaled), register("vrtos", frozen.NewVrtos),
	}
}

// reaches fails unless s converges to the optimum of the named spec, as the naive evaluator sees it too.
func reaches(t *testing.T, s *solvertest.Solver, name string) solver.Result[float64] {
	t.Helper()
	r := s.Solve(t)
	solvertest.Promised(t, r, optima()[name], s.Options.Tolerance)
	parsed, err := gen.Parse(name+".yaml", read("specs/"+name+".yaml"))
	check(t, err)
	model := naive.Model{Spec: parsed, Sizes: map[string]int{"n": 40, "d": 8}, Data: samples(t)}
	if objective, _ := model.Evaluate(r.X, r.Intercept); !(math.Abs(objective/r.Objective-1) <= 1e-6) {
		t.Fatalf("the result has the objective %v, but reports %v", objective, r.Objective)
	}
	return r
}

func TestTheReleasesCodeRunsOnThisRuntime(t *testing.T) {
	for _, name := range frozenSolvers() {
		t.Run(name, func(t *testing.T) {
			fresh := func() *solvertest.Solver {
				s := solvertest.New(t, "frozen "+name, samples(t))
				s.Options.Tolerance = 1e-9
				return s
			}
			s := fresh()
			reaches(t, s, name)
			check(t, s.Update(samples(t)))
			reaches(t, s, name)
			if name != "destroy" { // its nodes are goroutines
				s.NoAllocations(t)
			}
			if name != "auto" { // it is done at its first check
				solvertest.Resumes(t, fresh)
			}
		})
	}
}

type loader func([]byte, checkpoint.Solver, checkpoint.Identity) error

func loaded(t *testing.T, load loader, from, into string) *solvertest.Solver {
	t.Helper()
	saved := read("checkpoints/" + from + ".ckpt")
	id, err := checkpoint.IdentityOf(saved)
	check(t, err)
	s := solvertest.New(t, into, samples(t))
	check(t, load(saved, s.Generated().Interface().(checkpoint.Solver), id))
	return s
}

// resumes fails unless the solver stands where the release stopped, and gets to the optimum from there.
func resumes(t *testing.T, s *solvertest.Solver, from, problem string) {
	t.Helper()
	// The release had come this near, in so many passes. At x = 0 the objective is several times the optimum.
	const near, leastPasses = 0.05, 4
	s.Options.MaxPasses = 1
	if r := s.Solve(t); !(math.Abs(r.Objective/optima()[problem]-1) < near) || r.Passes < leastPasses {
		t.Fatalf("the solve did not go on from the checkpoint of %s: %+v", from, r.Report)
	}
	s.Options.MaxPasses = 1e5
	reaches(t, s, problem)
}

func TestTheReleasesCheckpointsResume(t *testing.T) {
	for how, load := range map[string]loader{"Load": checkpoint.Load, "LoadPoint": checkpoint.LoadPoint} {
		for name := range optima() {
			t.Run(how+"/"+name, func(t *testing.T) { resumes(t, loaded(t, load, name, name), name, name) })
		}
		for _, name := range frozenSolvers() {
			t.Run(how+"/frozen/"+name, func(t *testing.T) { resumes(t, loaded(t, load, name, "frozen "+name), name, name) })
		}
	}
}

// The two specs state one problem, so this is what happens when auto changes its mind.
func TestACheckpointResumesUnderAnotherMethod(t *testing.T) {
	frozenSolvers()
	for from, into := range map[string]string{"hybrid": "curvature", "curvature": "hybrid"} {
		resumes(t, loaded(t, checkpoint.Load, from, into), from, into)
	}
	resumes(t, loaded(t, checkpoint.Load, "hybrid", "frozen curvature"), "hybrid", "curvature")
}

func TestTheDualsResumeToo(t *testing.T) {
	s := solvertest.New(t, "saga", samples(t))
	s.Options.Tolerance = 1e-10
	reaches(t, s, "saga")
	saved, err := checkpoint.Append(nil, s, checkpoint.Identity{})
	check(t, err)
	s = solvertest.New(t, "saga", samples(t))
	check(t, checkpoint.LoadPoint(saved, s, checkpoint.Identity{}))
	if r := reaches(t, s, "saga"); r.Iterations != 0 {
		t.Errorf("a solution with its duals took %d iterations to confirm", r.Iterations)
	}
}

func TestAPointOfAnotherShapeIsRefused(t *testing.T) {
	for from, into := range map[string]string{"auto": "curvature", "curvature": "auto", "destroy": "auto"} {
		saved := read("checkpoints/" + from + ".ckpt")
		id, err := checkpoint.IdentityOf(saved)
		check(t, err)
		s := solvertest.New(t, into, samples(t))
		if checkpoint.Load(saved, s, id) == nil {
			t.Errorf("%s took the checkpoint of %s", into, from)
		}
		reaches(t, s, into)
	}
}
