package interior

// The steps.
const (
	stepFraction     = 0.99 // of the way to the nearest bound; the rest keeps the next system well posed
	secondOrderShare = 2    // times the affine step's length: after a short one its second-order term misleads
	gapPerDecrement  = 0.1  // the gap stays above this share of what the smooth terms have still to gain
	largeSlack       = 1e2  // a slack whose weighted square is so many first gaps has left its bound for good

	allowedCurvature = 0.75  // times the decrement, where the model has 0.5: Armijo's rule with 1/4
	valueRounding    = 1e-13 // a rise by this share of a smooth term may be only rounding
	mostHalvings     = 100   // enough to come down from any finite exponential
)

// The linear systems. Weights are multiples of a row's natural one.
const (
	ridge           = 1e-13 // on x, so that dependent columns can be factorised
	mostWeight      = 1e13  // leaves three digits for the rest of the matrix
	equalityWeight  = 1e9   // an equality has it from the first step on, when more digits are needed
	activeWeight    = 1e10  // holds a row at its kink in an active-set step
	mostLevel       = 1e16  // a greater multiple of the weights would be all rounding
	solvesPerFactor = 2     // the affine and the combined step
)

// The first point.
const (
	startingGapShare = 1e-6  // of the squared size of x, so that a perfect fit still starts inside
	leastStartingGap = 1e-80 // for data that is all zero
)

// The end.
const (
	mostSteps          = 300   // far more than any problem takes that can be solved at all
	usualSteps         = 32    // after these the estimate of the error is suspect, and every step is checked
	stepsPerCheck      = 4     // at most, however large that estimate is
	stepsPerDataCheck  = 16    // where a check reads the data, and an iteration only its Gram product
	stepsAfterRounding = 10    // once the gap has reached its floor, the residuals may still fall
	leastGap           = 1e-22 // that floor, as a share of the objective: below the rounding of any check
	leastGapOfFirst    = 1e-40 // and as a share of the first gap, for an optimum of zero

	leastObjectiveShare = 1e-6  // of the value at zero, to which the error of a perfect fit is relative
	zeroShare           = 1e-20 // an x whose squared size is less than this share of the objective is 0
	overflow            = 1e290 // a number this large would not survive the next product
	infiniteBound       = 1e99  // term.Bounds puts a missing bound beyond this
)

// Active-set steps after a warm start.
const (
	mostGuesses      = 10    // about the cost of following the path anew
	anyResidual      = 1e200 // the first guess may have any finite residual
	residualGrowth   = 4     // a later one may exceed the best by this factor, as the method is not monotone
	residualRounding = 1e-12 // a residual below this share of the objective is always allowed
	stepShare        = 1e-30 // of the squared step, which is in the residual only so that an overflow shows
)
