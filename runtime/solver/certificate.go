package solver

import (
	"cmp"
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
	Violation float64
	Unmet     float64 // the violation beside the size of what the constraint compares
	Excess    float64 // what the violation may take off the objective
	Size      float64 // the squared norm of x

	Floor   float64 // no objective value is lower; may be -Inf
	Ceiling float64 // the objective at x = 0 if that is feasible, or else +Inf

	// The scales beside which an objective counts as zero.
	AtZero     float64 // the terms at x = 0, but for the quadratic ones
	AtMean     float64 // the same at the mean of their targets; 0 if that tells nothing
	Squares    float64 // the quadratic ones at that mean, or at the best intercept
	RawSquares float64 // and at x = 0
	Unit       float64 // the least that a term comes to if each of its elements is off by 1; 0 counts as 1
	AtSize     float64 // where all vanish at x = 0: their size for an x as large as this one
	Pull       float64 // where there are linear terms: what they would gain against the quadratic ones alone

	Model     float64 // M(p)
	Rounding  float64 // the size of what cancelled in M(p)
	Convexity float64 // the strong convexity of M; may be 0
	Radius    float64 // bounds the norm of any point whose objective is no higher; may be +Inf
	Support   float64 // bounds r'x at any such point; may be +Inf or NaN
	RSquared  float64 // the squared norm of r
	RDotP     float64 // r'p
	Descent   float64 // r'(p - x)

	Guess     float64 // estimates r'(solution - x), from the scales of x and the data
	Caution   float64 // the factor on Guess, for directions along which the objective is nearly flat
	Curvature float64 // what quadratic losses gain over a change as large as their arguments
	Drift     float64 // estimates what the intercept adds to the error, where the model leaves it out

	// AtFloor is set by Judge if the objective is as low as it could be without the constraints, whose multipliers are then 0.
	AtFloor bool

	Design    interface{ Flatness() float64 } // if set, gives the least singular value of the scaled data
	Steepest  float64                         // the largest element of r that no near bound stops
	LeastCost float64                         // the faintest coefficient of a linear term; 0 if there is none
}

const (
	// A proof is remote if it allows for solutions this many times as large as x, as a bound of
	// 1e30 or a weight of 1e-20 does. Rounding may then keep its gap open at the optimum itself.
	remoteSize = 1e6
	// proofMargin is how much further an estimate must fall, where there is a remote proof.
	proofMargin = 10
	// ordinarySize is the largest size of data, in the user's units, by which an objective may count as zero.
	ordinarySize = 1e6
)

// isRemote reports whether the bound on the optimum is too loose to be held against an estimate.
func (c *Certificate) isRemote() bool {
	reach := remoteSize * remoteSize * c.Size
	byColumns := c.Design != nil && c.Support-c.RDotP > remoteSize*c.Guess && c.Guess > 0 // a large column makes a small radius far
	return reach > 0 && !(c.Radius*c.Radius <= reach && !byColumns || c.Convexity*reach >= math.Abs(c.Objective))
}

// provenBound returns a lower bound on the optimum if Drift is 0, or -Inf.
func (c *Certificate) provenBound() float64 {
	bound := math.Inf(-1)
	raise := func(v float64) {
		if v > bound && num.Finite(v) {
			bound = v
		}
	}
	if c.Convexity > 0 {
		raise(c.Model - c.RSquared/(2*c.Convexity))
	}
	if num.Finite(c.Radius) { // Radius speaks of the optimum only if that is no higher than Objective
		raise(min(c.Model+c.RDotP-c.Support, c.Objective))
	}
	cancelled := c.Rounding + 4*(c.Magnitude+math.Abs(c.Model)+math.Abs(c.RDotP))
	if !num.Finite(cancelled) {
		return math.Inf(-1)
	}
	return bound - 2*num.Epsilon[float64]()*cancelled
}

// estimate returns the likely error of the objective. Guess is of first order, so
// rounding keeps it from falling far. But what is left of a slope that small can
// only matter along a direction that is flatter than the precision can resolve,
// or as flat as the data is known to be.
func (c *Certificate) estimate(epsilon float64) float64 {
	factor, flattest := c.Caution, math.Pow(epsilon, 0.75)
	if c.Design != nil {
		flat := c.Design.Flatness()
		factor, flattest = max(factor, 2/flat), min(flattest, num.Select(c.Curvature > 0, 0.1, 1e-4)*flat*flat)
	}
	if scale := c.Magnitude + c.Curvature; scale > 0 {
		factor = min(factor, max(c.Guess/(flattest*scale), c.Magnitude/scale))
	}
	return math.Abs(c.Objective-c.Model-c.Descent) + factor*c.Guess + c.Drift
}

// unexplained returns how many times too steep the slope is that is left, beside the faintest cost.
func (c *Certificate) unexplained() float64 {
	const share = 0.1
	if c.Steepest == 0 {
		return 0
	}
	return c.Steepest / (share * c.LeastCost)
}

// errorBound returns the absolute error of the objective, given the best proven bound on the
// optimum so far. Unless that decides, an estimate may be lower, but no lower than least.
func (c *Certificate) errorBound(lower, epsilon, least float64, decides bool) float64 {
	bound := math.Abs(c.Objective - lower)
	if !decides {
		guess := c.estimate(epsilon)
		if proven := c.provenBound(); !math.IsInf(proven, -1) {
			guess *= proofMargin
			bound = min(bound, math.Abs(c.Objective-proven)+c.Drift)
		}
		bound = ClearLeast(bound, max(guess, least))
	}
	rounding := 4 * num.Epsilon[float64]() * c.Magnitude
	if bound = max(bound, lower-c.Objective, c.Excess, rounding); math.IsNaN(bound) {
		return math.Inf(1)
	}
	return bound
}

// ordinary caps a scale, so that large data does not make large errors negligible.
func (c *Certificate) ordinary(scale float64) float64 {
	return min(scale, ordinarySize*cmp.Or(c.Unit, 1))
}

// negligible returns the size below which an objective counts as zero, and the smaller one below
// which it is only rounding: 16 units in the last place of each element, or one for large data.
func (c *Certificate) negligible(tolerance, epsilon float64) (zero, rounding float64) {
	linear := max(c.AtZero, c.AtSize)
	rounding = epsilon*max(linear, 16*c.ordinary(1e3*linear)/1e3) + epsilon*epsilon*max(c.RawSquares, 256*c.ordinary(c.RawSquares))
	t, varying := min(tolerance, 1e-6), max(cmp.Or(c.AtMean, c.AtZero), c.AtSize)
	return max(rounding, 1e-6*t*max(c.ordinary(varying), c.Magnitude)+1e-6*t*t*c.ordinary(c.Squares)), rounding
}

// diverged tells overflow from a point that merely lies outside a term's domain.
func (c *Certificate) diverged() bool {
	return !num.Finite(c.Size) || math.IsNaN(c.Objective) || math.IsInf(c.Objective, -1)
}

// LongStep returns the step that makes a slope of the given norm move a point of
// the given norm by so many times its size. Where either is 0, their ratio counts as 1.
func LongStep(times, point, slope float64) float64 {
	if ratio := point / slope; ratio > 0 && num.Finite(ratio) {
		return times * min(max(ratio, 1e-100), 1e100)
	}
	return times
}

// TangentStep is the LongStep of a prox that finds where a slope is a subgradient.
// It is shorter where its rounding would show beside the error that is allowed.
func TangentStep(point, slope, allowed float64) float64 {
	times := 1e-3 * allowed / (num.Epsilon[float64]() * point * slope)
	if !(times < 1e6) {
		times = 1e6
	}
	step := LongStep(max(times, 1), point, slope)
	if reaching := 1e-6 * point * point / allowed; slope == 0 && num.Finite(reaching) {
		return max(step, reaching) // with no slope to go by, it must still move a large point by more than its rounding
	}
	return step
}

// ClearLeast returns the lesser of a and b, passing over one that is NaN.
func ClearLeast(a, b float64) float64 {
	if b < a || math.IsNaN(a) {
		return b
	}
	return a
}
