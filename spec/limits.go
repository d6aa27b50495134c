package spec

import "math"

// The limits lie far above real use. They turn a hostile or broken spec into a quick refusal.
const (
	maxSourceBytes = 1 << 20       // of the file
	maxValues      = 200_000       // YAML values, with aliases expanded
	maxDepth       = 64            // of nested lists, mappings and operator names
	maxTerms       = 1000          // in the objective
	maxOperators   = 1000          // factors and names, with named operators expanded
	maxInteger     = math.MaxInt32 // for sizes, counts and indices
	maxElements    = 1 << 40       // in one array whose sizes are fixed
	maxDataAxes    = 3             // of data and the variable
	maxAxes        = 8             // of an operator's result
	maxNameLength  = 64            // in characters
	maxErrors      = 100           // that are printed
)
