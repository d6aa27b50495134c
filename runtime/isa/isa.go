// Package isa chooses the vector instructions that solvers use.
//
// The best level that the processor has is chosen at start-up. The environment
// variable PROXGEN_ISA (go, avx2 or avx512) lowers it, and so does the build tag
// purego, which leaves all assembly out.
package isa

import "os"

// Level is a set of vector instructions. Each level includes those below it.
type Level uint8

// The levels, in rising order.
const (
	Go     Level = iota // plain Go
	AVX2                // AVX2 and FMA
	AVX512              // AVX-512 F, DQ, BW and VL, and BMI2
)

func (l Level) String() string { return [...]string{"go", "avx2", "avx512"}[l] }

var active = initial()

func initial() Level {
	for _, l := range Supported() {
		if l.String() == os.Getenv("PROXGEN_ISA") {
			return l
		}
	}
	return best()
}

// Active returns the level in use.
func Active() Level { return active }

// Supported returns every level that this build can run on this processor.
func Supported() []Level { return []Level{Go, AVX2, AVX512}[:best()+1] }

// Force is a switch for tests and benchmarks: it selects l, or the best
// supported level if that is lower, until restore is called. No solver may be
// running at either moment.
func Force(l Level) (restore func()) {
	previous := active
	active = min(l, best())
	return func() { active = previous }
}

// Chunk is the most elements that one call into assembly may handle, since the
// scheduler and the garbage collector cannot interrupt it.
const Chunk = 1 << 15

// For returns the level for a loop over n elements. An empty one has no address to pass to assembly.
func For(n int) Level {
	if n < 1 {
		return Go
	}
	return active
}

// Middle returns a place that halves the range from lo to hi in whole vectors.
func Middle(lo, hi int) int { return lo + (hi-lo)/2&^63 }
