package command

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Each column has one entry, so x_j = a_j b_j / (a_j² + 1) and the optimum is the sum of b_j² / (a_j² + 1) / 2.
func TestSolveGoesOnWhenSamplingFailsOnUnscaledColumns(t *testing.T) {
	const text = `
data: {A: {type: sparse, shape: [n, d]}, b: {type: vector, shape: [n]}}
params: {tie: 0}
variable: {shape: [d]}
objective:
  smooth: [{type: least_squares, operator: A, target: b, reduce: sum}, {type: squared_l2}]
  prox: [{type: group_l2, groups: {size: 4, overlap: 1}, weight: tie}]
`
	dir, r, optimum := t.TempDir(), rand.New(rand.NewPCG(1, 1)), 0.0
	var rows bytes.Buffer
	for j := range 7000 { // too many for the cones to be tried first
		a, b := math.Pow(10, 3*r.Float64()), r.NormFloat64()
		optimum += b * b / (a*a + 1) / 2
		fmt.Fprintf(&rows, "%v %d:%v\n", b, j+1, a)
	}
	write := func(name string, content []byte) string {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o644); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	t.Setenv("PROXGEN_CACHE", t.TempDir())
	problem := Problem{Spec: write("spec.yaml", []byte(text)), Data: []string{"A,b=" + write("rows.svm", rows.Bytes())}}
	for _, c := range []struct {
		maxPasses      float64
		status, method string
	}{{0, "converged", "scaled"}, {20, "max_passes", "vrtos"}} {
		var out, notes bytes.Buffer
		solve := Solve{Problem: problem, Output: Output{JSON: true}}
		solve.Limits.MaxPasses = c.maxPasses
		err := solve.Run(t.Context(), &Console{Out: &out, Err: &notes})
		var got struct {
			Status, Method    string
			Objective, Passes float64
		}
		if json.Unmarshal(out.Bytes(), &got) != nil || got.Status != c.status || !strings.HasPrefix(got.Method, c.method) {
			t.Fatalf("%+v: %v\n%s%s", c, err, &out, &notes)
		}
		if err == nil && (!(math.Abs(got.Objective/optimum-1) <= 1e-5) || got.Passes <= trialPasses || !strings.Contains(notes.String(), "trying")) {
			t.Errorf("%+v, but the optimum is %v\n%s", got, optimum, &notes)
		}
	}
}
