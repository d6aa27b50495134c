// Package kernel holds the inner loops of the runtime's linear algebra.
package kernel

import (
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Dot returns a'x.
func Dot[A, X num.Float](a []A, x []X) (sum float64) {
	for i, v := range a {
		sum += float64(v) * float64(x[i])
	}
	return sum
}

// Axpy adds alpha a to dst.
func Axpy[D, A num.Float](dst []D, alpha float64, a []A) {
	for i, v := range a {
		dst[i] = D(float64(dst[i]) + alpha*float64(v))
	}
}

// AddSquares adds the squares of a to dst.
func AddSquares[A num.Float](dst []float64, a []A) {
	for i, v := range a {
		dst[i] += float64(v) * float64(v)
	}
}

// Convert copies src to dst.
func Convert[D, S num.Float](dst []D, src []S) { num.Convert(dst, src) }

// Prefetch is a hint.
func Prefetch[T any](v []T) {}

// SparseDot returns the sum of val[k] x[col[k]].
func SparseDot[A, X num.Float](col []int32, val []A, x []X) (sum float64) {
	for k, j := range col {
		sum += float64(val[k]) * float64(x[j])
	}
	return sum
}

// SparseAxpy adds alpha val[k] to dst[col[k]].
func SparseAxpy[D, A num.Float](dst []D, alpha float64, col []int32, val []A) {
	for k, j := range col {
		dst[j] = D(float64(dst[j]) + alpha*float64(val[k]))
	}
}

// MulVec sets dst = A x.
func MulVec[A num.Float](dst []float64, a Block[A], x []float64) {
	for i := range a.Rows {
		dst[i] = Dot(a.Row(i), x)
	}
}

// AddMulVecTrans adds alpha A'x to dst.
func AddMulVecTrans[A num.Float](dst []float64, alpha float64, a Block[A], x []float64) {
	for i := range a.Rows {
		Axpy(dst, alpha*x[i], a.Row(i))
	}
}

// AddMulThin adds A x to dst.
func AddMulThin[A num.Float](dst []float64, a Block[A], x []float64, width int) {
	for i := range a.Rows {
		for j := range a.Cols {
			Axpy(dst[i*width:], float64(a.Data[i*a.Down+j*a.Right]), x[j*width:][:width])
		}
	}
}

// SparseMul sets rows lo to hi of dst = A x.
func SparseMul[A num.Float](dst []float64, a *matrix.Sparse[A], x []float64, width, lo, hi int) {
	clear(dst[lo*width : hi*width])
	for i := lo; i < hi; i++ {
		col, val := a.Row(i)
		for k, j := range col {
			Axpy(dst[i*width:], float64(val[k]), x[int(j)*width:][:width])
		}
	}
}

// SparseAddMulTrans adds the share of rows lo to hi in A'x to dst.
func SparseAddMulTrans[A num.Float](dst []float64, a *matrix.Sparse[A], x []float64, width, lo, hi int) {
	for i := lo; i < hi; i++ {
		col, val := a.Row(i)
		for k, j := range col {
			Axpy(dst[int(j)*width:], float64(val[k]), x[i*width:][:width])
		}
	}
}
