package groupwise

import (
	"math"

	"github.com/proxgen/proxgen/runtime/prox"
)

// GeoMean returns minus the geometric mean, which is +Inf if an element is negative.
func GeoMean() Function { return Function{value: geoMean, prox: geoMeanProx} }

func geoMean(z []float64, _ float64) float64 {
	sum := 0.0
	for _, x := range z {
		if x < 0 {
			return math.Inf(1)
		}
		sum += math.Log(x)
	}
	return -math.Exp(sum / float64(len(z)))
}

// geoMeanProx uses that each element is the prox of -s log, where s is t/n times the mean of the result.
func geoMeanProx(z []float64, t, _ float64, w *Workspace) {
	n, raised, s := float64(len(z)), w.spare[:len(z)], 0.0
	if t > 0 {
		s = root(t/n*(prox.LinfValue(z)+t/n), func(s float64) float64 {
			for i, x := range z {
				raised[i] = barrierProx(x, s)
			}
			return -geoMean(raised, 0)*t/(n*s) - 1
		})
	}
	for i, x := range z {
		if z[i] = max(x, 0); s > leastRoot {
			z[i] = raised[i]
		}
	}
}

// barrierProx returns the prox of -t log at v: the positive solution of z² - v z = t.
func barrierProx(v, t float64) float64 {
	far := (math.Abs(v) + math.Sqrt(v*v+4*t)) / 2
	if v >= 0 {
		return far
	}
	return t / far
}

// QuadOverLin returns the sum of the squares of z[1:] over z[0], for z[0] > 0, and 0 at 0.
func QuadOverLin() Function { return Function{value: quadOverLin, prox: quadOverLinProx} }

func quadOverLin(z []float64, _ float64) float64 {
	switch r := prox.L2Value(z[1:]); {
	case z[0] < 0:
		return math.Inf(1)
	case r == 0:
		return 0
	default:
		return r * (r / math.Abs(z[0]))
	}
}

func quadOverLinProx(z []float64, t, _ float64, _ *Workspace) {
	v, r := z[0], prox.L2Value(z[1:])
	switch {
	case t == 0:
		z[0] = max(v, 0)
	case v+r*r/(4*t) <= 0:
		clear(z)
	default:
		z[0] = root(math.Abs(v)+r, func(y float64) float64 {
			ratio := r / (y + 2*t)
			return v + t*ratio*ratio - y
		})
		scale(z[1:], z[0]/(z[0]+2*t))
	}
}

// RelativeEntropy returns x log(x / y) of a pair (x, y) that is not negative, and 0 at x = 0.
func RelativeEntropy() Function {
	return Function{
		value: func(z []float64, _ float64) float64 { return relativeEntropy(z[0], z[1]) },
		prox:  func(z []float64, t, _ float64, _ *Workspace) { z[0], z[1] = relativeEntropyProx(z[0], z[1], t) },
	}
}

func relativeEntropy(x, y float64) float64 {
	switch {
	case x < 0 || y < 0:
		return math.Inf(1)
	case x == 0:
		return 0
	}
	return x * (math.Log(x) - math.Log(y))
}

// relativeEntropyProx seeks the ratio x/y, beyond the least one that leaves y positive.
func relativeEntropyProx(u, v, t float64) (x, y float64) {
	if t == 0 {
		return max(u, 0), max(v, 0)
	}
	least := max(-v/t, 0)
	if v <= 0 && u <= t*(math.Log(least)+1) {
		return 0, 0
	}
	beyond := root(1, func(beyond float64) float64 {
		y = max(v, 0) + t*beyond
		x = (least + beyond) * y
		return u - t*(math.Log(least+beyond)+1) - x
	})
	if beyond <= leastRoot {
		return 0, max(v, 0)
	}
	return x, y
}
