package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// Bound is one side of a box: Each[i] for element i, or All if Each is nil. It
// may be infinite.
type Bound[B num.Float] struct {
	All  float64
	Each []B
}

func (b Bound[B]) at(i int) float64 {
	if b.Each == nil {
		return b.All
	}
	return float64(b.Each[i])
}

// SimplexBox projects v on the non-negative vectors between lower and upper that
// sum to radius, in expected linear time. Bounds are met exactly. If the box holds
// no such vector, dst is its corner with the nearest sum.
func SimplexBox[D, S, L, U num.Float](dst []D, v []S, radius float64, lower Bound[L], upper Bound[U], w *Workspace) {
	n := len(v)
	dst = dst[:n]
	if norm, _ := magnitudes(v); !num.Finite(norm) {
		fill(dst, math.NaN())
		return
	}
	// The answer is v - level, clipped. A level far above the radius has lost
	// digits that matter, so a second search finds what it lacks.
	var level [2]float64
	for round := range level {
		s := levelSearch{u: w.floats[:n], lo: w.floats[n : 2*n], hi: w.floats[2*n : 3*n], excess: -radius}
		total := 0.0
		for i, x := range v {
			s.u[i], s.lo[i], s.hi[i] = float64(x)-level[0], max(lower.at(i), 0), upper.at(i)
			total += float64(x)
		}
		level[round] = s.solve(num.Select(round == 0, (total-radius)/float64(n), 0))
		if !num.Finite(level[0]) || math.Abs(level[0])*float64(s.free) <= 64*radius {
			break
		}
	}
	for i, x := range v {
		dst[i] = D(min(max(float64(x)-level[0]-level[1], lower.at(i), 0), upper.at(i)))
	}
}

// SimplexBoxViolation returns the most by which v misses a bound, zero or the sum.
func SimplexBoxViolation[S, L, U num.Float](v []S, radius float64, lower Bound[L], upper Bound[U]) float64 {
	sum, worst := 0.0, 0.0
	for i, x := range v {
		z := float64(x)
		sum += z
		worst = max(worst, -z, lower.at(i)-z, z-upper.at(i))
	}
	return max(worst, math.Abs(sum-radius))
}

// levelSearch finds the root of a falling piecewise linear function of the level:
// excess - free * level + the sum of u - level clipped to [lo, hi].
type levelSearch struct {
	u, lo, hi []float64 // the elements that still have a kink inside the bracket
	excess    float64
	free      int
}

// solve takes Newton steps inside a shrinking bracket. When they leave it, or go
// on too long, it splits the bracket at a scattered kink, as quickselect would.
func (s *levelSearch) solve(level float64) float64 {
	const newtonSteps = 12
	below, above := math.Inf(-1), math.Inf(1)
	for step := uint64(1); ; step++ {
		excess, free := s.pieceAt(level)
		root := excess / float64(free)
		switch value := excess - float64(free)*level; {
		case value == 0 || math.Abs(root-level) <= 0x1p-51*math.Abs(level) || math.IsNaN(value):
			s.free = free
			return level
		case value > 0:
			below = level
		default:
			above = level
		}
		s.settle(below, above)
		if len(s.u) == 0 {
			if s.free == 0 && s.excess == 0 {
				return level
			}
			return min(max(s.excess/float64(s.free), below), above)
		}
		if level = root; step <= newtonSteps && below < level && level < above {
			continue
		}
		i := (step * 0x9e3779b97f4a7c15 >> 32) * uint64(len(s.u)) >> 32
		if level = s.u[i] - s.lo[i]; !(below < level && level < above) {
			level = s.u[i] - s.hi[i]
		}
	}
}

// pieceAt returns the linear piece, excess - free * level, that holds at level.
func (s *levelSearch) pieceAt(level float64) (excess float64, free int) {
	excess, free = s.excess, s.free
	lo, hi := s.lo[:len(s.u)], s.hi[:len(s.u)]
	for i, u := range s.u {
		switch {
		case u-lo[i] <= level:
			excess += lo[i]
		case u-hi[i] >= level:
			excess += hi[i]
		default:
			excess += u
			free++
		}
	}
	return excess, free
}

// settle folds the elements without a kink inside the bracket into the sums.
func (s *levelSearch) settle(below, above float64) {
	n := 0
	for i, u := range s.u {
		switch lo, hi := s.lo[i], s.hi[i]; {
		case u-lo <= below:
			s.excess += lo
		case u-hi >= above:
			s.excess += hi
		case u-lo < above || u-hi > below:
			s.u[n], s.lo[n], s.hi[n] = u, lo, hi
			n++
		default:
			s.excess += u
			s.free++
		}
	}
	s.u = s.u[:n]
}

// BoundAll returns the bound that is the same for all elements.
func BoundAll(all float64) Bound[float64] { return Bound[float64]{All: all} }

// BoundEach returns the bound that has a value for each element.
func BoundEach[B num.Float](each []B) Bound[B] { return Bound[B]{Each: each} }
