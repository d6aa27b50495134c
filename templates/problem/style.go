package problem

// Style is the kind of split that a method wants.
type Style uint8

// The styles.
const (
	// Absorbing puts all that it can into R, operators included.
	Absorbing Style = iota
	// KeepOperators merges only terms on x itself, so that a primal-dual method has its L.
	KeepOperators
	// TwoProxes keeps two terms on x apart, as R and H, and merges only if there are more.
	TwoProxes
)
