package groupwise

import (
	"math"

	"github.com/proxgen/proxgen/runtime/prox"
)

// L2Ball returns the set where the l2 norm is at most the radius.
func L2Ball() Set {
	return Set{
		violation: func(z []float64, radius, _ float64) float64 { return prox.L2BallViolation(z, radius) },
		project:   func(z []float64, radius, _ float64, _ *Workspace) { prox.L2Ball(z, z, radius) },
	}
}

// L1Ball returns the set where the l1 norm is at most the radius.
func L1Ball() Set {
	return Set{
		violation: func(z []float64, radius, _ float64) float64 { return prox.L1BallViolation(z, radius) },
		project:   func(z []float64, radius, _ float64, w *Workspace) { prox.L1Ball(z, z, radius, w.prox) },
	}
}

// Simplex returns the set of the vectors that are not negative and sum to the radius.
func Simplex() Set {
	return Set{
		violation: func(z []float64, radius, _ float64) float64 { return prox.SimplexViolation(z, radius) },
		project:   func(z []float64, radius, _ float64, w *Workspace) { prox.Simplex(z, z, radius, w.prox) },
	}
}

// SecondOrderCone returns the set where the l2 norm of z[1:] is at most z[0].
func SecondOrderCone() Set {
	return Set{
		violation: func(z []float64, _, _ float64) float64 { return prox.SecondOrderConeViolation(z) },
		project:   func(z []float64, _, _ float64, _ *Workspace) { prox.SecondOrderCone(z, z) },
	}
}

// ExponentialCone returns the closure of the triples with z[1] exp(z[0] / z[1]) <= z[2] and z[1] > 0.
// Its violation is the shortest of three ways in: raising z[2], lowering z[0], or going to z[1] = 0.
func ExponentialCone() Set { return Set{violation: exponentialViolation, project: exponentialProject} }

func exponentialViolation(z []float64, _, _ float64) float64 {
	x, y, top := z[0], max(z[1], 0), max(z[2], 0)
	way := max(x, y)
	if y > 0 {
		way = min(way, y*math.Exp(x/y)-top, x+relativeEntropy(y, top))
	}
	return max(way, -z[1], -z[2], 0)
}

// exponentialProject sees the cone as the epigraph of a relative entropy: z[1] log(z[1] / z[2]) <= -z[0].
func exponentialProject(z []float64, _, _ float64, _ *Workspace) {
	bound, y, top := -z[0], max(z[1], 0), max(z[2], 0)
	if relativeEntropy(y, top) > bound {
		bound += root(prox.LinfValue(z), func(multiplier float64) float64 {
			y, top = relativeEntropyProx(z[1], z[2], multiplier)
			return relativeEntropy(y, top) - bound - multiplier
		})
	}
	z[0], z[1], z[2] = -bound, y, top
}

// PowerCone returns the triples with z[0]^a z[1]^(1-a) >= abs(z[2]) and z[0], z[1] >= 0, for 0 < a < 1.
// Its violation is the shortest way in along one axis.
func PowerCone(a float64) Set {
	return Set{parameter: a, violation: powerViolation, project: powerProject}
}

func powerViolation(z []float64, _, a float64) float64 {
	x, y, r := max(z[0], 0), max(z[1], 0), math.Abs(z[2])
	way := r - weightedMean(x, y, a)
	if way > 0 {
		way = min(way, r*math.Pow(r/y, (1-a)/a)-x, r*math.Pow(r/x, a/(1-a))-y)
	}
	return max(way, -z[0], -z[1], 0)
}

func weightedMean(x, y, a float64) float64 { return math.Pow(x, a) * math.Pow(y, 1-a) }

// powerProject follows Hien (2015), "Differential properties of Euclidean projection onto power cone".
// It seeks the odds of what abs(z[2]) loses against what it keeps, so that neither cancels.
func powerProject(z []float64, _, a float64, _ *Workspace) {
	x, y, size := max(z[0], 0), max(z[1], 0), math.Abs(z[2])
	kept := size
	if weightedMean(x, y, a) < size {
		odds := root(1, func(odds float64) float64 {
			kept = size / (1 + odds)
			pull := kept * (kept * odds)
			x, y = barrierProx(z[0], a*pull), barrierProx(z[1], (1-a)*pull)
			return 1 - weightedMean(x, y, a)/kept
		})
		if odds >= greatestRoot {
			x, y, kept = max(z[0], 0), max(z[1], 0), 0
		}
	}
	z[0], z[1], z[2] = x, y, math.Copysign(kept, z[2])
}
