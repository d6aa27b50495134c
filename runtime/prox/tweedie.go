package prox

import "math"

// Tweedie returns the prox of t (exp((2-p) z) / (2-p) + b exp((1-p) z) / (p-1)), for 1 < p < 2 and b >= 0.
func Tweedie(v, t, b, p float64) float64 {
	if t == 0 {
		return v
	}
	up, down := 2-p, p-1
	// Each exponential alone has a prox in closed form, and the root lies between the two.
	low := Poisson(up*v, t*up, 0) / up
	if b == 0 {
		return low
	}
	high := -Poisson(-down*v, t*b*down, 0) / down
	// It also lies between v and the minimiser.
	low, high = max(low, min(v, math.Log(b))), min(high, max(v, math.Log(b)))
	z := (low + high) / 2
	for range 4 * newtonLimit {
		rising, falling := t*math.Exp(up*z), t*b*math.Exp(-down*z)
		excess := z - v + rising - falling
		if excess > 0 {
			high = z
		} else {
			low = z
		}
		step := excess / (1 + up*rising + down*falling)
		if math.Abs(step) <= 1e-9 {
			return z - step
		}
		if z -= step; !(low < z && z < high) || math.Abs(step) > 0.5 { // far up an exponential, Newton's steps crawl
			z = (low + high) / 2
		}
	}
	return z
}
