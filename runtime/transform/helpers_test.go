package transform

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/isa"
	"github.com/proxgen/proxgen/runtime/num"
)

func normal(n int) []float64 {
	rng, v := rand.New(rand.NewPCG(1, uint64(n))), make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// matrixOf builds an operator's matrix from the definition of its entries.
func matrixOf(rows, cols int, entry func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return entry(i, j) }, m)
	return m
}

// position returns the index along each axis of element i.
func position(i int, shape []int) (at extent) {
	for axis := len(shape) - 1; axis >= 0; axis-- {
		at[axis], i = i%shape[axis], i/shape[axis]
	}
	return at
}

func indicator(b bool) float64 { return num.Select(b, 1.0, 0) }

// checkOperator holds a function against a matrix: at every level of vector
// instructions, in place, in float32, without allocating, and after a NaN.
func checkOperator[Op any](t *testing.T, name string, want mat.Matrix, op Op, double func([]float64, Op, []float64), single func([]float32, Op, []float32)) {
	t.Helper()
	rows, cols := want.Dims()
	x32, x := make([]float32, max(rows, cols)), make([]float64, cols)
	num.Convert(x32[:cols], normal(cols))
	num.Convert(x, x32)
	expected := mat.NewVecDense(rows, nil)
	expected.MulVec(want, mat.NewVecDense(cols, x))
	compare := func(how string, got []float64, tolerance float64) {
		t.Helper()
		if d := floats.Distance(got, expected.RawVector().Data, 2); !(d <= tolerance*(1+mat.Norm(expected, 2))) {
			t.Errorf("%s, %s: off by %g", name, how, d)
		}
	}

	got, shared := make([]float64, rows), make([]float64, len(x32))
	floats.AddConst(math.NaN(), shared)
	double(got, op, shared[:cols])
	for _, level := range isa.Supported() {
		restore := isa.Force(level)
		if allocs := testing.AllocsPerRun(3, func() { double(got, op, x) }); allocs != 0 {
			t.Errorf("%s: %g allocations", name, allocs)
		}
		restore()
		compare(level.String(), got, 1e-12)
	}
	copy(shared, x)
	double(shared[:rows], op, shared[:cols])
	compare("in place", shared[:rows], 1e-12)
	single(x32[:rows], op, x32[:cols])
	num.Convert(got, x32)
	compare("float32", got, 1e-7)
}

func checkNormBound(t *testing.T, name string, m mat.Matrix, bound, slack float64) {
	t.Helper()
	var svd mat.SVD
	svd.Factorize(m, mat.SVDNone)
	if norm := svd.Values(nil)[0]; !(norm*(1-1e-14) <= bound && bound <= slack*norm) {
		t.Errorf("%s: the bound is %v and the norm %v", name, bound, norm)
	}
}

func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}
