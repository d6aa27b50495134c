package factor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestDense(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		pool := numtest.Pool(t, 2)
		shared := NewLDL(403, pool)
		for n := range 73 {
			if n > 70 {
				n = []int{403, 131}[n-71]
			}
			s, a, cholesky := newSystem(rng, n, band(n, n), 0), numtest.Dense[float64](t, rng, n, n), NewCholesky(n, pool)
			s.each(func(i, j int, v float64) { a.Row(i)[j] = v })
			for i := range n {
				a.Row(i)[i] -= 0.5
			}
			numtest.NoAllocations(t, func() {
				if cholesky.Load(a, n, 0.5); !cholesky.Factor() {
					t.Fatalf("order %d: not positive definite", n)
				}
			})
			s.check(t, rng, cholesky.Solve)

			s = newSystem(rng, n, band(n, n), 0.4)
			s.fill(shared.Matrix(n))
			if replaced, ok := shared.Factor(s.signs, Regularization{}); !ok || replaced != 0 {
				t.Fatalf("order %d: replaced %d, ok %v", n, replaced, ok)
			}
			s.check(t, rng, shared.Solve)
		}
	})
}

func TestBanded(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, w := range []int{0, 1, 2, 3, 9, 16, 33} {
			b := NewBanded(70, w)
			for n := range 71 {
				s := newSystem(rng, n, band(n, w), 0)
				numtest.NoAllocations(t, func() {
					values := b.Band(n)
					s.each(func(i, j int, v float64) { values[i*w+j] = v })
					if !b.Factor() {
						t.Fatalf("order %d, width %d: not positive definite", n, w)
					}
				})
				s.check(t, rng, b.Solve)
			}
		}
	})
}

func TestBadMatricesFail(t *testing.T) {
	const n = 60
	for _, bad := range []struct {
		i, j  int
		value float64
	}{{0, 0, 0}, {0, 0, 1e-320}, {59, 59, -1}, {3, 4, 100}, {7, 8, math.NaN()}, {20, 20, math.Inf(1)}, {58, 59, math.Inf(-1)}} {
		s := newSystem(numtest.Rand(), n, band(n, 1), 0)
		col, val := s.Row(bad.i)
		val[slices.Index(col, int32(bad.j))] = bad.value
		cholesky, banded := NewCholesky(n, nil), NewBanded(n, 1)
		load := func() {
			s.fill(cholesky.Matrix(n))
			values := banded.Band(n)
			s.each(func(i, j int, v float64) { values[i+j] = v })
		}
		if load(); cholesky.Factor() || banded.Factor() {
			t.Errorf("%v passed as positive definite", bad)
		}
		for _, room := range []int{0, 1 << 22} {
			if _, ok := newSparseLDL(analyze(t, s), room, nil).Factor(s.Val, nil, Regularization{}); ok {
				t.Errorf("%v passed as sparse positive definite", bad)
			}
		}
		if math.IsNaN(bad.value) || math.IsInf(bad.value, 0) {
			load()
			_, denseOK := cholesky.FactorBoosted(1e-11)
			if _, bandedOK := banded.FactorBoosted(1e-11); denseOK || bandedOK {
				t.Errorf("%v was boosted away", bad)
			}
		}
	}
}

// A singular Gram matrix with columns of very different sizes, one of them zero.
func TestBoostingSolvesConsistentSystems(t *testing.T) {
	const rank, n = 40, 90
	rng := numtest.Rand()
	a, g := numtest.Dense[float64](t, rng, rank, n), linalg.NewMatrix(n, n)
	size := func(j int) float64 { return math.Pow(10, float64(j%7-3)) }
	for i := range rank {
		for j := range n {
			a.Row(i)[j] *= size(j) * math.Abs(float64(min(1, max(-1, j-5))))
		}
	}
	linalg.NewGram[float64](rank, n, n, nil).Dense(g, a, linalg.GramOptions{})
	b, back := make([]float64, n), make([]float64, n)
	linalg.AddMulVecTrans(b, 1, a, numtest.Vector[float64](t, rng, rank))

	cholesky, banded := NewCholesky(n, nil), NewBanded(n, n-1)
	cholesky.Load(g, n, 0)
	values := banded.Band(n)
	for i := range n {
		copy(values[i*n:], g.Row(i)[i:])
	}
	for _, f := range []interface {
		FactorBoosted(float64) (int, bool)
		Solve([]float64)
	}{cholesky, banded} {
		if boosted, ok := f.FactorBoosted(1e-9); !ok || boosted != n-rank {
			t.Fatalf("%T boosted %d pivots (ok %v), want %d", f, boosted, ok, n-rank)
		}
		x := slices.Clone(b)
		f.Solve(x)
		linalg.MulVec(back, g, x)
		for j := range n {
			if !(math.Abs(back[j]-b[j]) <= 1e-10*size(j)) {
				t.Fatalf("%T: row %d gives %v, want %v", f, j, back[j], b[j])
			}
		}
	}
}

// The zero diagonal matrix leaves only what regularisation puts there.
func TestRegularization(t *testing.T) {
	s := system{matrix.Sparse[float64]{Rows: 2, Cols: 2, RowStart: []int{0, 0, 0}}, []int8{1, -1}}
	for _, c := range []struct {
		r        Regularization
		replaced int
		want     float64
	}{{Regularization{Static: 0.5}, 0, 2}, {Regularization{Static: 0.5, Threshold: 1, Replacement: 4}, 2, 0.25}} {
		check := func(solve func([]float64), replaced int, ok bool) {
			x := []float64{1, 1}
			if solve(x); !ok || replaced != c.replaced || x[0] != c.want || x[1] != -c.want {
				t.Errorf("%+v: solution %v, replaced %d, ok %v", c.r, x, replaced, ok)
			}
		}
		dense := NewLDL(2, nil)
		s.fill(dense.Matrix(2))
		replaced, ok := dense.Factor(s.signs, c.r)
		check(dense.Solve, replaced, ok)
		for _, room := range []int{0, 1 << 22} {
			sparse := newSparseLDL(analyze(t, s), room, nil)
			replaced, ok = sparse.Factor(nil, s.signs, c.r)
			check(sparse.Solve, replaced, ok)
		}
	}
}
