package linalg

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/num"
)

func TestVectorKernels(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 72 {
			if n == 71 {
				n = 140001 // several chunks
			}
			checkVectors[float64, float64](t, rng, n)
			checkVectors[float64, float32](t, rng, n)
			checkVectors[float32, float64](t, rng, n)
			checkVectors[float32, float32](t, rng, n)
		}
	})
}

func checkVectors[X, A num.Float](t *testing.T, rng *rand.Rand, n int) {
	x, a := numtest.Vector[X](t, rng, n), numtest.Vector[A](t, rng, n)
	col := make([]int32, n)
	var dot, sparseDot float64
	for k, j := range rng.Perm(n) {
		col[k] = int32(j)
		dot += float64(a[k]) * float64(x[k])
		sparseDot += float64(a[k]) * float64(x[j])
	}
	Prefetch(a)
	numtest.Close(t, "Dot", Dot(a, x), dot, n)
	numtest.Close(t, "SparseDot", SparseDot(col, a, x), sparseDot, n)

	before := slices.Clone(x)
	Axpy(x, 0.3, a)
	for i := range x {
		numtest.Close(t, "Axpy", x[i], float64(before[i])+0.3*float64(a[i]), 1)
	}
	copy(before, x)
	SparseAxpy(x, 0.3, col, a)
	for k, j := range col {
		numtest.Close(t, "SparseAxpy", x[j], float64(before[j])+0.3*float64(a[k]), 1)
	}
}

func TestShortOperandsPanic(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		long, short := make([]float64, 16), make([]float64, 15, 16)
		cut := numtest.Dense[float64](t, rng, 16, 16)
		cut.Data = cut.Data[:len(cut.Data)-1]
		for name, call := range map[string]func(){
			"Dot":       func() { Dot(long, short) },
			"Axpy":      func() { Axpy(short, 1, long) },
			"SparseDot": func() { SparseDot([]int32{15}, long, short) },
			"MulVec":    func() { MulVec(make([]float64, 16), cut, long) },
			"Transpose": func() { Transpose(cut, NewMatrix(16, 16)) },
			"Gram":      func() { NewGram[float64](16, 16, 16, nil).Dense(cut, NewMatrix(16, 16), GramOptions{}) },
		} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s went past the end of an operand", name)
					}
				}()
				call()
			}()
		}
	})
}
