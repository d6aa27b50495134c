package newton

import (
	"math"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// System holds the values of a matrix and their factors.
type System struct {
	*Plan
	Diagonal []float64 // set by the caller, with the pattern's signs

	values  []float64
	inverse []float64 // of the early pivots
	panel   kernel.Block[float64]
	gram    kernel.Block[float64] // the panel's share of the Schur complement
	product kernel.Multiplier[float64, float64]
	stop    func() bool

	schur     []float64
	keptSigns []int8
	floors    []float64
	ldl       *factor.SparseLDL

	keptX, residual, allowed, weights, total []float64 // on the kept nodes
	earlyX, acrossX, panelX                  []float64
	krylov                                   [krylovSize][]float64
}

// NewSystem allocates for a plan. A factorisation fails soon after stop returns true.
func NewSystem(p *Plan, pool *parallel.Pool, stop func() bool) *System {
	kept, early, width := len(p.kept), len(p.early), len(p.across)
	all := pages.Make[float64](len(p.signs) + p.size() + 3*early - p.sparse + p.entries + 6*kept + width*(width+1))
	take := func(n int) (v []float64) {
		v, all = all[:n:n], all[n:]
		return v
	}
	s := &System{
		Plan: p, Diagonal: take(len(p.signs)), values: take(p.size()), inverse: take(early), earlyX: take(early),
		schur: take(p.entries), floors: take(kept), keptX: take(kept), residual: take(kept), weights: take(kept),
		total: take(kept), allowed: take(kept), acrossX: take(width), keptSigns: make([]int8, kept), stop: stop,
		ldl: factor.NewSparseLDL(p.analysis, pool),
	}
	s.ldl.SetInterrupt(stop)
	for k, i := range p.kept {
		s.keptSigns[k] = p.signs[i]
	}
	if rows := early - p.sparse; rows > 0 {
		s.panel = kernel.Block[float64]{Rows: rows, Cols: width, Down: width, Right: 1, Data: s.values[len(p.col):]}
		s.panelX = take(rows)
		s.gram = kernel.Block[float64]{Rows: width, Cols: width, Down: width, Right: 1, Data: take(width * width)}
		s.product = kernel.NewMultiplier[float64, float64](rows, min(rows, panelRows)*width*width, pool)
	}
	return s
}

// ProvideRefinement allocates what the first refinement otherwise would.
func (s *System) ProvideRefinement() {
	for k := range s.krylov {
		s.krylovPair(k)
	}
}

// Set gives values to the entries of the pattern from first on.
func (s *System) Set(first int, values []float64) {
	for k, at := range s.place[first:][:len(values)] {
		s.values[at] = values[k]
	}
}

// Regularization moves the matrix that is factorised, but not the one that is solved.
type Regularization struct {
	// Each diagonal entry of the Schur complement grows by the share Relative.
	Relative float64
	// Where pivots of both signs meet, the entries of each sign grow by these too.
	Positive, Negative float64
}

// Factor factorises the matrix, and returns how many pivots had to be raised. It
// fails on values that are not finite, and when it is interrupted.
func (s *System) Factor(r Regularization) (raised int, ok bool) {
	schur := s.schur
	clear(schur)
	inverse, diagonal := s.inverse[:len(s.early)], unchecked.Of(s.Diagonal)
	for e, i := range s.early {
		inverse[e] = 1 / diagonal[uint32(i)]
	}
	s.subtractPairs()
	if !s.subtractPanel() {
		return 0, false
	}
	for k, v := range s.values[s.start[s.sparse]:len(s.col)] {
		schur[s.keptSlots[k]] += v
	}
	kept, signs, mixed, floors := s.kept[:len(s.diagonal)], s.keptSigns[:len(s.diagonal)], s.mixed[:len(s.diagonal)], s.floors[:len(s.diagonal)]
	absolute := [2]float64{r.Negative, r.Positive}
	for k, at := range s.diagonal {
		own, others := s.Diagonal[kept[k]], schur[at]
		floor := r.Relative * (math.Abs(own) + math.Abs(others))
		if mixed[k] {
			floor += absolute[(signs[k]+1)>>1&1]
		}
		schur[at], floors[k] = float64(signs[k])*(math.Abs(own+others)+floor), floor/2+math.SmallestNonzeroFloat32
	}
	return s.ldl.FactorFloored(schur, s.keptSigns, s.floors)
}

// panelRows is how many rows of the panel are multiplied between two looks at the clock.
const panelRows = 2 * kernel.Depth

func (s *System) subtractPanel() bool {
	if s.panel.Rows == 0 {
		return true
	}
	clear(s.gram.Data)
	for top := 0; top < s.panel.Rows; top += panelRows {
		rows := s.panel.Slice(top, min(top+panelRows, s.panel.Rows), 0, s.panel.Cols)
		s.product.Add(kernel.Product[float64, float64]{C: s.gram, Alpha: 1, Upper: true, A: rows.T(), Scale: s.inverse[s.sparse+top:], B: rows})
		if rows.Cols > kernel.Depth && s.stop() {
			return false
		}
	}
	slots := s.panelSlots
	for i := range s.gram.Rows {
		row := s.gram.Row(i)[i:]
		kernel.SparseAxpy(s.schur, -1, slots[:len(row)], row)
		slots = slots[len(row):]
	}
	return true
}
