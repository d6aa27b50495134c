package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// The multinomial loss comes in three parts, so that the caller can take all the
// exponentials in vector code. Arrays are row-major with k columns, and have a
// row for each element of class. Nil weights mean 1.

// LowerRows sets dst to z less the greatest element of each row.
func LowerRows[D, S num.Float](dst []D, z []S, k int) {
	for start := 0; start < len(z); start += k {
		row, out := z[start:][:k], dst[start:][:k]
		top := row[0]
		for _, x := range row {
			top = max(top, x)
		}
		for j, x := range row {
			out[j] = D(float64(x) - float64(top))
		}
	}
}

// SoftmaxLoss returns the sum over the rows of weights[i] times (logsumexp(row) -
// row[class[i]]), given the result of [LowerRows] and its exponentials e.
func SoftmaxLoss[S, W num.Float](lowered, e []S, k int, class []int32, weights []W) float64 {
	sum := 0.0
	for i, c := range class {
		own, others := ownAndOthers(e[i*k:][:k], c)
		sum += weightAt(weights, i) * (math.Log1p(others+(own-1)) - float64(lowered[i*k+int(c)]))
	}
	return sum
}

// SoftmaxSlopes sets dst to the gradient of [SoftmaxLoss].
func SoftmaxSlopes[D, S, W num.Float](dst []D, e []S, k int, class []int32, weights []W) {
	for i, c := range class {
		row, out := e[i*k:][:k], dst[i*k:][:k]
		own, others := ownAndOthers(row, c)
		unit := weightAt(weights, i) / (own + others)
		scale(out, unit, row)
		out[c] = D(-unit * others)
	}
}

// ownAndOthers sums the other classes apart, which keeps a well-fitted row's small loss and gradient accurate.
func ownAndOthers[S num.Float](row []S, class int32) (own, others float64) {
	for j, x := range row {
		others += num.Select(j == int(class), 0, float64(x))
	}
	return float64(row[class]), others
}
