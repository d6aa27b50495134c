package groupwise

import (
	"math"

	"github.com/proxgen/proxgen/runtime/prox"
)

// Norm returns the p-norm, for p from 1 to +Inf.
func Norm(p float64) Function { return Function{parameter: p, value: norm, prox: normProx} }

func norm(z []float64, p float64) float64 {
	if p == 2 {
		return prox.L2Value(z)
	}
	top, sum := prox.LinfValue(z), 0.0
	if math.IsInf(p, 1) || !(top > 0) || math.IsInf(top, 1) {
		return top
	}
	for _, x := range z {
		sum += math.Pow(math.Abs(x)/top, p)
	}
	return top * math.Pow(sum, 1/p)
}

// normProx seeks the norm of the result. Given that, each element over it is a prox of a power.
func normProx(z []float64, t, p float64, w *Workspace) {
	switch {
	case t == 0:
	case p == 1:
		for i, x := range z {
			z[i] = x - min(max(x, -t), t)
		}
	case p == 2:
		prox.L2(z, z, t)
	case math.IsInf(p, 1):
		prox.Linf(z, z, t, w.prox)
	case norm(z, p/(p-1)) <= t:
		clear(z)
	default:
		unit := w.spare[:len(z)]
		size := root(norm(z, p), func(size float64) float64 {
			for i, x := range z {
				unit[i] = prox.Power(x/size, t/(size*p), p)
			}
			return norm(unit, p) - 1
		})
		copy(z, unit)
		scale(z, size)
	}
}

// Huber returns r²/2 up to r = delta, and then delta (r - delta/2), of the l2 norm r.
func Huber(delta float64) Function {
	return Function{parameter: delta, value: huber, prox: huberProx, gradient: huberGradient}
}

func huber(z []float64, delta float64) float64 {
	r := prox.L2Value(z)
	slope := min(r, delta)
	return slope * (r - slope/2)
}

func huberGradient(z []float64, delta float64) { prox.L2Ball(z, z, delta) }

func huberProx(z []float64, t, delta float64, _ *Workspace) {
	if r := prox.L2Value(z); r > delta*(1+t) {
		scale(z, 1-t*delta/r)
	} else {
		scale(z, 1/(1+t))
	}
}
