package solver

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// BalanceClasses shrinks the rows of a multinomial loss's slopes, by a factor for
// each class, until every column sums to zero. Mixed so with its floor of 0, a
// row's tangent still lies below its loss. It returns by how much the tangents'
// heights fall, at most, from a loss of value, or false if it changed nothing.
//
// The classes' summed slopes are the rates of a Markov chain, and the factors are
// its stationary distribution, found by the elimination of Grassmann, Taksar and
// Heyman. A row's weight is scale times weights, if there are any. work has k (k + 1) elements.
func BalanceClasses[W num.Float](slopes, work []float64, k int, class []int32, weights []W, scale, value float64) (fall float64, ok bool) {
	return BalanceSharedClasses(nil, slopes, work, k, class, weights, scale, value)
}

// BalanceSharedClasses is BalanceClasses for a share of the rows, with a value that is that of all. Peers may be nil.
func BalanceSharedClasses[W num.Float](peers Peers, slopes, work []float64, k int, class []int32, weights []W, scale, value float64) (fall float64, ok bool) {
	clear(work)
	rates, keep := work[:k*k], work[k*k:]
	for i, c := range class {
		sum := rates[int(c)*k:][:k]
		for j, v := range slopes[i*k:][:k] {
			sum[j] += v
		}
	}
	if peers != nil {
		peers.Sum(rates)
	}
	if !stationary(keep, rates) {
		return 0, false
	}
	least := 1.0
	for i, c := range class {
		row, weight := slopes[i*k:][:k], scale
		if weights != nil {
			weight *= float64(weights[i])
		}
		if weight > 0 && keep[c] < 1 { // the slope of the row's own class tells its loss
			fall -= (1 - keep[c]) * weight * math.Log1p(row[c]/weight)
			least = min(least, keep[c])
		}
		for j := range row {
			row[j] *= keep[c]
		}
	}
	if peers != nil {
		lowest, _ := peers.Greatest(-least, 0)
		fall, least = peers.Total(fall), -lowest
	}
	return ClearLeast(fall, (1-least)*value), true
}

// stationary sets p, with a greatest element of 1, from rates, which it destroys and whose diagonal it ignores.
func stationary(p, rates []float64) bool {
	k := len(p)
	for n := k - 1; n > 0; n-- {
		last, out := rates[n*k:][:n], 0.0
		for _, v := range last {
			out += v
		}
		if !(out > 0) {
			return false
		}
		for i := range n {
			row := rates[i*k:][:k]
			row[n] /= out
			for j, v := range last {
				row[j] += row[n] * v
			}
		}
	}
	p[0] = 1
	greatest := 1.0
	for n := 1; n < k; n++ {
		for i := range n {
			p[n] += p[i] * rates[i*k+n]
		}
		greatest = max(greatest, p[n])
	}
	for n := range p {
		p[n] /= greatest
	}
	return num.Finite(greatest)
}
