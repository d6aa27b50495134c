package admm

// The linear system.
const (
	ridge           = 1e-10 // on x, so that dependent columns can be factorised
	solvesPerFactor = 30    // about how many iterations one set of penalties lasts
	// directLimit is how many products with the operators a factorisation and its solves
	// may cost. Conjugate gradients are cheaper than that, but inexact.
	directLimit = 3000

	// The next iteration mends the error of a solve, so conjugate gradients may stop early.
	reduction, mostProducts = 0.03, 30

	gramPace = 0.25 // the cost of an iteration that does not read the data, in passes
)

// The penalties, as multiples of the natural ones.
const (
	equalityRho = 1e3 // an equality is always active, so it starts stiff, as in OSQP (Stellato and others, 2020)
	// Beyond these, rounding swamps the duals, or the smaller terms of the system.
	leastRho, greatestRho = 1e-8, 1e5
	greatestIterated      = 100 // for a penalty term, since conjugate gradients slow down as it grows

	leastChange    = 2      // for which the system is factorised anew
	greatestChange = 10     // at one review, as one epoch may be untypical
	leastTravel    = 1e-290 // a term whose copy and dual both stand still keeps its penalty

	// An epoch grows by 1/epochGrowth of itself. The first is long enough to show a trend, and the longest still adapts.
	firstEpoch, epochGrowth, longestEpoch = 6, 4, 500
)

// Anderson's history. From longState elements on, the usual one would take more memory than all else.
const usualMemory, shortMemory, longState = 10, 4, 200_000

const (
	greatestDual = 1e100 // a warm start drops a greater one, as left by a solve that diverged
	adriftSize   = 1e6   // times the size of the data, beyond which x is taken to run along a ray
	zeroShare    = 1e-30 // an x whose squared size is less than this share of the linear terms' is their rounding
)
