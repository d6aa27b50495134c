package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// explicit forms the rows of Z.
func explicit[A num.Float](a matrix.Dense[A], o GramOptions) [][]float64 {
	z := make([][]float64, a.Rows)
	for i := range z {
		for p := range num.Select(o.Columns == nil, a.Cols, len(o.Columns)) {
			j := p
			if o.Columns != nil {
				j = int(o.Columns[p])
			}
			z[i] = append(z[i], float64(a.Row(i)[j]))
			if o.Center != nil {
				z[i][p] -= o.Center[j]
			}
		}
		if o.Ones {
			z[i] = append(z[i], 1)
		}
		width := len(o.Targets) / a.Rows
		z[i] = append(z[i], o.Targets[i*width:][:width]...)
	}
	return z
}

func checkGram(t *testing.T, what string, got matrix.Dense[float64], z [][]float64, weights []float64) {
	t.Helper()
	for p := range got.Rows {
		for q := range p + 1 {
			want := 0.0
			for i, row := range z {
				if weights == nil {
					want += row[p] * row[q]
				} else {
					want += weights[i] * row[p] * row[q]
				}
			}
			numtest.Close(t, what, got.Row(p)[q], want, 4*len(z))
			numtest.Close(t, what, got.Row(q)[p], want, 4*len(z))
		}
	}
}

func someWeights(rng *rand.Rand, n int) []float64 {
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = max(0, rng.Float64()-0.2)
	}
	return weights
}

// checkGrams tries the options whose bits are set in choice.
func checkGrams[A num.Float](t *testing.T, rng *rand.Rand, rows, cols, choice int, density float64, pool *parallel.Pool) {
	a := numtest.Dense[A](t, rng, rows, cols)
	numtest.Thin(rng, a, density)
	o, order := GramOptions{Ones: choice&1 != 0}, cols+choice&1
	if choice&2 != 0 {
		o.Weights = someWeights(rng, rows)
	}
	if choice&4 != 0 {
		o.Columns, order = someColumns(rng, cols, cols*3/4), order-cols+cols*3/4
	}
	if choice&8 != 0 && cols > 0 {
		// One column has a mean that would cancel twelve digits if taken off late.
		o.Center = numtest.Vector[float64](t, rng, cols)
		o.Center[cols/2] = 1e6
		for i := range rows {
			a.Row(i)[cols/2] = A(1e6 + rng.Float64())
		}
	}
	if choice&16 != 0 && rows > 0 {
		o.Targets, order = numtest.Vector[float64](t, rng, 2*rows), order+2
	}
	gram, z, sparse := NewGram[A](rows, cols, order, pool), explicit(a, o), numtest.Compress(a)
	first, second := numtest.Dense[float64](t, rng, order, order), numtest.Dense[float64](t, rng, order, order)
	numtest.NoAllocations(t, func() {
		if gram.Dense(first, a, o) != order || gram.Sparse(second, sparse, o) != order {
			t.Fatalf("the order is not %d", order)
		}
	})
	checkGram(t, "Dense", first, z, o.Weights)
	checkGram(t, "Sparse", second, z, o.Weights)
}

func TestGram(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 71 {
			checkGrams[float64](t, rng, 70-n, n, rng.IntN(32), 1, nil)
			checkGrams[float32](t, rng, 3*n, n, rng.IntN(32), 0.5, nil)
		}
		for choice := range 32 {
			checkGrams[float64](t, rng, 60, 100, choice, 0.03, nil)
		}
	})
}

func TestGramOnThreads(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		pool := numtest.Pool(t, 2)
		for _, choice := range []int{0, 27, 31} {
			checkGrams[float64](t, rng, 1100, 61, choice, 1, pool)
			checkGrams[float64](t, rng, 140, 190, choice, 1, pool)
			checkGrams[float32](t, rng, 3000, 100, choice, 0.05, pool)
		}
	})
}

func TestGramWorkspaceServesChangingColumns(t *testing.T) {
	rng := numtest.Rand()
	a := numtest.Dense[float64](t, rng, 80, 200)
	sparse, gram, dst := numtest.Thin(rng, a, 0.05), NewGram[float64](80, 200, 150, nil), NewMatrix(150, 150)
	for _, count := range []int{150, 3, 0, 120} {
		o, leading := GramOptions{Columns: someColumns(rng, 200, count)}, dst
		leading.Rows = gram.Sparse(dst, sparse, o)
		checkGram(t, "Sparse", leading, explicit(a, o), nil)
	}
}

func TestGramPassesOnBadWeights(t *testing.T) {
	a, dst := numtest.Dense[float64](t, numtest.Rand(), 2, 1), NewMatrix(1, 1)
	NewGram[float64](2, 1, 1, nil).Dense(dst, a, GramOptions{Weights: []float64{1, math.NaN()}})
	if !math.IsNaN(dst.Data[0]) {
		t.Errorf("a NaN weight was dropped: %v", dst.Data[0])
	}
}

func TestOuter(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		pool := numtest.Pool(t, 2)
		for _, shape := range [][2]int{{0, 3}, {3, 0}, {1, 1}, {25, 131}, {53, 1300}, {170, 150}} {
			for choice := range 4 {
				rows, cols := shape[0], shape[1]
				a, dst := numtest.Dense[float32](t, rng, rows, cols), numtest.Dense[float64](t, rng, rows, rows)
				var o GramOptions
				if choice&1 != 0 {
					o.Weights, o.Center = someWeights(rng, cols), numtest.Vector[float64](t, rng, cols)
				}
				all := explicit(a, o)
				if choice&2 != 0 {
					o.Columns = someColumns(rng, cols, cols/2)
				}
				NewGram[float32](rows, cols, rows, pool).Outer(dst, a, o)
				var z [][]float64
				var weights []float64
				for p := range num.Select(o.Columns == nil, cols, len(o.Columns)) {
					j := p
					if o.Columns != nil {
						j = int(o.Columns[p])
					}
					if z = append(z, make([]float64, rows)); o.Weights != nil {
						weights = append(weights, o.Weights[j])
					}
					for i := range rows {
						z[p][i] = all[i][j]
					}
				}
				checkGram(t, "Outer", dst, z, weights)
			}
		}
	})
}

func TestAnExtendedProductHasTheBitsOfAWholeOne(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		const order, terms = 90, 300
		a := numtest.Dense[float64](t, rng, order, terms)
		g, whole, grown := NewGram[float64](order, terms, order, nil), NewMatrix(order, order), NewMatrix(order, order)
		g.Outer(whole, a, GramOptions{})
		known := 0
		for _, a.Rows = range []int{5, 30, 48, 48, 77, order} {
			g.Outer(grown, a, GramOptions{Known: known})
			known = a.Rows
		}
		if !slices.Equal(grown.Data, whole.Data) {
			t.Error("the products differ")
		}
	})
}
