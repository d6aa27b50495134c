package activeset

import (
	"github.com/proxgen/proxgen/runtime/solver"
)

// Solver holds the vectors of a program, and the working set of its last solution.
//
// A solve is a few rounds, and mostly one. Each starts from the true gradient at its
// point, which the caller gives to Observe, and so mends what rounding has left.
type Solver struct {
	system *System
	names  []string // of the blocks of constraints
	single bool     // x is stored in float32

	lower, upper []float64 // of each row
	top, bottom  span
	unfolded     []unfolded // by block; nil if none is folded
	folds        int        // of the system, when those were made
	overlap      float64    // the most that uncross has moved a bound
	linear       []float64  // the gradient at 0
	constant     float64    // and the objective

	x        []float64 // the point, in the caller's order
	gradient []float64 // at x
	point    []float64 // joint
	z, y     []float64 // each row's value and multiplier; y is above 0 at an upper bound
	side     []side
	watch    []float64 // the inverse norm of a free row, and 0 for the others
	set      workingSet
	excused  []int32 // the rows that have that side
	version  int     // of the factor that the working set belongs to

	force, response, pull []float64 // joint workspace; force is 0 between uses
	column, step          []float64 // workspace over the working set

	drift   drift
	shifted bool // by the caller, since the last solve

	lag
	progress
	rescue
}

// side says where a row is held.
type side int8

const (
	atLower    side = -1
	free       side = 0
	atUpper    side = 1
	eliminated side = 2 // it is a row of A
	excused    side = 3 // it is violated by rounding alone
)

// NewSolver returns a solver that works with a system. The names are those of its constraints' blocks, for
// the report of a conflict. The epsilon is that of the type in which the caller stores x.
func NewSolver(system *System, epsilon float64, names ...string) *Solver {
	return &Solver{system: system, names: names, single: epsilon > 1e-10}
}

const (
	// spareRows is the room in the working set for dependent equalities, which free as many directions.
	spareRows = 64
	// mostHeld bounds the working set, whose factor is full.
	mostHeld = 4096
)

// Allocate makes the vectors for the system as it is planned, and keeps those that fit.
func (s *Solver) Allocate() {
	n, m, size := s.system.unknowns, s.system.rows.Rows, s.system.size
	if len(s.point) == size && len(s.x) == n && s.folds == s.system.folds {
		return
	}
	held := min(m, n, max(2*n-size, 0)+spareRows, mostHeld)
	grams := 0
	if sys := s.system; m <= mostGramRows && sys.full && len(sys.rows.Col) > 2*m { // shorter rows read their entries off the inverse
		grams = m + 1
	}
	given := 0
	for _, b := range s.system.blocks {
		if b.pairs != nil {
			given += b.given
		}
	}
	rest := make([]float64, grams*grams+3*given+7*m+3*n+4*size+5*(held+1)+held*(held+1)/2)
	take := func(n int) (v []float64) {
		v, rest = rest[:n:n], rest[n:]
		return v
	}
	gram := take(grams * grams)
	s.point, s.force, s.response, s.pull = take(size), take(size), take(size), take(size)
	s.lower, s.upper, s.z, s.y = take(m), take(m), take(m), take(m)
	s.byPoint, s.mass, s.watch = take(m), take(m), take(m)
	s.linear, s.x, s.gradient = take(n), take(n), take(n)
	if s.unfolded, s.folds = nil, s.system.folds; given > 0 {
		s.unfolded = make([]unfolded, len(s.system.blocks))
	}
	for k, b := range s.system.blocks {
		if b.pairs != nil {
			s.unfolded[k] = unfolded{take(b.given), take(b.given), take(b.given)}
		}
	}
	s.column, s.step = take(held+1), take(held+1)
	rows, flags := make([]int32, held+2*m+grams), make([]bool, 2*m)
	s.set = workingSet{rows: rows[:0:held], inversePivots: take(held + 1), gains: take(held + 1), shares: take(held + 1), lower: rest}
	s.side, s.excused, s.conflicts = make([]side, m), rows[held:held:held+m], make([]string, 0, len(s.names))
	s.touched, s.listed, s.known, s.gram = rows[held+m:held+m:held+2*m], flags[:m], flags[m:], nil
	if rows = rows[held+2*m:]; grams > 0 {
		s.gram, s.taps, s.offsets = gram, gram[grams*m:], rows
	}
	s.version, s.drift = 0, drift{}
}

func (s *Solver) rowsOf(block int, v []float64) []float64 {
	b := &s.system.blocks[block]
	return v[b.first:][:b.a.Rows]
}

// Lower returns the lower bounds of a block's rows, for the caller to set. They may be infinite, or above the upper ones.
func (s *Solver) Lower(block int) []float64 {
	if s.bottom.lent = true; s.system.blocks[block].pairs != nil {
		return s.unfolded[block].lower
	}
	return s.rowsOf(block, s.lower)
}

// Upper is Lower for the upper bounds.
func (s *Solver) Upper(block int) []float64 {
	if s.top.lent = true; s.system.blocks[block].pairs != nil {
		return s.unfolded[block].upper
	}
	return s.rowsOf(block, s.upper)
}

// Multipliers returns those of a block's rows. If the program is infeasible, they prove it.
func (s *Solver) Multipliers(block int) []float64 {
	if s.system.blocks[block].pairs != nil {
		return s.unfoldMultipliers(block)
	}
	return s.rowsOf(block, s.y)
}

// Expand takes the objective at 0, and returns its gradient there, for the caller to set.
func (s *Solver) Expand(constant float64) []float64 {
	s.constant = constant
	return s.linear
}

// Point returns the latest x.
func (s *Solver) Point() []float64 { return s.x }

// Gradient returns the gradient of the objective at Point, for the caller to set before Observe.
func (s *Solver) Gradient() []float64 { return s.gradient }

// Restart begins anew after a change. A warm start keeps the working set. It reports whether the
// start matters too, as it does without curvature; the caller then sets Point, and calls Observe.
func (s *Solver) Restart(warm bool) (wantsStart bool) {
	if s.verdict == solver.Infeasible || s.rescued {
		clear(s.y) // they are a ray, or belong to no working set
	}
	if s.progress, s.conflicts, s.rescued = (progress{}), s.conflicts[:0], false; !warm {
		s.releaseAll()
		s.drift = drift{}
	}
	if s.version != s.system.version {
		s.rebuild()
	}
	if s.gram != nil && !s.system.flat && !s.shifted {
		s.extrapolate()
	}
	s.shifted = false
	clear(s.x)
	copy(s.gradient, s.linear)
	return warm && s.system.flat
}

// rebuild factorises the working set for a new system, and drops the rows that now depend on others.
func (s *Solver) rebuild() {
	s.version = s.system.version
	clear(s.known)
	if s.gram != nil && len(s.z) <= mostEagerRows {
		s.fillGram()
	}

	for i, side := range s.side {
		if side == eliminated {
			side, s.y[i] = free, 0
		}
		s.hold(i, side)
	}
	for _, e := range s.system.equalities {
		if !e.dependent {
			s.hold(int(e.row), eliminated)
			s.y[e.row] = 0
		}
	}
	old := s.set.rows
	s.set.rows = old[:0]
	for _, i := range old {
		if s.side[i] != eliminated {
			s.readmit(int(i), s.side[i], s.y[i])
		}
	}
}

// readmit holds a row at a bound without moving the point, unless it depends on those that are held.
func (s *Solver) readmit(i int, at side, y float64) {
	s.hold(i, free)
	s.y[i] = 0
	if pivot, shares := s.border(s.couple(i), 1); !s.dependent(i, pivot, shares) {
		s.set.add(i, pivot)
		s.hold(i, at)
		s.y[i] = y
	}
}

// hold sets the side of row i.
func (s *Solver) hold(i int, at side) {
	if s.side[i], s.watch[i] = at, 0; at == free {
		s.watch[i] = s.system.inverseNorm[i]
	}
}

func (s *Solver) releaseAll() {
	for _, i := range s.set.rows {
		s.hold(int(i), free)
		s.y[i] = 0
	}
	s.set.rows = s.set.rows[:0]
}
