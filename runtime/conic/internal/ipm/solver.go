package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/newton"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/conic/internal/sdp"
	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Solver solves programs of one structure.
type Solver struct {
	// After Solve, Point is the best one reached or a certificate, and Ray holds a
	// direction of unbounded descent.
	Point model.Point
	Ray   []float64

	*Analysis
	program *model.Program
	scaled
	cones   []cones.Cone
	placed  []placed
	blocks  []placed // the semidefinite ones
	system  *newton.System
	changes []float64 // the cones' entries
	judge   *proof.Judge
	slack   []float64 // the cones' slacks in the program's units
	stop    func() bool

	correctors int

	search
	course
	precision
	state
	at, best, spare     point // the iterate, and copies
	step, trial, radial point // directions; radial is the one in which tau grows
	radialSlope         float64
	aim, trialAim       []float64
	mixed               residuals
	work                []float64 // on the nodes
}

// point is an iterate, or a direction.
type point struct {
	v          []float64 // on the nodes: x, and the multipliers of the equations
	s, z       []float64 // the slacks and multipliers of the sides, and then of the cones' rows
	tau, kappa float64
}

func (p *point) set(q *point) {
	copy(p.v, q.v)
	copy(p.s, q.s)
	copy(p.z, q.z)
	p.kappa = q.kappa
}

// placed is a cone with its rows, counted among those of all cones.
type placed struct {
	first, end int
	explicit   cones.Explicit // one of these two is set
	block      *sdp.Block
	entry      int // its first among the changing entries
}

// NewSolver allocates for a program, which it keeps, and loads its values. A solve
// ends soon after stop returns true.
//
// A reusable solver takes at once all that any values may need. Another takes only
// what these need, when they need it, and must not be loaded again.
func NewSolver(a *Analysis, p *model.Program, reusable bool, pool *parallel.Pool, stop func() bool) *Solver {
	n, m, c := len(p.Q), p.A.Rows, len(p.H)
	s := &Solver{Analysis: a, program: p, Point: model.NewPoint(p), stop: stop, system: newton.NewSystem(a.plan, pool, stop)}
	sides := 2 * (n + len(p.RowLower))
	if !reusable {
		sides = countSides(p.Lower, p.Upper) + countSides(p.RowLower, p.RowUpper)
	}
	var space arena
	for range 2 {
		for _, q := range [...]*point{&s.at, &s.step, &s.best} {
			q.v, q.s, q.z = space.take(a.nodes), space.take(sides+c), space.take(sides+c)
		}
		s.aim, s.residual = space.take(sides+c), space.take(sides+c)
		s.bounds = space.take(sides)
		for _, v := range [...]*[]float64{&s.work, &s.value, &s.multiplier, &s.stiffness} {
			*v = space.take(a.nodes)
		}
		s.Ray, s.px, s.dual, s.missed = space.take(n), space.take(n), space.take(n), space.take(m)
		s.slack, s.changes = space.take(c), space.take(a.entries-a.varying)
		s.scaled.allocate(p, &space)
		space.fill()
	}
	s.sides, s.equations = make([]side, 0, sides), make([]int32, 0, len(p.RowLower))
	if reusable {
		s.provide(&s.radial)
		s.provideTrial()
		s.system.ProvideRefinement()
	}
	if len(p.Cones) > 0 {
		s.provide(&s.spare)
		s.placeCones(pool)
	}
	s.judge = proof.NewJudge(p, s.cones)
	s.Load()
	return s
}

func countSides(lower, upper []float64) (sides int) {
	for k, l := range lower {
		if l < upper[k] {
			if !math.IsInf(l, 0) {
				sides++
			}
			if !math.IsInf(upper[k], 0) {
				sides++
			}
		}
	}
	return sides
}

// provide gives p the vectors of an iterate, unless it has them.
func (s *Solver) provide(p *point) {
	if p.v == nil {
		most := cap(s.at.s)
		space := arena{free: make([]float64, s.nodes+2*most)}
		p.v, p.s, p.z = space.take(s.nodes), space.take(most)[:len(s.at.s)], space.take(most)[:len(s.at.s)]
	}
}

func (s *Solver) provideTrial() {
	if s.provide(&s.trial); s.trialAim == nil {
		s.trialAim = make([]float64, cap(s.aim))
	}
	s.trialAim = s.trialAim[:len(s.aim)]
}

// Cones returns the solver's cones, for a judge of another program that has the same.
func (s *Solver) Cones() []cones.Cone { return s.cones }

func (s *Solver) placeCones(pool *parallel.Pool) {
	all := s.program.Cones
	s.cones, s.placed = make([]cones.Cone, len(all)), make([]placed, len(all))
	var count [model.Semidefinite + 1]int
	rows := 0
	for _, c := range all {
		if count[c.Kind]++; c.Kind == model.SecondOrder {
			rows += c.Rows
		}
	}
	round, space := make([]cones.SecondOrder, count[model.SecondOrder]), make([]float64, cones.SecondOrderSpace*rows)
	skew, layouts := make([]cones.Nonsymmetric, count[model.Exponential]+count[model.Power]), s.layouts
	first, entry := 0, 0
	for k, c := range all {
		at := placed{first: first, end: first + c.Rows, entry: entry}
		switch c.Kind {
		case model.SecondOrder:
			size := cones.SecondOrderSpace * c.Rows
			round[0], space = cones.NewSecondOrder(space[:size]), space[size:]
			s.cones[k], at.explicit, round, entry = &round[0], &round[0], round[1:], entry+2*c.Rows
		case model.Semidefinite:
			at.block, layouts = sdp.NewBlock(layouts[0], pool, s.stop), layouts[1:]
			s.cones[k], entry = at.block, entry+len(at.block.Columns)*(len(at.block.Columns)-1)/2
		default:
			s.cones[k], at.explicit, skew, entry = &skew[0], &skew[0], skew[1:], entry+2*c.Rows
		}
		if s.placed[k], first = at, at.end; at.block != nil {
			s.blocks = append(s.blocks, at)
		}
	}
}

// arena cuts vectors from one allocation. A first round of takes only counts.
type arena struct {
	free  []float64
	asked int
}

func (a *arena) take(n int) (v []float64) {
	if a.free == nil {
		a.asked += n
		return nil
	}
	v, a.free = a.free[:n:n], a.free[n:]
	return v
}

func (a *arena) fill() {
	if a.free == nil {
		a.free = pages.Make[float64](a.asked)
	}
}
