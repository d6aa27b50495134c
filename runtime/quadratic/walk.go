package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// stop is what ends a stretch of a walk: a coordinate at the end of its piece, or a group with no length left.
type stop struct {
	place int
	end   float64
	group *arc
}

// along returns the part of v that s must hold still.
func (f *face) along(s stop, v []float64) float64 {
	if a := s.group; a != nil {
		return kernel.Dot(f.unit[a.first:a.end], v[a.first:])
	}
	return v[s.place]
}

// walk follows the Newton direction. Whatever reaches a kink stays there, and the
// others go on to their minimum given that, which takes one more solve with the same factor.
func (m *Model) walk() {
	f := &m.face
	n := len(f.inside)
	direction := f.direction[:n]
	copy(direction, f.residual)
	f.cholesky.Solve(direction)
	var stopped [mostStops]stop
	for count := 0; ; count++ {
		share, s := m.firstStop(direction)
		for p, k := range f.inside {
			m.Candidate[k] = min(max(m.Candidate[k]+share*direction[p], m.Lower[k]), m.Upper[k])
		}
		if share == 1 {
			return
		}
		if s.group == nil {
			m.Candidate[f.inside[s.place]] = s.end
		}
		if count == min(mostStops, n-1) {
			f.cut = len(f.arcs) == 0
			return
		}
		hold := f.stops[count*n:][:n]
		if clear(hold); s.group == nil {
			hold[s.place] = 1
		} else {
			copy(hold[s.group.first:s.group.end], f.unit[s.group.first:])
			s.group.length = math.Inf(1)
		}
		f.cholesky.Solve(hold)
		for i, earlier := range stopped[:count] {
			kernel.Axpy(hold, -f.along(earlier, hold), f.stops[i*n:][:n])
		}
		if m.work += float64(n * (n + count + callCost)); !(f.along(s, hold) > 0) {
			return
		}
		kernel.Scale(hold, 1/f.along(s, hold), hold)
		kernel.Axpy(direction, -f.along(s, direction), hold)
		kernel.Scale(direction, 1-share, direction)
		stopped[count] = s
		for _, s := range stopped[:count+1] {
			if s.group == nil {
				direction[s.place] = 0
			}
		}
	}
}

// firstStop returns how much of direction Candidate can take, and what stops it short of all.
func (m *Model) firstStop(direction []float64) (share float64, s stop) {
	f := &m.face
	share = 1
	for p, k := range f.inside {
		bound := m.Lower[k]
		if direction[p] > 0 {
			bound = m.Upper[k]
		}
		if room := math.Abs(bound - m.Candidate[k]); room < share*math.Abs(direction[p]) {
			share, s = room/math.Abs(direction[p]), stop{place: p, end: bound}
		}
	}
	for i := range f.arcs {
		group := stop{group: &f.arcs[i]}
		if fall := -f.along(group, direction); group.group.bend > 0 && fall > 0 && group.group.length < share*fall {
			share, s = max(group.group.length, 0)/fall, group
		}
	}
	for i := range f.arcs {
		f.arcs[i].length += share * f.along(stop{group: &f.arcs[i]}, direction)
	}
	return share, s
}
