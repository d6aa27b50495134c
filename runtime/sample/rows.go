package sample

import (
	"github.com/proxgen/proxgen/runtime/num"
)

// These act with one row of the data on a row-major variable that has len(z) columns.

// DenseRowMul sets z to row' x.
func DenseRowMul[Z, A, X num.Float](z []Z, row []A, x []X) {
	for k := range z {
		sum := 0.0
		for j, a := range row {
			sum += float64(a) * float64(x[j*len(z)+k])
		}
		z[k] = Z(sum)
	}
}

// SparseRowMul sets z to row' x.
func SparseRowMul[Z, A, X num.Float](z []Z, col []int32, val []A, x []X) {
	for k := range z {
		sum := 0.0
		for e, j := range col {
			sum += float64(val[e]) * float64(x[int(j)*len(z)+k])
		}
		z[k] = Z(sum)
	}
}

// DenseRowOuter adds alpha row z' to x.
func DenseRowOuter[X, A, Z num.Float](x []X, alpha float64, row []A, z []Z) {
	for j, a := range row {
		addScaled(x[j*len(z):], alpha*float64(a), z)
	}
}

// SparseRowOuter adds alpha row z' to x.
func SparseRowOuter[X, A, Z num.Float](x []X, alpha float64, col []int32, val []A, z []Z) {
	for e, j := range col {
		addScaled(x[int(j)*len(z):], alpha*float64(val[e]), z)
	}
}

func addScaled[X, Z num.Float](x []X, alpha float64, z []Z) {
	x = x[:len(z)]
	for k, v := range z {
		x[k] = X(float64(x[k]) + alpha*float64(v))
	}
}
