package newton

// The line search.
const (
	sufficientDecrease = 0.01  // Armijo's constant: small, so that whole steps pass near the solution
	valueRounding      = 1e-12 // a rise by this share of the objective may be only rounding
	mostBacktracks     = 60    // enough to cut a step by 40 orders of magnitude

	// Most failed steps are only a little too long. The others can be far too long, as on an exponential.
	gentleBacktracks, gentleBacktrack, steepBacktrack = 2, 0.5, 0.2

	flatteningFall                = 0.55   // the share of the gain by which a loss falls that is flatter than its model
	lengthening, mostLengthenings = 1.5, 8 // a flat loss may then take 25 times its Newton step
	lengthenAbove                 = 1e-8   // a smaller share of the objective may fall by chance
	lengthenAboveWithR            = 0.1    // a long step overshoots the zeros, which matters near the end
)

// The curvature of the model.
const (
	firstDamping              = 1e-8               // bounds the step where a loss is flat, and is invisible elsewhere
	undamped                  = 1.1 * firstDamping // below this no search has just raised the damping
	dampingDecay              = 0.1                // after a whole step, so that Newton's rate soon returns
	leastDamping, mostDamping = 1e-30, 1e200       // these only keep it from underflow and overflow

	negligible         = 1e-100 // stands for zero where a divisor or a step must be positive
	centringRounding   = 1e-15  // what centring leaves of the squares of a constant column
	differenceStep     = 1e-6   // central differences are most accurate near the cube root of the precision
	mostCurvatureFloor = 0.1    // lets a misclassified sample ask for a move of 10 in its margin
	probeRounds        = 8      // random products, which give a row's norm to about a quarter
)

// How accurately a model is minimised, as factors on the squared residual.
const (
	leastForcing, mostForcing = 1e-4, 1e-2 // one or two digits for each model, as the next will differ
	exactForcing              = 1e-8       // once inexact steps have failed the check
	quadraticForcing          = 1e-14      // the model of a quadratic is F itself, so one solve can end it
	unseenShare               = 1e-2       // of the least gain that a check could see
	farGain                   = 0.02       // while a step gains this share of the objective, a sampled Hessian serves
)

// When to check, and what to do about checks that were expected to pass and failed.
const (
	staleSteps         = 5     // without a check, after which an earlier Hessian is to blame
	mostUnchecked      = 8     // iterations, so that a wrong forecast costs little
	steadyGain         = 0.01  // below this share of the objective, the ratio of two gains foretells the next
	checkOverstatement = 0.01  // with strong convexity, the error is seldom less than this share of its bound
	leastVisibleGain   = 1e-15 // as a share of the objective; less is lost in rounding

	retryAccuracy = 0.1 // of the tolerance, for the slopes after a first failure

	// The remedies, in the order of their cost.
	failuresToSolveFaces, failuresToSolveExactly, failuresToFormHessian = 1, 2, 3
)

// Working sets.
const (
	// Up to these numbers of columns all are in the working set. A quadratic's Gram
	// matrix is made once, and then serves every value of the params.
	fewColumns, fewQuadraticColumns = 160, 1024

	// The least number of newcomers in a working set. A warm start hopes to need just one set,
	// so it admits more, and also those whose slopes are further from violating.
	coldNewcomers, warmNewcomers   = 100, 160
	coldSteepening, warmSteepening = 1.1, 1.2
	fewViolators                   = warmNewcomers * 3 / 4 // these leave places for those that they will bring in
	violatorShare                  = 0.75                  // likewise, of a support that has as many newcomers

	screenedSteepening = 1.25 // above both, so that a slope which is left out could not have been chosen

	gapRounding = 1e-14 // screening trusts no gap below this share of the objective

	// A sampled Hessian has about one digit, so its models are solved loosely, and corrected in rounds.
	refinementForcing, refinementShare = 1e-3, 1e-5
	refinementSlack                    = 10 // the last round is still to be taken when they stop
	mostRefinements                    = 20
)

// Accelerated steps.
const (
	// Up to smallOrder unknowns the Hessian is formed at once. Beyond, products with
	// it get a first chance, unless the data is at least as large as the Hessian.
	smallOrder       = 200
	smallProbedOrder = smallOrder / 4 // where each row of the Hessian costs a pass over the data
	firstChance      = 300            // steps
	stepsPerUnknown  = 20             // on a formed Hessian, about the cost of the semismooth steps that come next
	mostIterations   = 5000           // on one model, where no Hessian fits
	stepsPerPoll     = 8              // reading the clock costs as much as a small step

	curvatureSlack  = 1e-3 // rounding must not pass for a step that is too long
	curvatureMargin = 1.2  // above the curvature that was met, so that one retry is usually enough
	curvatureDecay  = 0.98 // steps grow slowly while they succeed

	stepUnderstatement = 0.01 // a short first-order step may still leave a large error
	tightReduction     = 1e-4 // and so may one that gains too little for a check to see
)

// Semismooth Newton steps. The length sigma is in units of the inverse of a curvature.
const (
	proximalRounds, newtonSteps, bisections = 40, 25, 40 // each is seldom reached
	mostFailedRounds                        = 2

	firstSigma          = 100   // over the greatest curvature: accelerated steps have dealt with less
	longSigma           = 100   // over the least: such a step all but minimises the model
	longestSigma        = 1e8   // over the least: beyond, differences of the prox are noise
	leastCurvatureShare = 1e-20 // of the greatest; less is a coordinate that F ignores

	// Sigma grows as fast as Newton's method can follow.
	easySteps, easyGrowth, hardGrowth, failedGrowth = 6, 10, 3, 0.3

	idleShare          = 1e-10 // of the gain so far, below which a long step ends the rounds
	proximalAccuracy   = 0.01  // a step's gap, relative to its squared length: Rockafellar's criterion B
	mismatchRounding   = 1e-18 // a gap below this share of the objective is accepted ...
	stagnation         = 4     // ... if the last step did not divide it by this
	jacobianStep       = 1e-8  // forward differences are most accurate near the root of the precision
	dualSearchAccuracy = 0.1   // the curvature condition of Wolfe, at its usual value for a close search
)

// Guesses of work, in elements of a dense vector operation.
const (
	passOverhead = 1000 // of a gradient, however small
	operatorCost = 100  // of an operator without a matrix and its adjoint, for each unknown
	probeCost    = 20   // of an entry of a Hessian that is found by products
)
