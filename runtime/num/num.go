// Package num holds the scalar helpers that generated code calls. All but the
// transcendental ones inline.
//
// This package is for generated code.
package num

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/pages"
)

// Float is the storage type of a vector. Arithmetic is always in float64.
type Float interface{ float32 | float64 }

// Select returns a if cond holds, else b.
func Select[T float64 | int](cond bool, a, b T) T {
	if cond {
		return a
	}
	return b
}

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Epsilon is the distance from 1 to the next larger value of type T.
func Epsilon[T Float]() float64 {
	if _, single := any(T(0)).(float32); single {
		return 0x1p-23
	}
	return 0x1p-52
}

// Convert copies src to dst, changing the storage type.
func Convert[D, S Float](dst []D, src []S) {
	src = src[:len(dst)]
	for i, v := range src {
		dst[i] = D(v)
	}
}

// Resize returns v if it has n elements, and else n zeros.
func Resize[T float32 | float64 | int | int32 | bool](v []T, n int) []T {
	if len(v) == n {
		return v
	}
	return pages.Make[T](n)
}

// Pad is Resize for a vector that stencils read past its ends: it returns the
// storage, with halo elements on either side, and the n elements between them.
func Pad[T Float](padded []T, n, halo int) (storage, v []T) {
	padded = Resize(padded, n+2*halo)
	return padded, padded[halo : halo+n]
}

// Halo returns the padding for stencils of the given reaches, in whole cache lines.
func Halo(reaches ...int) int { return (slices.Max(reaches) + 15) &^ 15 }

// Ceil32 returns the least float32 that is not below x.
func Ceil32(x float64) float64 {
	rounded := float32(x)
	if float64(rounded) < x {
		rounded = math.Nextafter32(rounded, float32(math.Inf(1)))
	}
	return float64(rounded)
}

// Floor32 returns the greatest float32 that is not above x.
func Floor32(x float64) float64 { return -Ceil32(-x) }
