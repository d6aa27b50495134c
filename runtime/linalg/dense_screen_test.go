package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// following returns an operator of a that has begun its second warm solve, with room for so many columns.
func following[A num.Float](t *testing.T, a matrix.Dense[A], slots int) *DenseOp[A] {
	pool, squares := numtest.Pool(t, 2), make([]float64, a.Cols)
	op := NewDenseOp[A](a.Rows, a.Cols, 1, pool)
	op.Remember()
	op.ReserveScreen()
	op.screen.cache = newColumnCache[A](a.Rows, a.Cols, slots, pool)
	op.Bind(a)
	DenseColumnSquares(squares, op)
	op.Follow(true, squares)
	op.Follow(true, squares)
	return op
}

func TestADenseScreenEstimatesOnlyWhatIsBelowItsLimit(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, size := range []int{1, 4} {
			checkDenseScreen[float64](t, rng, size, 800)
			checkDenseScreen[float32](t, rng, size, 60)
		}
	})
}

// checkDenseScreen moves x along a curve, with a jump now and then, while the support changes.
func checkDenseScreen[A num.Float](t *testing.T, rng *rand.Rand, size, slots int) {
	const rows, cols = 170, 800
	a := numtest.Dense[A](t, rng, rows, cols)
	op, x, heading := following(t, a, slots), numtest.Vector[float64](t, rng, rows), make([]float64, rows)
	var start []int
	var member []int32
	for k, j := range rng.Perm(cols) {
		if member = append(member, int32(j)); k%size == 0 {
			start = append(start, k)
		}
	}
	start = append(start, cols)
	got, z, point, estimates := make([]float64, cols), make([]float64, rows), make([]float64, cols), 0
	for step := range 70 {
		for i := range x {
			heading[i] += num.Select(step%2 == 0, 0.002, 0.05) * rng.NormFloat64()
			x[i] = 0.97*x[i] + num.Select(step%3 == 0, 0.1*heading[i], 0)
		}
		if step%20 == 0 {
			clear(point)
		}
		point[rng.IntN(cols)] = rng.NormFloat64()
		want, norms := make([]float64, cols), make([]float64, cols/size)
		for k, j := range member {
			for i, v := range x {
				want[j] += float64(a.Row(i)[j]) * v
			}
			norms[k/size] = math.Hypot(norms[k/size], want[j])
		}
		limit := slices.Sorted(slices.Values(norms))[len(norms)-4]
		limits := slices.Repeat([]float64{limit}, len(norms))
		if size == 1 {
			op.Screen(point, limits)
		} else {
			op.ScreenGroups(point, limits, start, member)
		}
		DenseMulTrans(got, op, x)
		for g, norm := range norms {
			members, estimate := member[g*size:][:size], 0.0
			for _, j := range members {
				estimate = math.Hypot(estimate, got[j])
			}
			spare := max(norm, estimate) < limit && !slices.ContainsFunc(members, func(j int32) bool { return point[j] != 0 })
			for _, j := range members {
				if !spare {
					numtest.Close(t, "an entry that matters", got[j], want[j], 10*rows)
				} else if math.Abs(got[j]-want[j]) > 1e-9 {
					estimates++
				}
			}
		}
		DenseMul(z, op, point)
		checkProduct(t, "a product from the copies", z, a, AsIs, point, 1)
	}
	if estimates == 0 {
		t.Errorf("groups of %d: no entry was ever estimated", size)
	}
	DenseMulTrans(got, op, x)
	checkProduct(t, "a product that was not announced", got, a, Transposed, x, 1)
	limits := slices.Repeat([]float64{1e9}, cols)
	numtest.NoAllocations(t, func() {
		x[0]++
		op.Screen(point, limits)
		DenseMulTrans(got, op, x)
	})
	x[0] = math.NaN()
	op.Screen(point, limits)
	if DenseMulTrans(got, op, x); !math.IsNaN(got[0]) {
		t.Errorf("NaN became %g", got[0])
	}
}

func TestAGramProductHasTheSameBitsFromCopies(t *testing.T) {
	const rows, cols = 700, 200
	rng := numtest.Rand()
	a, center, weights := numtest.Dense[float64](t, rng, rows, cols), numtest.Vector[float64](t, rng, cols), make([]float64, rows)
	for i := range weights {
		weights[i] = float64(rng.IntN(3))
	}
	plain, shared := NewGram[float64](rows, cols, cols, nil), NewGram[float64](rows, cols, cols, nil)
	shared.Share(following(t, a, 60))
	for _, count := range []int{1, 7, 54, 30, 61} { // the last do not fit
		options := GramOptions{Weights: weights, Center: center, Ones: true}
		for _, j := range rng.Perm(cols)[:count] {
			options.Columns = append(options.Columns, int32(j))
		}
		got, want := NewMatrix(count+1, count+1), NewMatrix(count+1, count+1)
		shared.Dense(got, a, options)
		if plain.Dense(want, a, options); !slices.Equal(got.Data, want.Data) || (shared.copies != nil) != (count <= 60) {
			t.Errorf("%d columns: the products differ, or the copies were not read", count)
		}
	}
}
