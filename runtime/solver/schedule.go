package solver

import (
	"math"
	"time"
)

// schedule spaces the checks, and cuts the iterations between two checks into
// chunks that are short enough for the context and the clock to be heard.
type schedule struct {
	pace      float64 // passes for one iteration
	slowness  float64 // how many times as long as a check's those take; 0 stands for 1
	remaining int     // iterations before the next check

	merit, passes float64 // at the last check

	chunk   int
	bundle  int // the shortest chunk
	chunkAt time.Time
}

const (
	checkPasses = 2 // roughly
	chunkTime   = 2 * time.Millisecond
)

// checkCost is in the passes of the iterations.
func (s *schedule) checkCost() float64 { return checkPasses / max(s.slowness, 1) }

func (s *schedule) begin(warm bool, passes float64, o *Options) {
	s.merit, s.passes, s.remaining = math.Inf(1), passes, 0
	if !warm { // a warm start may be the solution already
		s.allow(2*s.checkCost(), passes, o)
	}
}

// plan sets the time of the next check. Checking every sqrt(2 cost passes)
// balances the cost of checks against overshooting; the observed rate refines that.
func (s *schedule) plan(merit, passes float64, o *Options) {
	interval := max(math.Sqrt(2*s.checkCost()*passes), s.checkCost())
	if rate := math.Log(s.merit/merit) / (passes - s.passes); rate > 0 && !math.IsInf(rate, 1) {
		needed := 1.1 * math.Log(merit/o.Tolerance) / rate
		interval = min(max(needed, interval/3), max(interval, passes*s.checkCost()/(4*checkPasses)))
	}
	s.merit, s.passes = merit, passes
	s.allow(interval, passes, o)
}

func (s *schedule) allow(interval, passes float64, o *Options) {
	if o.MaxPasses > 0 {
		interval = min(interval, o.MaxPasses-passes)
	}
	s.remaining = 1
	if s.pace > 0 && interval > 0 {
		s.remaining = int(min(math.Ceil(interval/s.pace), math.MaxInt32))
	}
}

// take returns the next chunk of iterations, or 0 if none remain. The last took spent times as long as it should.
func (s *schedule) take(spent float64) int {
	if s.remaining == 0 {
		s.chunkAt = time.Time{}
		return 0
	}
	if !s.chunkAt.IsZero() && spent < 0.5 {
		s.chunk *= 4
	} else if !s.chunkAt.IsZero() && spent > 4 {
		s.chunk /= 2
	}
	s.chunk, s.chunkAt = min(max(s.chunk, s.bundle, 1), 1<<24), time.Now()
	count := min(s.chunk, s.remaining)
	s.remaining -= count
	return count
}
