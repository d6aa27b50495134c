package vrtos

import (
	"math"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

// table returns data as it is found: columns in units from 0.01 to 10,000, of which a third
// lie far from 0, a third have a long tail, and a third are mostly 0.
func table(name string, seed uint64) solvertest.Data {
	const rows, cols = 300, 12
	data, r := sample(name, false), solvertest.NewRandom(seed)
	a := r.Matrix(rows, cols, 1)
	b := r.Response(a, 0.5)
	if models()[name].loss == "logistic" {
		b = r.Labels(a, 2)
	}
	far := 0.0
	if models()[name].variable != "" { // without an intercept, such columns are nearly parallel
		far = 100
	}
	for j := range cols {
		unit := math.Pow(10, 6*r.Float64()-2)
		for i := range rows {
			v := a.At(i, j)
			a.Set(i, j, unit*[...]float64{far + v, math.Exp(v) - 1, max(v-1, 0)}[j%3])
		}
	}
	data["A"], data["b"] = a, b
	return data
}

func TestScalingSolvesTablesAsTheyAreFound(t *testing.T) {
	for _, name := range []string{"lasso-dense", "fused", "windows-dense", "listed", "sparse-group", "single-swept"} {
		for seed := range uint64(3) {
			s := solvertest.New(t, name+"-scaled", table(name, seed))
			s.Options.MaxPasses = 1000
			if r := s.Solve(t); r.Status != solver.Converged {
				t.Errorf("%s, seed %d: %+v", name, seed, r.Report)
			}
		}
	}
}

func TestScalingLeavesTheOptimumOfUncentredData(t *testing.T) {
	data := sample("lasso", false)
	a := matrixOf(data)
	a.Apply(func(_, j int, v float64) float64 { return v + float64(j%2) }, a)
	_, want := solved(t, "lasso", data, 1e-12)
	_, got := solved(t, "lasso-dense-scaled", data, 1e-12)
	solvertest.Near(t, "x", got.X, want.X, 1e-4)
	solvertest.Near(t, "the intercept", got.Intercept, want.Intercept, 1e-4)
}
