package simplex

import (
	"math"

	"github.com/proxgen/proxgen/runtime/solver"
)

// A claim must be exact for data that differs by the share Perturbation in each entry, and
// an inequality on which it rests must hold by the share clearly of its summands.
const Perturbation, clearly = 1e-10, 1e-7

// product returns row i of A times x, and the size of its summands.
func product(p *Program, i int, x []float64) (sum, size float64) {
	columns, values := p.A.Row(i)
	for k, j := range columns {
		sum, size = math.FMA(values[k], x[j], sum), size+math.Abs(values[k]*x[j])
	}
	return sum, size
}

// refine takes the errors of the tableau out of x, by one step of iterative refinement.
func (s *Solver) refine(p *Program) {
	missing := s.lengths
	for j, k := range s.nonbasic {
		if missing[j] = 0; k >= s.cols {
			sum, _ := product(p, k-s.cols, s.Values)
			missing[j] = s.Values[k] - sum
		}
	}
	for i, k := range s.basic {
		if value := s.Values[k]; k < s.cols && value != 0 && value != s.lower[k] && value != s.upper[k] {
			for j, entry := range s.row(i) {
				value += entry * missing[j]
			}
			s.Values[k] = min(max(value, s.lower[k]), s.upper[k])
		}
	}
}

// isFeasible reports whether x meets each row, and lies on the bound of those that have a dual.
func (s *Solver) isFeasible(p *Program) bool {
	for i := range s.rows {
		sum, size := product(p, i, s.Values)
		k := s.cols + i
		nearest := min(max(sum, s.lower[k]), s.upper[k])
		if s.Duals[k] != 0 {
			nearest = s.Values[k]
		}
		if !(math.Abs(sum-nearest) <= Perturbation*size) {
			return false
		}
	}
	return true
}

// isBalanced reports whether the duals cancel the cost in each column. Without a cost they must cancel each other.
func (s *Solver) isBalanced(p *Program, cost []float64) bool {
	sums, sizes := s.reduced, s.sizes
	clear(sums)
	copy(sums, cost)
	for j, c := range sums {
		sums[j], sizes[j] = c+s.Duals[j], math.Abs(c)+math.Abs(s.Duals[j])
	}
	for i, y := range s.Duals[s.cols:] {
		columns, values := p.A.Row(i)
		for k, j := range columns {
			sums[j], sizes[j] = sums[j]+y*values[k], sizes[j]+math.Abs(y*values[k])
		}
	}
	for j, sum := range sums {
		if !(math.Abs(sum) <= Perturbation*sizes[j]) {
			return false
		}
	}
	return true
}

// conclude verifies a basis from which no edge leads downhill.
func (s *Solver) conclude(p *Program, feasible bool) solver.Status {
	if copy(s.Duals, s.cost); feasible {
		clear(s.Duals)
	}
	for j, k := range s.nonbasic {
		s.Duals[k] = -s.reduced[j]
	}
	if feasible {
		if s.refine(p); s.isFeasible(p) && s.isBalanced(p, p.Cost) {
			return solver.Converged
		}
		return solver.Unsolved
	}
	limit, size := 0.0, 0.0 // Farkas: the weighted constraints sum to 0 <= limit
	for k, y := range s.Duals {
		if y != 0 {
			bound := s.lower[k]
			if y > 0 {
				bound = s.upper[k]
			}
			limit, size = limit+y*bound, size+math.Abs(y*bound)
		}
	}
	if limit < -clearly*size && s.isBalanced(p, nil) {
		return solver.Infeasible
	}
	return solver.Unsolved
}

// concludeRay verifies an edge that nothing stops.
func (s *Solver) concludeRay(p *Program, column int, sign float64) solver.Status {
	clear(s.Duals)
	clear(s.Ray)
	if k := s.nonbasic[column]; k < s.cols {
		s.Ray[k] = sign
	}
	for i, k := range s.basic {
		if k < s.cols {
			s.Ray[k] = sign * s.row(i)[column]
		}
	}
	for i := range s.rows {
		rate, size := product(p, i, s.Ray)
		if !(math.Abs(rate) <= Perturbation*size || rate > 0 && math.IsInf(p.RowUpper[i], 1) || rate < 0 && math.IsInf(p.RowLower[i], -1)) {
			return solver.Unsolved
		}
	}
	slope, size := 0.0, 0.0
	for j, c := range p.Cost {
		slope, size = slope+c*s.Ray[j], size+math.Abs(c*s.Ray[j])
	}
	if s.refine(p); slope < -clearly*size && s.isFeasible(p) {
		return solver.Unbounded
	}
	return solver.Unsolved
}
