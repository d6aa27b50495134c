package sdp

import "math"

// Up to smallOrder, plain loops on packed matrices are faster than calls of kernels.
const smallOrder = stripRows

// factorPacked sets l to the L of v = L D L', with the inverse of D on its diagonal,
// and reports whether v is positive definite. The two may be the same.
func factorPacked(l, v []float64, order int) bool {
	var scaled [smallOrder]float64 // a row of L D
	for i, at := 0, 0; i < order; i, at = i+1, at+i+1 {
		row, given := l[at:][:i+1], v[at:][:i+1]
		pivot, above := given[i], l
		for j := range i {
			t := given[j] * (1 / math.Sqrt2)
			for k, u := range above[:j] {
				t -= u * scaled[k%smallOrder]
			}
			scaled[j%smallOrder], row[j] = t, t*above[j]
			pivot, above = pivot-t*row[j], above[j+1:]
		}
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return false
		}
		row[i] = 1 / pivot
	}
	return true
}

// invertPacked sets dst to the inverse of the matrix that factorPacked has made l of.
func invertPacked(dst square, l []float64, scratch square) {
	n := dst.Rows
	clear(dst.Data)
	for i := range n {
		// Row i of the inverse of L adds its outer product.
		row := scratch.Row(i)[:i+1]
		clear(row)
		row[i] = 1
		for k, factor := range l[:i] {
			for j, t := range scratch.Row(k)[:k+1] {
				row[j] -= factor * t
			}
		}
		for k, t := range row {
			to := dst.Row(k)[:len(row)]
			for j, u := range row {
				to[j] += l[i] * (t * u)
			}
		}
		l = l[i+1:]
	}
}

// bisect returns the least r for which r V + D is positive definite, or else known if that is larger.
func (b *Block) bisect(v, d []float64, known float64) float64 {
	const precision = 1e-3
	trial, d := b.packed[:len(v)], d[:len(v)]
	holds := func(r float64) bool {
		for k, t := range v {
			trial[k] = r*t + d[k]
		}
		return factorPacked(trial, trial, b.order)
	}
	low := max(known, leastReach)
	if holds(low) {
		return known
	}
	for i := range b.order {
		low = max(low, -d[diagonalAt(i)]/v[diagonalAt(i)])
	}
	high := 1.25 * low
	for ; !holds(high); low, high = high, high*(high/low)*(high/low) {
		if !(high <= math.MaxFloat64) {
			return high
		}
	}
	for high > (1+precision)*low {
		if middle := math.Sqrt(low) * math.Sqrt(high); holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
