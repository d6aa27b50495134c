package solver

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// Certificate is what generated code measures at a point x, to bound its error.
//
// Every term but R is replaced by an affine function that lies below it. With R,
// and the strong convexity of the objective, that gives a model M below the
// objective. One prox of R gives a point p, and an r such that -r is a
// subgradient of M at p. Each bound on the optimum follows from that inequality.
type Certificate struct {
	Objective float64 // without the constraints
	Magnitude float64 // the sum of the terms' absolute values
	AtZero    float64 // the same at x = 0
	Violation float64
	Unmet     float64 // the violation beside the size of the constraints' data
	Excess    float64 // what the violation may take off the objective
	Size      float64 // the squared norm of x

	Floor     float64 // no objective value is lower; may be -Inf
	Model     float64 // M(p)
	Rounding  float64 // the size of what cancelled in M(p)
	Convexity float64 // the strong convexity of M; may be 0
	Radius    float64 // bounds the norm of any point whose objective is no higher; may be +Inf
	RSquared  float64 // the squared norm of r
	RDotP     float64 // r'p
	Guess     float64 // estimates r'(solution - p), from the scales of x and the data
	Drift     float64 // estimates what the intercept adds to the error, where the model leaves it out
}

// guessMargin is how much further an estimate must fall, where there is a proof
// to be had but rounding or a tiny weight keeps that from closing.
const guessMargin = 1e3

// provenBound returns a lower bound on the optimum if Drift is 0, or -Inf.
func (c *Certificate) provenBound() float64 {
	bound := math.Inf(-1)
	if c.Convexity > 0 {
		bound = c.Model - c.RSquared/(2*c.Convexity)
	}
	if num.Finite(c.Radius) {
		bound = max(bound, min(c.Model+c.RDotP-math.Sqrt(c.RSquared)*c.Radius, c.Objective))
	}
	if math.IsNaN(bound) || math.IsInf(bound, 1) {
		return math.Inf(-1)
	}
	return bound - 2*num.Epsilon[float64]()*c.Rounding
}

// LongStep returns the step that makes a slope of the given norm move a point of
// the given norm by so many times its size. Where either is 0, their ratio counts as 1.
func LongStep(times, point, slope float64) float64 {
	if ratio := point / slope; ratio > 0 && num.Finite(ratio) {
		return times * min(max(ratio, 1e-100), 1e100)
	}
	return times
}

// errorBound returns the absolute error of the objective, given the best proven
// bound on the optimum so far.
func (c *Certificate) errorBound(lower float64) float64 {
	guess := math.Abs(c.Objective-c.Model+c.Guess) + c.Drift
	bound := math.Abs(c.Objective - lower)
	if proven := c.provenBound(); !math.IsInf(proven, -1) {
		guess *= guessMargin
		bound = min(bound, math.Abs(c.Objective-proven)+c.Drift)
	}
	if guess < bound {
		bound = guess
	}
	rounding := 4 * num.Epsilon[float64]() * c.Magnitude
	if bound = max(bound, c.Excess, rounding); math.IsNaN(bound) {
		return math.Inf(1)
	}
	return bound
}

// diverged tells overflow from a point that merely lies outside a term's domain.
func (c *Certificate) diverged() bool {
	return !num.Finite(c.Size) || math.IsNaN(c.Objective) || math.IsInf(c.Objective, -1)
}
