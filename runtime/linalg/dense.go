package linalg

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// What picking entries from a row costs, in entries of a row that is streamed.
const (
	pickCost = 3  // for each
	lineCost = 14 // for each that is not in the cache line of the last
)

// DenseOp multiplies by a dense matrix and by its transpose.
type DenseOp[A num.Float] struct {
	product product
	a       matrix.Dense[A]
	width   int

	// The nonzeros of x, when they are few.
	picked  bool
	support []int32
	values  []float64

	lastMul, lastMulTrans *memo
	screen                *denseScreen[A] // may be nil
}

// NewDenseOp prepares for products of a rows x cols matrix with row-major
// blocks of width vectors. The pool may be nil.
func NewDenseOp[A num.Float](rows, cols, width int, pool *parallel.Pool) *DenseOp[A] {
	op := &DenseOp[A]{
		a: matrix.Dense[A]{Rows: rows, Cols: cols}, width: width,
		support: make([]int32, cols/pickCost+1),
		values:  make([]float64, cols/pickCost+1),
	}
	op.product = newProduct(op, rows, cols, width, pool)
	op.product.work = rows * cols * (width + 1) / 2
	return op
}

// Bind borrows a, which must have the shape given to the constructor.
func (op *DenseOp[A]) Bind(a matrix.Dense[A]) {
	if a.Rows != op.a.Rows || a.Cols != op.a.Cols {
		panic("linalg: the matrix does not have the operator's shape")
	}
	op.a = a
	op.lastMul.forget()
	op.lastMulTrans.forget()
	op.Follow(false, nil)
}

// Remember makes a product cost only a copy if its argument is that of the last one, as
// when a method goes on from the point that it has just checked. It may allocate.
func (op *DenseOp[A]) Remember() {
	const least = 32 // rows and columns, below which the copies cost too much beside a product
	if p := &op.product; min(op.a.Rows, op.a.Cols) >= least {
		op.lastMul, op.lastMulTrans = newMemo(len(p.perCol), len(p.perRow)), newMemo(len(p.perRow), len(p.perCol))
	}
}

// tinyProduct is the work below which looking for zeros and threads costs as much as the product.
const tinyProduct = 1 << 10

// DenseMul sets dst = A x, where x is cols x width and dst is rows x width.
// The cost for a mostly zero x goes by its rows that are not.
func DenseMul[D, A, X num.Float](dst []D, op *DenseOp[A], x []X) {
	to, wide := target(dst, op.product.perRow), widen(x, op.product.perCol)
	if op.width == 1 && op.product.work <= tinyProduct {
		kernel.MulVec(to, kernel.View(op.a), wide)
	} else if !op.lastMul.recall(to, wide) {
		if !op.mulCached(to, wide) {
			op.mulByRows(to, wide)
		}
		op.lastMul.keep(to, wide)
	}
	narrow(dst, to)
}

func (op *DenseOp[A]) mulByRows(dst, x []float64) {
	cost := op.pick(x)
	op.picked = cost <= op.a.Cols
	op.product.multiply(dst, x, num.Select(op.picked, op.a.Rows*cost, op.product.work))
}

// DenseMulTrans sets dst = A'x, where x is rows x width and dst is cols x width.
// With width 1, rows where x is zero are not read.
func DenseMulTrans[D, A, X num.Float](dst []D, op *DenseOp[A], x []X) {
	to, wide := target(dst, op.product.perCol), widen(x, op.product.perRow)
	if !op.mulTransScreened(to, wide) && !op.lastMulTrans.recall(to, wide) {
		op.product.multiplyTrans(to, wide)
		op.lastMulTrans.keep(to, wide)
	}
	narrow(dst, to)
}

// DenseRowSquares sets dst[i] to the squared norm of row i.
func DenseRowSquares[A num.Float](dst []float64, op *DenseOp[A]) {
	for i := range op.a.Rows {
		row := op.a.Row(i)
		dst[i] = kernel.Dot(row, row)
	}
}

// DenseColumnSquares sets dst[j] to the squared norm of column j.
func DenseColumnSquares[A num.Float](dst []float64, op *DenseOp[A]) {
	op.product.dst = dst[:op.a.Cols]
	op.product.accumulate(columnSquares)
}

func (op *DenseOp[A]) addSquares(dst []float64, lo, hi int) {
	for i := lo; i < hi; i++ {
		kernel.AddSquares(dst, op.a.Row(i))
	}
}

// pick lists the rows of x that are not zero, until that is seen not to pay, and returns the cost for each row of A.
func (op *DenseOp[A]) pick(x []float64) (cost int) {
	const perLine = 8
	op.support, op.values = op.support[:0], op.values[:0]
	line := -1
	for k := 0; k < len(x) && cost <= op.a.Cols; k++ {
		if x[k] == 0 {
			continue
		}
		j := k / op.width
		if cost += pickCost; j/perLine != line && op.width < perLine { // a wide product waits for no memory
			cost, line = cost+lineCost/op.width, j/perLine
		}
		op.support, op.values, k = append(op.support, int32(j)), append(op.values, x[k]), (j+1)*op.width-1
	}
	return cost
}

func (op *DenseOp[A]) span(part, parts int) (lo, hi int) {
	return parallel.Span(op.a.Rows, part, parts)
}

func (op *DenseOp[A]) mul(dst, x []float64, lo, hi int) {
	a, w := kernel.View(op.a).Slice(lo, hi, 0, op.a.Cols), op.width
	switch {
	case op.picked && w == 1:
		for i := lo; i < hi; i++ {
			dst[i] = kernel.SparseDot(op.support, op.values, op.a.Row(i))
		}
	case op.picked:
		clear(dst[lo*w : hi*w])
		for i := lo; i < hi; i++ {
			kernel.AddPickedRow(dst[i*w:][:w], op.support, op.a.Row(i), x)
		}
	case w == 1:
		kernel.MulVec(dst[lo:hi], a, x)
	default:
		clear(dst[lo*w : hi*w])
		kernel.AddMulThin(dst[lo*w:hi*w], a, x, w)
	}
}

func (op *DenseOp[A]) addMulTrans(dst, x []float64, lo, hi int) {
	a, w := kernel.View(op.a).Slice(lo, hi, 0, op.a.Cols), op.width
	if w == 1 {
		kernel.AddMulVecTrans(dst, 1, a, x[lo:hi])
	} else {
		kernel.AddMulThin(dst, a.T(), x[lo*w:hi*w], w)
	}
}
