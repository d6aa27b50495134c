package activeset

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/solver"
)

// progress is how far a solve has come.
type progress struct {
	monitor *solver.Monitor
	rounds  int
	steps   int           // of this round
	verdict solver.Status // what ended the last round early, if anything
	reach   float64       // the norm of the point from which this round began

	lost    bool // the last round ended at a ray that proved nothing
	crossed int  // in an infeasible program, the row whose bounds cross, or -1
	inOrder bool // rows enter by their order, not by their violation

	objective, violation float64
	startScale           float64 // of the objective, where a start was given
}

const (
	// slackShare is the share of a row's terms by which the first round lets it be violated. Later ones allow less.
	slackShare = 1e-11
	// roundingShare is the share of the point's size below which no violation means anything.
	roundingShare = 1e-15
	// pivotShare is the share of its terms below which a row's pivot may be all rounding.
	pivotShare = 1e-13
	// noiseShare is the share of a dependent row below which another row's part in it counts as rounding.
	noiseShare = 1e-9
	// flatTries is how many rounds may be lost to the rounding of a ridge, which the next one mends.
	flatTries = 3
	// stepsPerRow bounds the steps of a round. The method needs one or two, unless rounding makes it cycle.
	stepsPerRow = 10
)

// Round moves to the optimum of the quadratic model at the last point. Observe must follow.
func (s *Solver) Round(monitor *solver.Monitor) {
	s.monitor, s.steps = monitor, 0
	if s.verdict == solver.Infeasible || s.verdict == solver.Unbounded {
		s.advance() // the proof still holds
		return
	}
	if s.verdict == solver.Stalled || s.rescued {
		s.handOver()
		return
	}
	s.verdict = solver.Unsolved
	if s.rounds++; s.lost && !s.inOrder && (!s.system.flat || s.rounds > flatTries) {
		s.startInOrder()
	}
	s.lost = false
	if s.top.lent || s.bottom.lent {
		s.foldBounds()
	}
	s.top.narrow(s.upper, math.Inf(1))
	s.bottom.narrow(s.lower, math.Inf(-1))
	s.releaseUnbounded()

	afresh := s.rounds == 1 && s.system.full && !s.system.flat
	s.stand(afresh)
	for going := s.advance() && (afresh && s.prune() || !afresh && s.settle()); going; {
		s.followRows()
		row, at := s.mostViolated()
		if row >= 0 && s.inOrder {
			row, at = s.earliestViolated()
		}
		if row < 0 {
			break
		}
		going = s.enter(row, at)
	}
	if s.verdict == solver.Infeasible || s.followPoint() || s.gram != nil { // a ray moves nothing; what is judged is never the running z
		s.system.evaluate(s.z, s.point)
	}
	s.untouch()
	s.finish()
}

// startInOrder starts again from nothing. Where an unstable system escapes its limits, the most violated rows
// are those at the end of the horizon, and chasing them overflows the factor. The earliest ones show the conflict.
func (s *Solver) startInOrder() {
	s.inOrder = true
	s.releaseAll()
	clear(s.y)
	clear(s.x)
	copy(s.gradient, s.linear)
}

// advance counts a step, and reports whether another may follow.
func (s *Solver) advance() bool {
	if s.steps++; !s.monitor.Advance() {
		return false
	}
	if s.steps > stepsPerRow*(len(s.y)+1) {
		s.verdict = solver.Stalled
	}
	return s.verdict == solver.Unsolved
}

// releaseUnbounded lets go of the rows whose bounds are gone. One that was an equality takes the side of its multiplier.
func (s *Solver) releaseUnbounded() {
	for k := len(s.set.rows) - 1; k >= 0; k-- {
		i := s.set.rows[k]
		if s.y[i]*float64(s.side[i]) < 0 {
			s.side[i] = -s.side[i]
		}
		if math.IsInf(s.bound(i, s.side[i]), 0) || s.lower[i] > s.upper[i] {
			s.y[i] = 0
			s.release(k)
		}
	}
}

// stand moves to the least of the model's Lagrangian, for the present multipliers, on the equalities.
// Afresh, the multipliers start from 0.
func (s *Solver) stand(afresh bool) {
	sys, rhs := s.system, s.force
	sys.scatter(s.point, 1, s.x)
	sys.scatter(rhs, -1, s.gradient)
	for _, i := range s.set.rows {
		if afresh {
			s.y[i] = 0
		} else {
			sys.spread(rhs, -s.y[i], int(i))
		}
		s.touch(i)
	}
	for _, e := range sys.equalities {
		if s.point[e.place] = 0; !e.dependent {
			if rhs[e.place] = s.upper[e.row] - sys.dot(int(e.row), s.point); s.rounds > 1 {
				sys.spread(rhs, -s.y[e.row], int(e.row))
				s.point[e.place] = s.y[e.row]
			}
			s.point[e.place] += e.stiffness * rhs[e.place] // the force of A' S A
		}
	}
	sys.addSolution(s.point, rhs, sys.size, s.response)
	clear(rhs)
	if sys.evaluate(s.z, s.point); s.gram != nil {
		copy(s.gram[len(s.z)*len(s.z):], s.z)
	}
	sys.gather(s.x, s.point)
	s.reach = math.Sqrt(kernel.Dot(s.x, s.x))
}

// settle brings the rows of the working set to their bounds, and lets go of those whose
// multipliers would change sign on the way. It reports whether it got there.
func (s *Solver) settle() bool {
	excess := s.column[:len(s.set.rows)]
	for k, i := range s.set.rows {
		excess[k] = s.z[i] - s.bound(i, s.side[i])
	}
	for {
		step := s.step[:copy(s.step, excess)]
		s.set.solve(step)
		length, blocker := s.ratioTest(step, 1)
		if s.move(step, length); blocker < 0 {
			return true
		}
		excess = slices.Delete(excess, blocker, blocker+1)
		for k := range excess {
			excess[k] *= 1 - length
		}
		if s.release(blocker); !s.advance() {
			return false
		}
	}
}

// prune is settle for multipliers that start from 0. It lets go of all that would have the wrong sign at once,
// which pays where a row is cheap to bring back.
func (s *Solver) prune() bool {
	for {
		held := len(s.set.rows)
		y := s.step[:held]
		for k, i := range s.set.rows {
			y[k] = s.z[i] - s.bound(i, s.side[i])
		}
		s.set.solve(y)
		for k := held - 1; k >= 0; k-- {
			if i := s.set.rows[k]; y[k]*float64(s.side[i]) < 0 && s.lower[i] != s.upper[i] {
				s.release(k)
			}
		}
		if len(s.set.rows) == held {
			s.move(y, 1)
			return true
		}
		if !s.advance() {
			return false
		}
	}
}

// enter raises the multiplier of a violated row until the row meets its bound, while the
// working set keeps to its own. It reports whether the round goes on.
func (s *Solver) enter(i int, at side) bool {
	sign := float64(at)
	excess := sign * (s.z[i] - s.bound(int32(i), at))
	if s.lower[i] > s.upper[i] && !s.uncross(i, at) || math.IsInf(excess, 1) {
		return s.refute(i, at, nil)
	}
	share := slackShare / float64(s.rounds*s.rounds*s.rounds*s.rounds)
	if excess*s.system.inverseNorm[i] <= share*s.reach && excess <= share*s.system.magnitude(i, s.point) {
		return s.excuse(i)
	}
	own := s.couple(i)
	for s.touch(int32(i)); ; {
		pivot, step := s.border(own, sign)
		full, dependent := excess/pivot, s.dependent(i, pivot, step)
		if dependent {
			if s.y[i] == 0 && s.withinRounding(i, excess) {
				return s.excuse(i)
			}
			full, pivot = math.Inf(1), 0
			s.dropNoise(step, i)
		}
		length, blocker := s.ratioTest(step, full)
		if blocker < 0 && dependent {
			return s.refute(i, at, step)
		}
		s.move(step, length)
		if s.y[i] += sign * length; blocker < 0 {
			s.set.add(i, pivot)
			s.hold(i, at)
			return s.advance()
		}
		excess -= length * pivot
		copy(s.column[blocker:], s.column[blocker+1:len(step)])
		if s.release(blocker); !s.advance() {
			s.y[i] = 0
			return false
		}
	}
}

// excuse passes over a row that is violated by rounding alone, until the working set loses one.
func (s *Solver) excuse(i int) (going bool) {
	s.hold(i, excused)
	s.excused = append(s.excused, int32(i))
	return true
}

// withinRounding reports whether a row that depends on the working set may be violated by rounding alone.
func (s *Solver) withinRounding(i int, excess float64) bool {
	scale := s.reach / s.system.inverseNorm[i]
	if s.system.inverseNorm[i] == 1/leastNorm { // nothing gives an empty row a scale
		scale = 1
	}
	return excess <= noiseShare*scale && (s.rounds == 1 || excess <= s.monitor.Tolerance()/10)
}

// dropNoise clears the parts that the working set has in the dependent row i only by rounding.
func (s *Solver) dropNoise(step []float64, i int) {
	inverseNorm := s.system.inverseNorm
	for k, held := range s.set.rows {
		if math.Abs(step[k])*inverseNorm[i] < noiseShare*inverseNorm[held] {
			step[k] = 0
		}
	}
}

// ratioTest returns how far, up to most, the working set's multipliers can move along step with
// their signs intact, and the position of the one that stops them, or -1.
func (s *Solver) ratioTest(step []float64, most float64) (length float64, blocker int) {
	length, blocker = most, -1
	for k, i := range s.set.rows {
		sign := float64(s.side[i])
		if fall := -sign * step[k]; fall > 0 && sign*s.y[i] < length*fall && s.lower[i] != s.upper[i] {
			length, blocker = max(sign*s.y[i], 0)/fall, k
		}
	}
	return length, blocker
}

// release takes the row at a position, whose multiplier is 0 but for rounding, out of the working set.
func (s *Solver) release(position int) {
	i := s.set.rows[position]
	s.hold(int(i), free)
	s.y[i] = 0
	s.set.remove(position)
	s.recall()
}

// recall has the excused rows looked at again.
func (s *Solver) recall() {
	for _, i := range s.excused {
		s.hold(int(i), free)
	}
	s.excused = s.excused[:0]
}
