package groupwise

import "math"

// search finds where a function of x > 0 changes from positive to negative. It
// brackets the root by ever larger factors, bisects the logarithm until the ends
// are near each other, and goes on by the Illinois method (Dowell and Jarratt, 1971).
type search struct {
	x          float64 // where the function is wanted next; in the end, the root
	lo, hi     float64
	atLo, atHi float64
	growth     float64
	streak     int // how often in a row the same end has moved: positive for lo
	done       bool
}

const (
	// Roots beyond these count as 0 and as greatestRoot. Their squares are in range.
	leastRoot, greatestRoot = 1e-150, 1e150
	// longestStreak is how often one end may move before the search bisects instead.
	longestStreak = 4
)

func newSearch(guess float64) search {
	if !(guess > leastRoot && guess < greatestRoot) {
		guess = 1
	}
	return search{x: guess, hi: math.Inf(1), growth: 2}
}

// take moves x on, given the function's value there.
func (s *search) take(value float64) {
	switch {
	case value > 0:
		s.lo, s.atLo, s.streak = s.x, value, max(s.streak, 0)+1
		if s.streak > 1 {
			s.atHi /= 2
		}
	case value < 0:
		s.hi, s.atHi, s.streak = s.x, value, min(s.streak, 0)-1
		if s.streak < -1 {
			s.atLo /= 2
		}
	default: // a root, or NaN
		s.done = true
		return
	}
	switch width := s.hi - s.lo; {
	case s.lo >= greatestRoot, s.hi <= leastRoot:
		s.done = true
	case math.IsInf(s.hi, 1):
		s.x, s.growth, s.streak = min(s.x*s.growth, greatestRoot), s.growth*s.growth, 0
	case s.lo == 0:
		s.x, s.growth, s.streak = max(s.x/s.growth, leastRoot), s.growth*s.growth, 0
	case width <= 0x1p-50*s.hi:
		s.done = true
	case s.hi > 4*s.lo:
		s.x, s.streak = math.Sqrt(s.lo*s.hi), 0
	default:
		share := s.atLo / (s.atLo - s.atHi)
		if math.IsInf(s.atLo-s.atHi, 0) || max(s.streak, -s.streak) > longestStreak {
			share = 0.5
		}
		margin := 0x1p-52 * s.hi
		s.x = min(max(s.lo+share*width, s.lo+margin), s.hi-margin)
	}
}

// root returns the result of a search of f, whose last call is at that point.
func root(guess float64, f func(x float64) float64) float64 {
	s := newSearch(guess)
	for !s.done {
		s.take(f(s.x))
	}
	return s.x
}
