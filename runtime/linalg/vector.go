// Package linalg holds the vector and matrix products that solvers call.
//
// float32 is only a storage format: every product and sum is in float64.
// Destinations come first and may not overlap the inputs. Nothing allocates
// after its constructor. Sizes that do not fit are a fault of the caller, and
// panic; sparse matrices must have passed the checks of package matrix.
//
// Zeros in a vector may be skipped, so matrices must be finite.
//
// This package is for generated code.
package linalg

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// Dot returns the sum of a[i] x[i] over the length of a.
func Dot[A, X num.Float](a []A, x []X) float64 { return kernel.Dot(a, x) }

// Axpy adds alpha a to dst, over the length of a.
func Axpy[D, A num.Float](dst []D, alpha float64, a []A) { kernel.Axpy(dst, alpha, a) }

// SparseDot returns the sum of val[k] x[col[k]].
func SparseDot[A, X num.Float](col []int32, val []A, x []X) float64 {
	return kernel.SparseDot(col, val, x)
}

// SparseAxpy adds alpha val[k] to dst[col[k]] for every k.
func SparseAxpy[D, A num.Float](dst []D, alpha float64, col []int32, val []A) {
	kernel.SparseAxpy(dst, alpha, col, val)
}

// Prefetch asks the processor to start loading v into its cache.
func Prefetch[T any](v []T) { kernel.Prefetch(v) }
