package planted

import (
	"math"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// A loss gives one sample's target, its argument at the solution and its slope there.
type loss struct {
	term   string
	sample func(r solvertest.Random) (target, z, slope float64)
}

func sign(r solvertest.Random) float64 { return float64(2*r.IntN(2) - 1) }

// kink returns an error and its slope, for a loss that has the given slopes on the two sides of 0.
func kink(r solvertest.Random, below, above float64) (e, slope float64) {
	switch r.IntN(3) {
	case 0:
		return -r.Float64() - 0.1, below
	case 1:
		return r.Float64() + 0.1, above
	}
	return 0, below + (above-below)*r.Float64()
}

func losses() map[string]loss {
	type rand = solvertest.Random
	return map[string]loss{
		"least_squares": {"least_squares", func(r rand) (b, z, u float64) { b, u = r.NormFloat64(), r.NormFloat64(); return b, b + u, u }},
		"huber": {"huber, delta: 0.5", func(r rand) (b, z, u float64) {
			b, z = r.NormFloat64(), r.NormFloat64()
			return b, z, min(max(z-b, -0.5), 0.5)
		}},
		"logistic": {"logistic", func(r rand) (b, z, u float64) {
			b, z = sign(r), 3*r.NormFloat64()
			return b, z, -b / (1 + math.Exp(b*z))
		}},
		"poisson": {"poisson", func(r rand) (b, z, u float64) {
			b, z = float64(r.IntN(40)), 2+r.NormFloat64()
			return b, z, math.Exp(z) - b
		}},
		"squared_hinge": {"squared_hinge", func(r rand) (b, z, u float64) {
			b, z = sign(r), 2*r.NormFloat64()
			return b, z, -2 * b * max(1-b*z, 0)
		}},
		"hinge": {"hinge", func(r rand) (b, z, u float64) {
			e, slope := kink(r, -1, 0)
			b = sign(r)
			return b, b * (1 + e), b * slope
		}},
		"pinball": {"pinball, quantile: 0.8", func(r rand) (b, z, u float64) {
			e, slope := kink(r, -0.8, 0.2)
			b = r.NormFloat64()
			return b, b + e, slope
		}},
		"equal": {"equal", func(r rand) (b, z, u float64) { b = r.NormFloat64(); return b, b, r.NormFloat64() }},
		"epsilon_insensitive": {"epsilon_insensitive, epsilon: 1.5", func(r rand) (b, z, u float64) {
			e, slope := kink(r, 0, 1)
			b, side := r.NormFloat64(), sign(r)
			return b, b + side*(1.5+e), side * slope
		}},
	}
}
