package parallel

import "runtime"

// MaxParts bounds what Parts returns, so that partial sums fit in an array.
const MaxParts = 16

// grain is the least work that repays handing a part to another thread.
const grain = 1 << 16

// Parts returns how many parts a loop of so many element operations deserves:
// at least 1, and at most Threads and MaxParts. It counts the work as Worked does.
func (p *Pool) Parts(work int) int {
	p.Worked(work)
	return p.share(work)
}

func (p *Pool) share(work int) int {
	if p != nil && work >= 2*grain {
		p.asked = min(p.asked+work, worthHiring)
	}
	return max(1, min(work/grain, p.Threads(), MaxParts))
}

// The lengths of x from which element-wise loops repay threads. Fetching a line from
// another core's cache costs more than a loop does with it, so it matters whether each
// thread finds the elements that it had in the loop before.
const (
	AlikeSweeps = 40_000  // all loops of an iteration are divided alike
	MixedSweeps = 150_000 // they differ in length, or some run on one thread
)

// ShareSweeps lets element-wise loops use threads only if x has the least length. It
// is all of them or none, so that no vector moves to and fro between cores.
func (p *Pool) ShareSweeps(length, least int) { p.serialSweeps = length < least }

// SweepParts is Parts for an element-wise loop.
func (p *Pool) SweepParts(work int) int {
	if p == nil || p.serialSweeps {
		return 1
	}
	return p.share(work)
}

// worthHiring is the work that repays starting and stopping goroutines. Until a
// solve has had that much, the caller runs all parts, with the same result.
const worthHiring = 1 << 22

// Capacity returns for how many parts a constructor should set scratch space
// aside, given the largest work that it expects. The thread count is not known
// until Start, so it goes by the machine; run the lesser of this and Parts.
func Capacity(work int) int { return max(1, min(work/grain, max(runtime.NumCPU(), 2), MaxParts)) }

// Span returns the range of 0 to n that belongs to one part. Inner boundaries
// are multiples of 8, so parts share no cache line of an aligned float64 vector.
func Span(n, part, parts int) (lo, hi int) {
	blocks := (n + 7) / 8
	return min(n, blocks*part/parts*8), min(n, blocks*(part+1)/parts*8)
}
