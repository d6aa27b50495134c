package groupwise

import "github.com/proxgen/proxgen/runtime/num"

// Epigraph steers the projection of (v, t) on the set where f(z) <= t, for several
// functions at once. That projection is (the prox of m f at v, t + m), with the
// least multiplier m >= 0 that meets the constraint (Parikh and Boyd, "Proximal
// algorithms", section 6.6.2). The caller evaluates the proxes.
type Epigraph struct {
	searches []search
	begun    bool
}

// NewEpigraph returns the state for so many functions.
func NewEpigraph(count int) *Epigraph { return &Epigraph{searches: make([]search, count)} }

// Start begins a projection, and sets the multipliers to try first.
func (e *Epigraph) Start(multipliers []float64) {
	e.begun = false
	clear(multipliers)
}

// Next takes each function's value at the prox for its multiplier. It either sets the
// next multipliers and returns true, or leaves them as they are, since they are right.
func Next[T num.Float](e *Epigraph, multipliers, values []float64, bounds []T) (more bool) {
	for i := range e.searches {
		s, excess := &e.searches[i], values[i]-float64(bounds[i])-multipliers[i]
		switch {
		case !e.begun && excess > 0:
			*s = newSearch(excess) // no multiplier is greater, as the value only falls
		case !e.begun:
			*s = search{done: true}
		case !s.done:
			s.take(excess)
		}
		multipliers[i], more = s.x, more || !s.done
	}
	e.begun = true
	return more
}
