package auto

import (
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

func TestTheChoiceFollowsStructureAndSizesAndSaysSo(t *testing.T) {
	for _, c := range []struct {
		family         string
		n, d           int
		method, reason string
	}{
		{"lasso", 0, 0, "coordinate", "sizes are not known"},
		{"fused lasso", 60, 2000, "interior_point", "2000 unknowns, and the matrix data has 60 rows"},
		{"fused lasso", 50000, 1000000, "newton", "1000000 unknowns"},
		{"svm", 60000, 784, "interior_point", "flops"},
		{"svm", 100000, 1000000, "dual_coordinate", "100000 rows"},
		{"svm", 0, 0, "conic, or else admm", "safe at any size"},
		{"overlapping groups", 100000, 50000, "vrtos", "too large to factorise"},
		{"trend filter", 0, 0, "interior_point", "near neighbours"},
		{"steps", 0, 0, "fista", "one prox"},
		{"denoising", 0, 0, "scaled splitting", "at any size"},
	} {
		var o gen.Options
		if c.d > 0 {
			o.Sizes = map[string]int{"n": c.n, "d": c.d}
		}
		text, err := gen.Explain(parse(families()[c.family].Spec()), o)
		if err != nil || !strings.Contains(text, "Method: "+c.method) || !strings.Contains(text, c.reason) {
			t.Errorf("%+v: %v\n%s", c, err, text)
		}
	}
}

func TestATransformTooLargeToWriteOutIsNotFactorised(t *testing.T) {
	s := parse(`
data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}}
variable: {shape: [d]}
objective: {prox: [{type: l1, operator: {type: dct}}, {type: equal, operator: A, value: b}]}
`)
	for d, want := range map[int]spec.Algorithm{500: spec.InteriorPoint, 3500: spec.ADMM} {
		if got := gen.Candidates(s, gen.Options{Sizes: map[string]int{"n": 100, "d": d}})[0]; got.Algorithm != want {
			t.Errorf("%d columns get %v, want %v", d, got, want)
		}
	}
}

func TestALargeGraphIsNotFactorised(t *testing.T) {
	s := parse(`
data: {y: {type: vector, shape: [n]}, g: {type: graph, shape: [m]}}
variable: {shape: [n]}
objective: {smooth: [{type: least_squares, target: y}], prox: [{type: l1, operator: {type: incidence, graph: g}}]}
`)
	for n, want := range map[int]spec.Algorithm{2000: spec.InteriorPoint, 200_000: spec.DavisYin} {
		if got := gen.Candidates(s, gen.Options{Sizes: map[string]int{"n": n, "m": 4 * n}})[0]; got.Algorithm != want {
			t.Errorf("%d nodes get %v, want %v", n, got, want)
		}
	}
}

// Matrices of order d would take terabytes.
func TestWithoutSizesAMillionColumnsFit(t *testing.T) {
	const n = 1_000_000
	a := &matrix.Sparse[float64]{Rows: n, Cols: n, RowStart: []int{0}}
	r := solvertest.NewRandom(1)
	b := make([]float64, n)
	for i := range b {
		b[i] = float64(i % 2)
		a.Col, a.Val, a.RowStart = append(a.Col, int32(r.IntN(n))), append(a.Val, 1), append(a.RowStart, i+1)
	}
	for _, name := range []string{"elastic net", "sparse logistic", "svm"} {
		key, _ := variant(name, nil)
		if err := solvertest.New(t, key, solvertest.Data{"A": a, "b": b, "offset": b}).Step(); err != nil {
			t.Errorf("%s: %v", key, err)
		}
	}
}
