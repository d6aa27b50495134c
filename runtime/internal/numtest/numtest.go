// Package numtest holds what the tests of the numerical packages share.
package numtest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/proxgen/proxgen/runtime/isa"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// EachLevel runs test at every level of vector instructions, with the same draws.
func EachLevel(t *testing.T, test func(*testing.T, *rand.Rand)) {
	for _, level := range isa.Supported() {
		t.Run(level.String(), func(t *testing.T) {
			defer isa.Force(level)()
			test(t, Rand())
		})
	}
}

// Rand returns a generator with a fixed seed.
func Rand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// Pool returns a pool that is started until the test ends.
func Pool(t testing.TB, threads int) *parallel.Pool {
	pool := new(parallel.Pool)
	pool.Start(threads)
	t.Cleanup(pool.Stop)
	return pool
}

// Vector returns n random values at a random alignment, between sentinels: one
// that is read spoils the result, and one that is written fails the test.
func Vector[T num.Float](t testing.TB, rng *rand.Rand, n int) []T {
	return Dense[T](t, rng, 1, n).Data[:n:n]
}

// Dense returns a random matrix with sentinels around it and between its rows.
func Dense[T num.Float](t testing.TB, rng *rand.Rand, rows, cols int) matrix.Dense[T] {
	const sentinel = -0x1p60
	before, stride := 8+rng.IntN(8), cols+rng.IntN(3)
	all := make([]T, before+rows*stride+24)
	inside := func(i int) bool { return i >= before && i < before+rows*stride && (i-before)%stride < cols }
	for i := range all {
		if all[i] = sentinel; inside(i) {
			all[i] = T(2*rng.Float64() - 1)
		}
	}
	t.Cleanup(func() {
		for i, v := range all {
			if v != sentinel && !inside(i) {
				t.Errorf("a write outside a %d x %d matrix, at %d", rows, cols, i-before)
				return
			}
		}
	})
	end := before + max(0, (rows-1)*stride+cols)
	return matrix.Dense[T]{Rows: rows, Cols: cols, Stride: stride, Data: all[before:end:end]}
}

// Thin zeroes all but the given share of the entries of a, and returns the rest.
func Thin[T num.Float](rng *rand.Rand, a matrix.Dense[T], density float64) matrix.Sparse[T] {
	for i := range a.Rows {
		for j := range a.Cols {
			if rng.Float64() >= density {
				a.Row(i)[j] = 0
			}
		}
	}
	return Compress(a)
}

// Compress returns the nonzeros of a.
func Compress[T num.Float](a matrix.Dense[T]) matrix.Sparse[T] {
	s := matrix.Sparse[T]{Rows: a.Rows, Cols: a.Cols, RowStart: []int{0}}
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			if v != 0 {
				s.Col, s.Val = append(s.Col, int32(j)), append(s.Val, v)
			}
		}
		s.RowStart = append(s.RowStart, len(s.Col))
	}
	return s
}

// Close stops the test unless got is want, but for the rounding of a sum of so
// many terms of size 1 and of its storage.
func Close[T num.Float](t testing.TB, what string, got T, want float64, terms int) {
	if !(math.Abs(float64(got)-want) <= 4e-15*float64(terms+1)+num.Epsilon[T]()*math.Abs(want)) {
		t.Helper()
		t.Fatalf("%s of %d terms: got %v, want %v", what, terms, got, want)
	}
}

// NoAllocations fails the test if f allocates.
func NoAllocations(t testing.TB, f func()) {
	t.Helper()
	if testing.AllocsPerRun(3, f) == 0 {
		return
	}
	// The scheduler allocates a little when a thread first starts or sleeps. What f allocates, it does each time.
	if n := testing.AllocsPerRun(30, f); n != 0 {
		t.Errorf("%v allocations, want none", n)
	}
}
