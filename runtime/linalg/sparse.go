package linalg

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// SparseOp multiplies by a sparse matrix and by its transpose. It keeps no copy
// of the matrix, unless Columns asks for one.
type SparseOp[A num.Float] struct {
	product product
	a       matrix.Sparse[A]
	width   int

	columns   byColumns[A]
	byColumns columnProduct[A]
	screen    screen[A]
}

// NewSparseOp prepares for products of a rows x cols matrix with row-major
// blocks of width vectors. The pool may be nil.
func NewSparseOp[A num.Float](rows, cols, width int, pool *parallel.Pool) *SparseOp[A] {
	op := &SparseOp[A]{a: matrix.Sparse[A]{Rows: rows, Cols: cols}, width: width}
	op.product = newProduct(op, rows, cols, width, pool)
	return op
}

// Bind borrows a, which must have the shape given to the constructor but may
// have any pattern.
func (op *SparseOp[A]) Bind(a matrix.Sparse[A]) {
	if a.Rows != op.a.Rows || a.Cols != op.a.Cols {
		panic("linalg: the matrix does not have the operator's shape")
	}
	op.a, op.columns.filled, op.columns.multiplies = a, false, false
	op.screen.point, op.screen.known = nil, false
	// A stored entry costs about what four dense ones do.
	op.product.work = (len(a.Col) + a.Rows) * (op.width + 3)
}

// SparseMul sets dst = A x, where x is cols x width and dst is rows x width.
func SparseMul[D, A, X num.Float](dst []D, op *SparseOp[A], x []X) {
	to, wide := target(dst, op.product.perRow), widen(x, op.product.perCol)
	if !op.mulByColumns(to, wide) {
		op.product.multiply(to, wide, op.product.work)
	}
	narrow(dst, to)
}

// SparseMulTrans sets dst = A'x, where x is rows x width and dst is cols x width.
// With width 1 and no copy by columns, rows where x is zero are not read.
func SparseMulTrans[D, A, X num.Float](dst []D, op *SparseOp[A], x []X) {
	to, wide := target(dst, op.product.perCol), widen(x, op.product.perRow)
	if !op.mulTransScreened(to, wide) && !op.mulTransByColumns(to, wide) {
		op.product.multiplyTrans(to, wide)
	}
	narrow(dst, to)
}

// SparseRowSquares sets dst[i] to the squared norm of row i.
func SparseRowSquares[A num.Float](dst []float64, op *SparseOp[A]) { rowSquares(dst, &op.a) }

func rowSquares[A num.Float](dst []float64, a *matrix.Sparse[A]) {
	for i := range a.Rows {
		_, val := a.Row(i)
		dst[i] = kernel.Dot(val, val)
	}
}

// SparseColumnSquares sets dst[j] to the squared norm of column j.
func SparseColumnSquares[A num.Float](dst []float64, op *SparseOp[A]) {
	if op.columns.multiplies {
		rowSquares(dst, &op.columns.transposed)
		return
	}
	op.product.dst = dst[:op.a.Cols]
	op.product.accumulate(columnSquares)
}

func (op *SparseOp[A]) addSquares(dst []float64, lo, hi int) {
	if lo == hi {
		return
	}
	first, end := op.a.RowStart[lo], op.a.RowStart[hi]
	val := op.a.Val[first:end]
	for k, j := range op.a.Col[first:end] {
		dst[j] += float64(val[k]) * float64(val[k])
	}
}

func (op *SparseOp[A]) span(part, parts int) (lo, hi int) {
	return balancedRow(&op.a, part, parts), balancedRow(&op.a, part+1, parts)
}

// balancedRow returns the first row of a part, when parts have equally many entries.
func balancedRow[A num.Float](a *matrix.Sparse[A], part, parts int) int {
	if part == 0 || a.Rows == 0 {
		return 0
	}
	if part == parts {
		return a.Rows
	}
	row, _ := slices.BinarySearch(a.RowStart[:a.Rows], a.RowStart[a.Rows]/parts*part)
	return row
}

func (op *SparseOp[A]) mul(dst, x []float64, lo, hi int) {
	kernel.SparseMul(dst, &op.a, x, op.width, lo, hi)
}

func (op *SparseOp[A]) addMulTrans(dst, x []float64, lo, hi int) {
	kernel.SparseAddMulTrans(dst, &op.a, x, op.width, lo, hi)
}
