package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/thin"
)

const (
	rangeBlock = 16 // random directions in each round
	// rangeRounding is what rounding may leave of a matrix of low rank, as a share of its Frobenius norm.
	rangeRounding = 2e-15
	// jacobiShare is the order over the greatest rank at which Jacobi's rotations beat a full decomposition.
	jacobiShare = 5
)

// lowRankValue returns the sum of the singular values of w.tall, which it destroys, if its rank
// is low. It takes the range away by random products, a block at a time, until only rounding
// is left (Martinsson and Voronin, 2016).
func (w *Spectral) lowRankValue() (sum float64, ok bool) {
	a, l, n := w.tall, w.lanczos, w.tall.Cols
	whole := kernel.Dot(a.Data, a.Data)
	most := n / jacobiShare
	basis, core := thin.Rows(w.left, most, a.Rows), thin.Rows(w.eigen.vectors, most, n)
	for rank := 0; rank+rangeBlock <= most; {
		directions, images := w.eigen.a[:n*rangeBlock], w.left[most*a.Rows:][:a.Rows*rangeBlock]
		thin.Scatter(directions, rank)
		clear(images)
		kernel.AddMulThin(images, a, directions, rangeBlock)
		q, b := basis.Slice(rank, rank+rangeBlock, 0, a.Rows), core.Slice(rank, rank+rangeBlock, 0, n)
		kernel.Transpose(q, thin.Rows(images, a.Rows, rangeBlock))
		for range rangeBlock {
			thin.Orthonormalise(basis, rank, l.along, l.work)
			rank++
		}
		b.Clear()
		l.multiplier.Add(kernel.Product[float64, float64]{C: b, Alpha: 1, A: q, B: a})
		l.multiplier.Add(kernel.Product[float64, float64]{C: a, Alpha: -1, A: q.T(), B: b})
		if math.Sqrt(kernel.Dot(a.Data, a.Data)/whole) <= rangeRounding {
			return l.sumOfSingularValues(core.Slice(0, rank, 0, n), w.eigen.a), true
		}
	}
	return 0, false
}

// sumOfSingularValues destroys a. It rotates the triangular factor, which is the smaller matrix.
func (l *lanczos) sumOfSingularValues(a thin.Block, storage []float64) float64 {
	triangle := thin.Rows(storage, a.Rows, a.Rows)
	clear(triangle.Data)
	for k := range a.Rows {
		thin.Orthonormalise(a, k, l.along, l.work)
		for i, entry := range l.along[:k+1] {
			triangle.Row(i)[k] = entry
		}
	}
	thin.Decompose(l.values, triangle, thin.Block{})
	return floats.Sum(l.values[:a.Rows])
}
