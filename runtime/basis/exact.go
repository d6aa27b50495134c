package basis

import "math"

// total is a sum that is as accurate as if it had twice the precision: Dot2 of Ogita,
// Rump and Oishi, "Accurate sum and dot product", SIAM J. Sci. Comput. 26 (2005).
type total struct{ high, low float64 }

func (t *total) add(v float64) {
	sum := t.high + v
	part := sum - t.high
	t.low += (t.high - (sum - part)) + (v - part)
	t.high = sum
}

func (t *total) addProduct(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing it into the sum
	t.add(product)
	t.low += math.FMA(a, b, -product)
}

func (t total) value() float64 { return t.high + t.low }
