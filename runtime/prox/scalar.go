package prox

import "math"

// newtonLimit is a safeguard: the iterations below converge in under ten steps.
const newtonLimit = 50

// Logistic returns the prox of t log(1 + exp(-b z)).
func Logistic(v, t, b float64) float64 {
	if t == 0 || b == 0 {
		return v
	}
	v, t = b*v, b*b*t
	if v+t/2 < 0 {
		// The loss at -z is the loss at z plus z.
		return -logisticMargin(-v-t, t) / b
	}
	return logisticMargin(v, t) / b
}

// logisticMargin solves z - v = t / (1 + exp(z)) when the root is not negative.
// The equation is concave there, so Newton's method rises to it from below.
func logisticMargin(v, t float64) float64 {
	z := max(v, 0)
	if t > 16 {
		// Newton would gain only 1 a step. This bound is within log 2.
		z = max(z, -Poisson(-v, t/2, 0))
	}
	for range newtonLimit {
		p := 1 / (1 + math.Exp(z))
		step := (v - z + t*p) / (1 + t*p*(1-p))
		z += step
		if !(step > 1e-8) {
			break
		}
	}
	return z
}

// Poisson returns the prox of t (exp(z) - b z).
func Poisson(v, t, b float64) float64 {
	if t == 0 {
		return v
	}
	// With y = t exp(z), the condition is z + y = c.
	c, logT := v+t*b, math.Log(t)
	y := wrightOmega(c + logT)
	if y < 1 {
		return c - y
	}
	return math.Log(y) - logT
}

// KL returns the prox of t (z log(z/b) - z + b), for b >= 0. It is never negative.
func KL(v, t, b float64) float64 {
	if b == 0 {
		return 0
	}
	if t == 0 || math.IsInf(v/t, 0) {
		return max(v, 0)
	}
	logRatio := math.Log(b / t)
	if math.IsInf(logRatio, 0) {
		logRatio = math.Log(b) - math.Log(t)
	}
	return t * wrightOmega(v/t+logRatio)
}

// wrightOmega solves y + log(y) = x by Newton's method with Halley's correction,
// from a start that is within a third of the root.
func wrightOmega(x float64) float64 {
	var y float64
	switch {
	case x < -37:
		return math.Exp(x)
	case x > 1e18:
		return x
	case x > 1:
		y = x - math.Log(x)*x/(1+x)
	default:
		y = 1 / (1 + math.Exp(-x))
	}
	for range newtonLimit {
		newton := (x - y - math.Log(y)) / (1 + y) // relative to y
		y += y * newton / (1 - newton/(2+2*y))
		if !(math.Abs(newton) > 1e-5) {
			break
		}
	}
	return y
}
