// Package simplex solves small linear programs whose numbers span too many orders of
// magnitude for an interior-point method, which must judge all of them by one norm.
//
// It is the primal simplex method for bounded variables on a dense tableau, with the
// sum of infeasibilities as its first phase (Chvátal, Linear Programming, chapters 2 and 8).
// It has no absolute tolerance: a number counts as zero only where its own summands
// have cancelled. Whatever it finds is verified on the data. Nothing allocates after New.
package simplex

import (
	"math"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Program is: minimise Cost'x, with Lower <= x <= Upper and RowLower <= A x <= RowUpper.
type Program struct {
	Cost, Lower, Upper []float64
	A                  *matrix.Sparse[float64]
	RowLower, RowUpper []float64
}

const (
	// cancelled is the share of its summands below which a sum is rounding.
	cancelled = 1e-11
	// mostWork bounds the entries of the tableau that one solve visits: a second or two.
	mostWork = 5e8
	// patience is the pivots without progress after which Bland's rule ends a cycle.
	patience = 50
)

// Solver holds the tableau. Its variables are x and then the rows, A x.
type Solver struct {
	// The answer. At an optimum Cost + A' Duals[n:] + Duals[:n] = 0. If there is no
	// feasible point, the same holds without Cost. If there is no optimum, Ray is for x.
	Values, Duals, Ray []float64
	Pivots             int

	rows, cols      int
	tableau         []float64 // row i gives basic[i] in terms of the nonbasic variables
	basic, nonbasic []int
	lower, upper    []float64
	cost            []float64 // of the phase
	slack           []float64 // of each row: what rounding may have added to its variable
	reduced, sizes  []float64 // of each column: its reduced cost, and the size of its summands
	lengths         []float64 // and the squared length of its edge
}

// New returns a solver for programs of up to so many rows and columns.
func New(rows, cols int) *Solver {
	vector := func(n int) []float64 { return make([]float64, n) }
	all := rows + cols
	return &Solver{
		Values: vector(all), Duals: vector(all), Ray: vector(cols), rows: rows, cols: cols,
		tableau: vector(rows * cols), basic: make([]int, rows), nonbasic: make([]int, cols),
		lower: vector(all), upper: vector(all), cost: vector(all),
		slack: vector(rows), reduced: vector(cols), sizes: vector(cols), lengths: vector(cols),
	}
}

func (s *Solver) row(i int) []float64 { return s.tableau[i*s.cols:][:s.cols] }

// Listener says when to give up.
type Listener interface{ Interrupted() bool }

// Solve returns Converged, Infeasible or Unbounded if it has verified that, and else Unsolved.
func (s *Solver) Solve(p *Program, l Listener) solver.Status {
	if !s.load(p) {
		return solver.Unsolved
	}
	for idle := 0; float64(s.Pivots)*float64(s.rows*s.cols+1000) < mostWork && !l.Interrupted(); s.Pivots++ {
		feasible := s.locate(p)
		column := s.price(idle > patience)
		if column < 0 {
			return s.conclude(p, feasible)
		}
		sign := -math.Copysign(1, s.reduced[column])
		row, step, bound := s.ratioTest(column, sign, idle > patience)
		if idle++; step > 0 {
			idle = 0
		}
		switch {
		case math.IsInf(step, 1) && feasible:
			return s.concludeRay(p, column, sign)
		case !(step < math.Inf(1)):
			return solver.Unsolved
		case row < 0:
			s.Values[s.nonbasic[column]] = bound
		default:
			s.Values[s.basic[row]] = bound
			s.exchange(row, column)
		}
	}
	return solver.Unsolved
}

// load starts with the rows as the basis, and x as near 0 as its bounds allow. It refuses crossed bounds.
func (s *Solver) load(p *Program) bool {
	copy(s.lower[copy(s.lower, p.Lower):], p.RowLower)
	copy(s.upper[copy(s.upper, p.Upper):], p.RowUpper)
	clear(s.tableau)
	for i := range s.rows {
		columns, values := p.A.Row(i)
		for k, j := range columns {
			s.row(i)[j] = values[k]
		}
		s.basic[i] = s.cols + i
	}
	for j := range s.cols {
		s.nonbasic[j], s.Values[j] = j, min(max(0, s.lower[j]), s.upper[j])
	}
	s.Pivots = 0
	for k, lower := range s.lower {
		if !(lower <= s.upper[k]) || math.IsInf(lower, 1) || math.IsInf(s.upper[k], -1) {
			return false
		}
	}
	return true
}

// locate sets the basic variables, and the costs of the phase that they call for. It reports whether they are feasible.
func (s *Solver) locate(p *Program) (feasible bool) {
	feasible = true
	clear(s.cost)
	for i, k := range s.basic {
		value, size := 0.0, 0.0
		for j, entry := range s.row(i) {
			value, size = value+entry*s.Values[s.nonbasic[j]], size+math.Abs(entry*s.Values[s.nonbasic[j]])
		}
		s.slack[i] = cancelled * size
		switch s.Values[k] = s.snapped(i, value); {
		case s.Values[k] < s.lower[k]:
			s.cost[k], feasible = -1, false
		case s.Values[k] > s.upper[k]:
			s.cost[k], feasible = 1, false
		}
	}
	if feasible {
		copy(s.cost, p.Cost)
	}
	return feasible
}

// snapped returns the value for the variable of row i, or the bound or the zero that it is but for rounding.
func (s *Solver) snapped(i int, value float64) float64 {
	for _, exact := range [...]float64{s.lower[s.basic[i]], s.upper[s.basic[i]], 0} {
		if math.Abs(value-exact) <= s.slack[i] {
			return exact
		}
	}
	return value
}

// price returns the column of the steepest edge that leads downhill, or of the first such variable, or -1.
func (s *Solver) price(first bool) (best int) {
	for j, k := range s.nonbasic {
		s.reduced[j], s.sizes[j], s.lengths[j] = s.cost[k], math.Abs(s.cost[k]), 1
	}
	for i, k := range s.basic {
		for j, entry := range s.row(i) {
			s.reduced[j] += s.cost[k] * entry
			s.sizes[j] += math.Abs(s.cost[k] * entry)
			s.lengths[j] += entry * entry
		}
	}
	best, steepest := -1, -1.0
	for j, k := range s.nonbasic {
		if math.Abs(s.reduced[j]) <= cancelled*s.sizes[j] {
			s.reduced[j] = 0
		}
		if d := s.reduced[j]; !(d < 0 && s.Values[k] < s.upper[k] || d > 0 && s.Values[k] > s.lower[k]) {
			continue
		}
		slope := math.Abs(s.reduced[j]) / math.Sqrt(s.lengths[j])
		if first {
			slope = 1 / float64(1+k)
		}
		if slope > steepest {
			best, steepest = j, slope
		}
	}
	return best
}

// blocking returns the bound at which variable k stops a move in the direction of rate.
func (s *Solver) blocking(k int, rate float64) float64 {
	value, lower, upper := s.Values[k], s.lower[k], s.upper[k]
	switch {
	case rate > 0 && value < lower, rate < 0 && value >= lower && value <= upper:
		return lower
	case rate < 0 && value > upper, rate > 0 && value <= upper:
		return upper
	}
	return math.Copysign(math.Inf(1), rate) // it is outside, and moves away
}

// ratioTest returns the row whose variable stops the move, or -1 for the column's own, with the step and the bound.
// Of those that tie within rounding it takes the greatest pivot (Harris, 1973), or else the first variable.
func (s *Solver) ratioTest(column int, sign float64, first bool) (row int, step, bound float64) {
	k := s.nonbasic[column]
	row, bound = -1, s.blocking(k, sign)
	step = math.Abs(bound - s.Values[k])
	longest := step
	for i, k := range s.basic {
		if rate := sign * s.row(i)[column]; rate != 0 {
			longest = min(longest, (math.Abs(s.blocking(k, rate)-s.Values[k])+s.slack[i]/16)/math.Abs(rate))
		}
	}
	if step <= longest {
		return row, step, bound
	}
	greatest := 0.0
	for i, k := range s.basic {
		rate := sign * s.row(i)[column]
		own, merit := math.Abs((s.blocking(k, rate)-s.Values[k])/rate), math.Abs(rate)
		if first {
			merit = 1 / float64(1+k)
		}
		if rate != 0 && own <= longest && merit > greatest {
			row, step, bound, greatest = i, own, s.blocking(k, rate), merit
		}
	}
	return row, step, bound
}

// exchange swaps a basic and a nonbasic variable.
func (s *Solver) exchange(row, column int) {
	solved := s.row(row)
	pivot := solved[column]
	solved[column] = -1
	for j := range solved {
		solved[j] /= -pivot
	}
	for i := range s.rows {
		other := s.row(i)
		factor := other[column]
		if i == row || factor == 0 {
			continue
		}
		other[column] = 0
		for j, entry := range solved {
			sum := other[j] + factor*entry
			if math.Abs(sum) <= cancelled*math.Abs(other[j]) {
				sum = 0
			}
			other[j] = sum
		}
	}
	s.basic[row], s.nonbasic[column] = s.nonbasic[column], s.basic[row]
}
