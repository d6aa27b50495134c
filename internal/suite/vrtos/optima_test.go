package vrtos

import (
	"fmt"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func solved(t *testing.T, name string, data solvertest.Data, tolerance float64) (*solvertest.Solver, solver.Result[float64]) {
	t.Helper()
	s := solvertest.New(t, name, data)
	s.Options.Tolerance, s.Options.MaxPasses = tolerance, 1e5
	return s, s.Converge(t)
}

func TestOptimaMatchFullGradientSplitting(t *testing.T) {
	references := map[string]string{"windows-lsvrg": "windows", "windows-dense": "windows"}
	for _, name := range referenced {
		references[name] = name
	}
	for _, name := range swept {
		references[name+"-swept"] = references[name]
	}
	for _, name := range scaled {
		if reference, ok := references[name]; ok {
			references[name+"-scaled"] = reference
		}
	}
	for name, reference := range references {
		for _, gaps := range []bool{false, true} {
			t.Run(fmt.Sprint(name, "/gaps=", gaps), func(t *testing.T) {
				tolerance, distance := 1e-9, 1e-3
				if reference == "single" {
					tolerance, distance = 1e-5, 2e-2
				}
				data := sample(name, gaps)
				_, want := solved(t, reference+"-reference", data, 1e-10)
				_, got := solved(t, name, data, tolerance)
				solvertest.Promised(t, got, want.Objective, tolerance)
				solvertest.Near(t, "x", got.X, want.X, distance)
			})
		}
	}
}

func TestNothingAllocatesAndEverySolveResumes(t *testing.T) {
	for name := range models() {
		t.Run(name, func(t *testing.T) {
			fresh := func() *solvertest.Solver { return solvertest.New(t, name, sample(name, name != "image")) }
			fresh().NoAllocations(t)
			solvertest.Resumes(t, fresh)
		})
	}
}

func TestZerosAndBoundsAreExact(t *testing.T) {
	for _, name := range []string{"windows", "fused", "sparse-group", "windows-swept", "fused-swept", "sparse-group-swept"} {
		data := sample(name, true)
		_, want := solved(t, strings.TrimSuffix(name, "-swept")+"-reference", data, 1e-12)
		_, got := solved(t, name, data, 1e-8)
		zeros := 0
		for j, x := range got.X {
			if want.X[j] == 0 {
				zeros++
			}
			if want.X[j] == 0 && x != 0 || strings.HasPrefix(name, "fused") && max(x, -x) > 0.4 {
				t.Errorf("%s: x[%d] = %g, want %g", name, j, x, want.X[j])
			}
		}
		if zeros == 0 {
			t.Errorf("%s: the solution has no zeros to test", name)
		}
	}
}

func TestRefusalsNameTheCauseAndAnotherMethod(t *testing.T) {
	for want, m := range map[string]model{
		"memory of saga or lsvrg":     {prox: lasso, method: "estimator: full"},
		"no adaptive step":            {prox: lasso, method: "step: adaptive"},
		"does not fall into small":    {prox: "{type: l1, operator: A}"},
		"does not fall into blocks":   {prox: "{type: l2, operator: {type: diff}}"},
		"a step for each element":     {prox: lasso, method: "scaling: auto, step: 0.1"},
		"columns of sparse data":      {prox: lasso, form: "dense", method: "lock_free: true"},
		"choose how many rows":        {prox: lasso, method: "lock_free: true, batch: 4"},
		"ties all of x together":      {prox: "{type: simplex}", method: "lock_free: true"},
		"sums over the elements of x": {prox: lasso, smooth: "{type: squared_l2, operator: {type: diff}}"},
	} {
		s, err := gen.Parse("refused.yaml", []byte(m.spec("algorithm: vrtos, "+m.method)))
		if err == nil {
			_, err = gen.Generate(s, gen.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "} can") {
			t.Errorf("got %v, want %q and a method that can", err, want)
		}
	}
}
