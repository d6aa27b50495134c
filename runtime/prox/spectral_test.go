package prox

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/num"
)

// spectra give the i-th of n singular values; none exceeds 1.
var spectra = []struct {
	name  string
	value func(i, n int) float64
}{
	{"even", func(i, n int) float64 { return float64(n-i) / float64(n) }},
	{"equal", func(_, _ int) float64 { return 1 }},
	{"rank two", func(i, _ int) float64 { return num.Select(i < 2, 1.0, 0) }},
	{"graded", func(i, n int) float64 { return math.Pow(1e-9, float64(i)/float64(n)) }},
	{"clusters", func(i, _ int) float64 { return 1/float64(1+i%3) - 3e-15*float64(i) }},
	{"at the Gram limit", func(i, n int) float64 { return num.Select(i == 0, 1, 3*gramReach*float64(i)/float64(n)) }},
	{"zero", func(_, _ int) float64 { return 0 }},
}

func orthogonal(rng *rand.Rand, n int) *mat.Dense {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(mat.NewDense(n, n, normal(rng, n*n)))
	qr.QTo(&q)
	return &q
}

// compose returns the matrix with singular vectors u and v and values f(i).
func compose(u, v *mat.Dense, f func(i int) float64) []float64 {
	m, n := u.RawMatrix().Rows, v.RawMatrix().Rows
	middle := mat.NewDense(m, n, nil)
	for i := range min(m, n) {
		middle.Set(i, i, f(i))
	}
	var a mat.Dense
	a.Product(u, middle, v.T())
	return a.RawMatrix().Data
}

func TestNuclear(t *testing.T) {
	rng := newRand()
	for _, shape := range [][2]int{{1, 1}, {1, 5}, {4, 1}, {2, 2}, {3, 7}, {20, 20}, {17, 40}, {96, 80}, {largeOrder, largeOrder + 7}} {
		w, n := NewSpectral(shape[0], shape[1]), min(shape[0], shape[1])
		u, v := orthogonal(rng, shape[0]), orthogonal(rng, shape[1])
		for k, s := range spectra {
			size := []float64{1, 1e170, 1e-170}[k%3]
			a, sum := compose(u, v, func(i int) float64 { return size * s.value(i, n) }), 0.0
			for i := range n {
				sum += size * s.value(i, n)
			}
			near(t, fmt.Sprint(shape, s.name, " value"), NuclearValue(a, w), sum, 1e-12*size)
			for _, step := range []float64{0, 1e-8, 1.01 * gramReach, 0.01, 0.5, 2} {
				want := compose(u, v, func(i int) float64 { return size * max(s.value(i, n)-step, 0) })
				got := slices.Clone(a)
				Nuclear(got, got, size*step, w)
				near(t, fmt.Sprint(shape, s.name, " at ", step), floats.Distance(got, want, 2), 0, num.Select(step == 2, 0, 1e-10*size))
			}
		}
	}
}

func TestPSD(t *testing.T) {
	rng := newRand()
	for _, n := range []int{1, 2, 3, 10, 45} {
		w, q := NewSpectral(n, n), orthogonal(rng, n)
		for _, s := range spectra {
			for _, shift := range []float64{-0.1, 0, 0.2, 0.4, 0.8, 1.1} {
				where, lowest := fmt.Sprint(n, s.name, shift), 0.0
				for i := range n {
					lowest = min(lowest, s.value(i, n)-shift)
				}
				got := compose(q, q, func(i int) float64 { return s.value(i, n) - shift })
				near(t, where+" violation", PSDViolation(got, w), -lowest, 1e-13)
				if n > 1 {
					got[1], got[n] = got[1]+3, got[n]-3
					near(t, where+" asymmetry", PSDViolation(got, w), 3, 1e-13)
				}
				PSD(got, got, w)
				want := compose(q, q, func(i int) float64 { return max(s.value(i, n)-shift, 0) })
				near(t, where, distance(got, want), 0, num.Select(shift > 1, 0, 1e-13))
				if z := mat.NewDense(n, n, got); !mat.Equal(z, z.T()) {
					t.Fatalf("%s: not symmetric", where)
				}
			}
		}
	}
}

// Sparse matrices of small integers have exactly repeated and zero eigenvalues, and
// split into blocks. Both ways to the vectors must give eigenvectors.
func TestEigenvectorsOfStructuredMatrices(t *testing.T) {
	rng := newRand()
	for trial := range 2000 {
		n := 1 + rng.IntN(14)
		a, e := mat.NewSymDense(n, nil), newEigen(n)
		for range 1 + rng.IntN(2*n) {
			a.SetSym(rng.IntN(n), rng.IntN(n), float64(2*rng.IntN(2)-1))
		}
		copy(e.a, mat.DenseCopyOf(a).RawMatrix().Data)
		e.findValues()
		if trial%4 == 0 {
			floats.AddConst(1e-9, e.values) // so that inverse iteration fails
		}
		lo := rng.IntN(n)
		rows, ok := e.findVectors(lo, n)
		if trial%4 == 0 {
			floats.AddConst(-1e-9, e.values)
		}
		z := mat.NewDense(n-lo, n, rows.Data)
		var got mat.Dense
		got.Product(z, a, z.T())
		if !ok || !mat.EqualApprox(&got, mat.NewDiagDense(n-lo, e.values[lo:]), 1e-13) {
			t.Fatalf("trial %d: z A z' is\n%v", trial, mat.Formatted(&got))
		}
	}
}

func TestSpectralStorageAndBadInput(t *testing.T) {
	const n = 140 // LAPACK would turn to blocks, which allocate
	w, rng := NewSpectral(n, n), newRand()
	for name, apply := range map[string]func(dst []float32, v []float64){
		"nuclear":      func(dst []float32, v []float64) { Nuclear(dst, v, 1, w) },
		"tiny nuclear": func(dst []float32, v []float64) { Nuclear(dst, v, 1e-9, w) },
		"value":        func(dst []float32, v []float64) { dst[0] = float32(NuclearValue(v, w)) },
		"psd":          func(dst []float32, v []float64) { PSD(dst, v, w) },
		"violation":    func(dst []float32, v []float64) { dst[0] = float32(PSDViolation(v, w)) },
	} {
		dst, v := make([]float32, n*n), normal(rng, n*n)
		clear(v[:n])
		if allocs := testing.AllocsPerRun(3, func() { apply(dst, v) }); allocs != 0 {
			t.Errorf("%s: %g allocations", name, allocs)
		}
		for _, bad := range []float64{math.NaN(), math.Inf(-1), math.MaxFloat64} {
			v[0] = bad
			if apply(dst, v); num.Finite(float64(dst[0])) && !num.Finite(bad) {
				t.Errorf("%s hides %g", name, bad)
			}
		}
	}
	single, small := []float32{3, 0, 0, -4}, NewSpectral(2, 2)
	Nuclear(single, single, 1, small)
	near(t, "float32 nuclear", NuclearValue(single, small), 5, 1e-6)
	PSD(single, single, small)
	near(t, "float32 psd", NuclearValue(single, small), 2, 1e-6)
}

func BenchmarkNuclear(b *testing.B) {
	const rows, cols = 96, 80
	v, z, w := normal(newRand(), rows*cols), make([]float64, rows*cols), NewSpectral(rows, cols)
	var svd mat.SVD
	svd.Factorize(mat.NewDense(rows, cols, v), mat.SVDNone)
	for _, rank := range []int{5, 20, 79} {
		t := svd.Values(nil)[rank] + 1e-6
		b.Run(fmt.Sprint("rank ", rank), func(b *testing.B) {
			for b.Loop() {
				Nuclear(z, v, t, w)
			}
		})
	}
	b.Run("value", func(b *testing.B) {
		for b.Loop() {
			NuclearValue(v, w)
		}
	})
	b.Run("gonum SVD", func(b *testing.B) {
		for b.Loop() {
			svd.Factorize(mat.NewDense(rows, cols, v), mat.SVDThin)
		}
	})
}
