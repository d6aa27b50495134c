package linalg

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// normal is the part of a product with A'WA that lies between A and its transpose.
type normal struct {
	weights []float64
	shift   float64
	sums    [parallel.MaxParts]float64
}

// DenseNormal sets dst = A'u with u = weights (A x + shift), element by element,
// and returns the sum of u. It reads A once. The width of op must be 1.
func DenseNormal[A num.Float](dst []float64, op *DenseOp[A], weights, x []float64, shift float64) float64 {
	return op.product.multiplyNormal(dst, weights, x, shift)
}

// SparseNormal is DenseNormal for sparse data.
func SparseNormal[A num.Float](dst []float64, op *SparseOp[A], weights, x []float64, shift float64) float64 {
	return op.product.multiplyNormal(dst, weights, x, shift)
}

func (p *product) multiplyNormal(dst, weights, x []float64, shift float64) (sum float64) {
	p.normal = normal{weights: weights, shift: shift}
	p.dst, p.x = dst[:len(p.perCol)], x[:len(p.perCol)]
	p.accumulate(normalProduct)
	for _, share := range p.normal.sums {
		sum += share
	}
	return sum
}

func (op *DenseOp[A]) addNormal(dst, x []float64, n *normal, lo, hi int) (sum float64) {
	const cached = 1 << 12 // entries that are still in the cache when they are read again
	var buffer [64]float64
	band := min(max(cached/max(op.a.Cols, 1)&^3, 4), len(buffer))
	for top := lo; top < hi; top += band {
		a := kernel.View(op.a).Slice(top, min(top+band, hi), 0, op.a.Cols)
		u := buffer[:a.Rows]
		kernel.MulVec(u, a, x)
		for i, w := range n.weights[top:][:len(u)] {
			u[i] = w * (u[i] + n.shift)
			sum += u[i]
		}
		kernel.AddMulVecTrans(dst, 1, a, u)
	}
	return sum
}

func (op *SparseOp[A]) addNormal(dst, x []float64, n *normal, lo, hi int) (sum float64) {
	for i := lo; i < hi; i++ {
		col, val := op.a.Row(i)
		u := n.weights[i] * (kernel.RisingDot(col, val, x) + n.shift)
		kernel.RisingAxpy(dst, u, col, val)
		sum += u
	}
	return sum
}
