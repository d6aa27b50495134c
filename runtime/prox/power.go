package prox

import "math"

// Power returns the prox of t abs(z)^p for p >= 1, of -t z^p on z >= 0 for 0 < p < 1,
// and of t z^p on z > 0 for p < 0.
//
// Its condition is convex in log z, so Newton's method there converges from one side.
func Power(v, t, p float64) float64 {
	c := t * math.Abs(p)
	switch {
	case p < 1 && t == 0:
		return max(v, 0)
	case p < 1:
		return raised(v, c, p-1)
	case p == 1:
		return v - min(max(v, -t), t)
	case t == 0 || v == 0:
		return v
	}
	return math.Copysign(lowered(math.Abs(v), c, p-1), v)
}

// settled is a step in log z after which the next would be lost in rounding.
const settled = 1e-9

// lowered solves z + c z^q = v, for positive v, c and q.
func lowered(v, c, q float64) float64 {
	z := min(v, math.Pow(v/c, 1/q))
	for range newtonLimit {
		slope := c * math.Pow(z, q)
		step := math.Log((z+slope)/v) * (z + slope) / (z + q*slope)
		if !(step > 0) {
			break
		}
		if z *= math.Exp(-step); step < settled {
			break
		}
	}
	return z
}

// raised solves z - c z^q = v, for positive c and negative q.
func raised(v, c, q float64) float64 {
	above, below := max(v, 0), max(-v, 0)
	z := max(math.Pow(c, 1/(1-q)), v)
	if v < 0 {
		z = min(z, math.Pow(below/c, 1/q))
	}
	for range newtonLimit {
		slope := c * math.Pow(z, q)
		left, right := z+below, slope+above
		step := math.Log(left/right) / (z/left - q*slope/right)
		if math.IsNaN(step) || math.IsInf(step, 0) {
			break
		}
		if z *= math.Exp(-step); math.Abs(step) < settled {
			break
		}
	}
	return z
}
