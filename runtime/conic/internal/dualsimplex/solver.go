// Package dualsimplex is the dual simplex method for sparse linear programs, with
// steepest-edge pricing (Forrest and Goldfarb, 1992) and the long-step ratio test, as in
// Koberstein, "The dual simplex method" (2005).
//
// Where few pivots reach a solution it is several times as fast as an interior-point
// method. Where they do not, or where rounding gets in its way, it gives up.
package dualsimplex

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/lu"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/conic/internal/scales"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Solver solves one program, once. Its variables are x, and then one for each row that is minus
// the row's value, so the constraints are [A I] v = 0 and bounds.
type Solver struct {
	Point model.Point // after Solve, the solution or the proof that there is none

	program *model.Program
	scales.Scales
	rows    matrix.Sparse[float64] // A, scaled
	columns lu.Lines               // of [A I]

	variables []variable
	limits    []interval // the bounds of each variable, scaled
	moves     []float64  // of each variable: 1 at a lower bound, -1 at an upper one, and 0 if it is basic or fixed
	reduced   []float64  // the reduced costs of those that can move
	free      []uint32   // the variables without bounds that are outside the basis
	basis
	factors *lu.Factors

	row                tableauRow
	ratioTest          ratioTest
	rho, column, shift *lu.Vector // the row of the inverse, the entering column, and the effect of the flips

	control   proof.Control
	patient   Patience
	tolerance float64 // on the scaled bounds
	phase     phase
	course
}

// variable is what a pivot seldom reads of one.
type variable struct {
	interval         // its bounds in this phase
	cost     float64 // perturbed and shifted
	value    float64 // outside the basis; inside, as of the last keepValues
	weight   float32 // likewise
	basic    bool
}

// Suits reports whether p is a linear program with something to solve.
func Suits(p *model.Program) bool {
	return len(p.P.Val) == 0 && len(p.Cones) == 0 && len(p.A.Val) > 0 && len(p.A.Val)+len(p.Q)+p.A.Rows < math.MaxInt32/8 &&
		!model.Crossed(p.Lower, p.Upper) && !model.Crossed(p.RowLower, p.RowUpper)
}

// Bytes returns about the memory that a solve of p takes, unless its factors fill.
func Bytes(p *model.Program) float64 {
	return 48*float64(len(p.A.Val)) + 160*float64(len(p.Q)) + 600*float64(p.A.Rows)
}

// New scales p, which it keeps, and starts from the basis of the rows' own variables.
func New(p *model.Program) *Solver {
	n, m := len(p.Q), p.A.Rows
	s := &Solver{Point: model.NewPoint(p), program: p, rows: p.A, variables: make([]variable, n+m)}
	all := make([]float64, 4*(n+m)+len(p.A.Val))
	take := func(size int) (v []float64) {
		v, all = all[:size:size], all[size:]
		return v
	}
	s.Column, s.Row, s.rows.Val, s.moves, s.reduced = take(n), take(m), take(len(p.A.Val)), take(n+m), take(n+m)
	s.row = tableauRow{entries: take(n + m), room: make([]int32, (n+m)/2)}
	s.scale()
	s.scaleBounds()
	s.listColumns()
	s.factors = lu.New(&s.columns, m)
	s.rho, s.column, s.shift = s.factors.NewVector(), s.factors.NewVector(), s.factors.NewVector()
	s.basis.allocate(m, s.factors.Places())
	for i := range m {
		s.slots, s.variables[n+i].basic = append(s.slots, slot{weight: 1, variable: uint32(n + i)}), true
	}
	return s
}

func (s *Solver) scale() {
	p, zeros := s.program, s.row.entries
	for j := range s.Column {
		s.Column[j] = 1
	}
	n := len(s.Column)
	s.Equilibrate(p, zeros[:n], scales.Scratch{Entries: s.rows.Val, Rows: s.Point.Y, Columns: [4][]float64{s.moves, s.reduced, s.Point.X, s.Point.W}})
	s.Normalise(p, p.Q, zeros[:n], zeros)
	clear(s.moves)
	for i, r := range s.Row {
		col, val := p.A.Row(i)
		_, scaled := s.rows.Row(i)
		for k, j := range col {
			scaled[k] = r * val[k] * s.Column[j]
		}
	}
}

func (s *Solver) listColumns() {
	n, m := len(s.Column), len(s.Row)
	next, entries := make([]uint32, n+m+2), make([]lu.Entry, len(s.rows.Val)+m)
	for _, j := range s.rows.Col {
		next[j+2]++
	}
	for j := range n + m {
		if next[j+2] += next[j+1]; j >= n {
			next[j+2]++
		}
	}
	for i := range m {
		col, val := s.rows.Row(i)
		for k, j := range col {
			entries[next[j+1]] = lu.Entry{At: uint32(i), Value: val[k]}
			next[j+1]++
		}
		entries[next[n+i+1]] = lu.Entry{At: uint32(i), Value: 1}
		next[n+i+1]++
	}
	s.columns = lu.Lines{Start: next[:n+m+1], Entries: entries}
}

// cost returns that of variable j in the scaled program.
func (s *Solver) cost(j int) float64 {
	if j >= len(s.Column) {
		return 0
	}
	return s.program.Q[j] * s.Column[j] * s.Cost
}
