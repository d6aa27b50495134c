// Package isa chooses the vector instructions that solvers use.
//
// The best level that the processor has is chosen at start-up. The environment
// variable PROXGEN_ISA (go, avx2, avx512 or neon) lowers it, and so does the build tag
// purego, which leaves all assembly out.
//
// This package is for people.
package isa

import (
	"os"
	"slices"
)

// Level is a set of vector instructions. Each level includes those below it
// in its own family of processors: amd64 has AVX2 and AVX512, and arm64 has NEON.
type Level uint8

// The levels, in rising order within each family.
const (
	Go     Level = iota // plain Go
	AVX2                // AVX2 and FMA
	AVX512              // AVX-512 F, DQ, BW and VL, and BMI2
	NEON                // the Advanced SIMD instructions of arm64
)

func (l Level) String() string { return [...]string{"go", "avx2", "avx512", "neon"}[l] }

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

// Supported returns every level that this build can run on this processor, in rising order.
func Supported() []Level {
	if best() == NEON {
		return []Level{Go, NEON}
	}
	return []Level{Go, AVX2, AVX512}[:best()+1]
}

// Force is a switch for tests and benchmarks: it selects l, or the best
// supported level if l is not among them, until restore is called. No solver may be
// running at either moment.
func Force(l Level) (restore func()) {
	previous := active
	if active = l; !slices.Contains(Supported(), l) {
		active = best()
	}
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
