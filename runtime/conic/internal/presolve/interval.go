package presolve

import "math"

// interval is the range of a variable or a row. Either end may be infinite.
type interval struct{ lower, upper float64 }

func whole() interval { return interval{math.Inf(-1), math.Inf(1)} }

func finite(v float64) bool { return v-v == 0 }

// times scales b by a factor that is not 0.
func (b interval) times(factor float64) interval {
	if factor < 0 {
		return interval{factor * b.upper, factor * b.lower}
	}
	return interval{factor * b.lower, factor * b.upper}
}

func (b interval) over(divisor float64) interval {
	if divisor < 0 {
		return interval{b.upper / divisor, b.lower / divisor}
	}
	return interval{b.lower / divisor, b.upper / divisor}
}

func (b interval) shifted(by float64) interval { return interval{b.lower + by, b.upper + by} }

func (b interval) plus(c interval) interval { return interval{b.lower + c.lower, b.upper + c.upper} }

// cleaned makes 0 of the ends that are only what rounding left of numbers of this size.
func (b interval) cleaned(size float64) interval {
	if math.Abs(b.lower) <= rounding*size {
		b.lower = 0
	}
	if math.Abs(b.upper) <= rounding*size {
		b.upper = 0
	}
	return b
}

// nearest returns the point of b that is closest to v.
func (b interval) nearest(v float64) float64 { return max(b.lower, min(v, b.upper)) }

// size returns the largest finite end, without its sign.
func (b interval) size() (size float64) {
	if finite(b.lower) {
		size = math.Abs(b.lower)
	}
	if finite(b.upper) {
		size = max(size, math.Abs(b.upper))
	}
	return size
}

// sides says which ends of an interval were taken from another constraint.
type sides struct{ lower, upper bool }

// own reports whether a multiplier belongs to one of these ends.
func (s sides) own(multiplier float64) bool {
	return multiplier < 0 && s.lower || multiplier > 0 && s.upper
}

// narrow intersects b with c. If they miss each other, it leaves the end of b
// that is nearest to c. Ends that only rounding keeps apart become one.
func (b *interval) narrow(c interval) sides {
	taken := sides{c.lower > b.lower, c.upper < b.upper}
	*b = interval{b.nearest(c.lower), b.nearest(c.upper)}
	if width := b.upper - b.lower; width <= rounding*b.size() {
		if taken.lower {
			b.lower = b.upper
		} else {
			b.upper = b.lower
		}
	}
	return taken
}

// rounding is the relative error that a few operations leave.
const rounding = 1e-14

// sum adds two numbers, and gives 0 where they cancel but for rounding.
func sum(a, b float64) float64 {
	if s := a + b; math.Abs(s) > rounding*math.Abs(a) {
		return s
	}
	return 0
}
