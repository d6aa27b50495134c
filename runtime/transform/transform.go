// Package transform holds the structured linear operators, each with its adjoint.
//
// Arrays are flat and row-major. Arithmetic is in float64 whatever the storage, and
// dst may start where the source does. An operator owns its scratch memory: only
// its constructor allocates, and it serves one goroutine at a time.
//
// This package is for generated code.
package transform

import (
	"unsafe"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

func product(shape []int) int {
	size := 1
	for _, n := range shape {
		size *= n
	}
	return size
}

// aliased reports whether a and b start at the same address.
func aliased[A, B num.Float](a []A, b []B) bool {
	return unsafe.Pointer(unsafe.SliceData(a)) == unsafe.Pointer(unsafe.SliceData(b))
}

// smoothLength returns the least length from n on with no prime factor above 5,
// which are the lengths at which the FFT is fast.
func smoothLength(n int) int {
	n = max(n, 1)
	for roughPart(n, 5) > 1 {
		n++
	}
	return n
}

// roughPart returns n without its prime factors up to limit.
func roughPart(n, limit int) int {
	for p := 2; p <= limit; p++ {
		for n%p == 0 {
			n /= p
		}
	}
	return n
}

// convert copies src to dst, which has the same length.
func convert[D, S num.Float](dst []D, src []S) { kernel.Scale(dst, 1, src) }

// Ints returns its arguments, as a shape or a list of indices.
func Ints(values ...int) []int { return values }
