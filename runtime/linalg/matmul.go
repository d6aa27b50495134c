package linalg

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// NewMatrix returns a zero matrix whose rows start on cache lines, which is the
// layout that the products here are fastest with. Its Stride exceeds Cols.
func NewMatrix(rows, cols int) matrix.Dense[float64] {
	stride := kernel.Stride(cols)
	return matrix.Dense[float64]{Rows: rows, Cols: cols, Stride: stride, Data: kernel.Aligned(rows * stride)}
}

// Form says how a matrix enters a product.
type Form bool

// The two forms.
const (
	AsIs       Form = false
	Transposed Form = true
)

func viewAs[T num.Float](a matrix.Dense[T], form Form) kernel.Block[T] {
	if form == Transposed {
		return kernel.View(a).T()
	}
	return kernel.View(a)
}

// MatMul multiplies dense matrices of any sizes. It holds 24 kB for each thread.
type MatMul[A, B num.Float] struct{ multiplier kernel.Multiplier[A, B] }

// NewMatMul returns a workspace for products. The pool may be nil.
func NewMatMul[A, B num.Float](pool *parallel.Pool) *MatMul[A, B] {
	return &MatMul[A, B]{kernel.NewMultiplier[A, B](kernel.Depth, 1<<30, pool)}
}

// Mul sets dst = A B, with each factor in the given form.
func (m *MatMul[A, B]) Mul(dst matrix.Dense[float64], a matrix.Dense[A], aForm Form, b matrix.Dense[B], bForm Form) {
	kernel.View(dst).Clear()
	m.AddMul(dst, 1, a, aForm, b, bForm)
}

// AddMul adds alpha A B to dst, with each factor in the given form.
func (m *MatMul[A, B]) AddMul(dst matrix.Dense[float64], alpha float64, a matrix.Dense[A], aForm Form, b matrix.Dense[B], bForm Form) {
	m.multiplier.Add(kernel.Product[A, B]{C: kernel.View(dst), Alpha: alpha, A: viewAs(a, aForm), B: viewAs(b, bForm)})
}

// MulVec sets dst = A x on the calling thread, with no set-up. It is also the
// product with a symmetric matrix whose two triangles are stored, as Gram leaves them.
func MulVec[A num.Float](dst []float64, a matrix.Dense[A], x []float64) {
	kernel.MulVec(dst, kernel.View(a), x)
}

// AddMulVecTrans adds alpha A'x to dst on the calling thread, and reads no row
// where x is zero. For a symmetric A it is the product to use when x is sparse.
func AddMulVecTrans[A num.Float](dst []float64, alpha float64, a matrix.Dense[A], x []float64) {
	kernel.AddMulVecTrans(dst, alpha, kernel.View(a), x)
}

// SymMul sets dst = A x for a symmetric A, of which it reads only the upper
// triangle. With both triangles stored, MulVec is faster until A outgrows the cache.
func SymMul[A num.Float](dst []float64, a matrix.Dense[A], x []float64) {
	n := a.Rows
	clear(dst[:n])
	for top := 0; top < n; top += 8 {
		bottom := min(top+8, n)
		for i := top; i < bottom; i++ {
			row := a.Row(i)
			sum := float64(row[i]) * x[i]
			for j := i + 1; j < bottom; j++ {
				sum += float64(row[j]) * x[j]
				dst[j] += float64(row[j]) * x[i]
			}
			dst[i] += sum
		}
		strip := kernel.View(a).Slice(top, bottom, bottom, n)
		kernel.AddMulVec(dst[top:], 1, strip, x[bottom:])
		kernel.AddMulVecTrans(dst[bottom:], 1, strip, x[top:])
	}
}
