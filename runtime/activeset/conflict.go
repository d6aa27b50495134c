package activeset

import (
	"math"

	"github.com/proxgen/proxgen/runtime/solver"
)

// remote is how many times farther out than the point a feasible one must be proven to lie.
const remote = 1e3

// refute ends a round at a violated row i that nothing can mend: its multiplier rises without
// limit while those of the working set move along step. If that ray, checked on the rows
// themselves, proves the program infeasible, it becomes y. A nil step stands for crossed bounds.
func (s *Solver) refute(i int, at side, step []float64) (going bool) {
	s.y[i] = 0
	s.followPoint()
	if step != nil && !s.proves(i, at, step) {
		s.system.evaluate(s.z, s.point)
		s.lost = true
		return false
	}
	s.verdict = solver.Infeasible
	clear(s.y)
	if s.crossed = -1; s.lower[i] > s.upper[i] {
		s.crossed = i
	}
	if step != nil {
		s.eachOfRay(i, at, step, func(row int32, y, _ float64) { s.y[row] = y })
	}
	s.nameConflicts(i)
	return false
}

// eachOfRay visits the rows of a ray, with their multipliers and bounds. Those of A are in s.pull.
func (s *Solver) eachOfRay(i int, at side, step []float64, visit func(row int32, y, bound float64)) {
	visit(int32(i), float64(at), s.bound(int32(i), at))
	for k, held := range s.set.rows {
		visit(held, step[k], s.bound(held, s.side[held]))
	}
	for _, e := range s.system.equalities {
		if !e.dependent {
			visit(e.row, s.pull[e.place], s.upper[e.row])
		}
	}
}

// proves refines a ray, and reports whether its rows cancel while its bounds do not (Farkas, 1902).
func (s *Solver) proves(i int, at side, step []float64) bool {
	const refinements = 3
	sys, sum := s.system, s.force
	defer clear(sum)
	respond := func() {
		clear(sum)
		s.eachOfRay(i, at, step, func(row int32, y, _ float64) { sys.spread(sum, y, int(row)) })
		sys.solve(s.response, sum, sys.size)
	}
	clear(s.pull)
	for range refinements {
		respond()
		change := s.column[:len(step)]
		for k, held := range s.set.rows {
			change[k] = sys.dot(int(held), s.response)
		}
		s.set.solve(change)
		for k := range step {
			step[k] -= change[k]
		}
		s.dropNoise(step, i)
		respond()
		for _, e := range sys.equalities {
			if s.pull[e.place] -= s.response[e.place]; math.Abs(s.pull[e.place])*sys.inverseNorm[i] < roundingShare*sys.inverseNorm[e.row] {
				s.pull[e.place] = 0
			}
		}
	}

	// Each element of the sum is held against the entries that went into it.
	mass, support, scale, signs := s.response, 0.0, 0.0, true
	clear(sum)
	clear(mass)
	s.eachOfRay(i, at, step, func(row int32, y, bound float64) {
		if y == 0 {
			return
		}
		signs = signs && (s.lower[row] == s.upper[row] || bound == s.bound(row, side(math.Copysign(1, y))))
		support, scale = support+y*bound, scale+math.Abs(y*bound)
		col, val := sys.rows.Row(int(row))
		for e, j := range col {
			sum[j] += y * val[e]
			mass[j] += math.Abs(val[e]) * max(math.Abs(y), sys.inverseNorm[row]/sys.inverseNorm[i])
		}
	})
	doubt := slackShare * scale
	for _, j := range sys.place {
		if math.Abs(sum[j]) > slackShare*mass[j] {
			return false
		}
		doubt += remote * math.Abs(sum[j]*s.point[j])
	}
	return signs && support+doubt < 0
}

// nameConflicts lists the blocks that have a part in the ray, or that hold row i.
func (s *Solver) nameConflicts(i int) {
	s.conflicts = s.conflicts[:0]
	names := s.names
	for k, b := range s.system.blocks {
		if !b.constrains() {
			continue
		}
		guilty := b.first <= i && i < b.first+b.a.Rows
		for _, y := range s.rowsOf(k, s.y) {
			guilty = guilty || y != 0
		}
		if guilty {
			s.conflicts = append(s.conflicts, names[0])
		}
		names = names[1:]
	}
}

// Conflicts names the constraints that exclude each other, or is nil.
func (s *Solver) Conflicts() []string {
	if len(s.conflicts) == 0 {
		return nil
	}
	return s.conflicts
}
