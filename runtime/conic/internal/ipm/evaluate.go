package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// state is what follows from the iterate.
type state struct {
	value      []float64 // of each node: x, and then the rows without their offsets
	multiplier []float64 // of each node: upper less lower
	stiffness  []float64 // z/s summed over a node's sides; for a row, the inverse of that

	px []float64

	residuals

	primalNorm, dualNorm float64 // the largest residuals
	gap, mu              float64 // s'z, and its mean with kappa
	linear, curved       float64 // q'x and x'Px
	support              float64 // the bounds, weighted by their multipliers
	xSum, ySum, zSum     float64 // of the magnitudes
}

// residuals are the errors in the linear conditions.
type residuals struct {
	residual []float64 // of each side and cone row: what the slack should be, less what it is
	missed   []float64 // of each equation
	dual     []float64 // of each variable's optimality condition
}

// magnitude orders numbers by size without a branch, and puts NaN above all.
func magnitude(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

// evaluate sets the state.
func (s *Solver) evaluate() {
	n, m, sides := len(s.q), len(s.Row), s.sides
	x, multiplier, stiffness, value := s.at.v[:n], s.multiplier, s.stiffness, s.value
	slacks, duals := s.at.s[:len(sides)], s.at.z[:len(sides)]
	clear(multiplier)
	clear(stiffness)
	s.zSum = weighSides(sides, slacks, duals, multiplier, stiffness)
	y := multiplier[n : n+m]
	for _, i := range s.equations {
		y[i] = s.at.v[n+int(i)]
	}
	linear := len(s.program.RowLower)
	kernel.Scale(y[linear:], -1, s.at.z[len(sides):])
	s.support = -kernel.Dot(s.bounds, duals) - kernel.Dot(y, s.offset)

	dual := s.dual[:n]
	copy(dual, multiplier)
	kernel.Axpy(dual, s.costs, s.q)
	s.linear, s.curved = s.costs*kernel.Dot(s.q, x), 0
	if s.quadratic && s.costs != 0 {
		s.multiplyP(x)
		kernel.Axpy(dual, 1, s.px)
		s.curved = kernel.Dot(s.px, x)
	}
	copy(value, x)
	s.multiplyA(value[n:n+m], dual, x, y)

	primal, worst := sideResiduals(s.residual, sides, s.bounds, slacks, value), uint64(0)
	for _, i := range s.equations {
		s.missed[i] = value[n+int(i)] + s.offset[i]
		primal = max(primal, magnitude(s.missed[i]))
	}
	for k, slack := range s.at.s[len(sides):] {
		r := value[n+linear+k] + s.offset[linear+k] - slack
		s.residual[len(sides)+k], primal = r, max(primal, magnitude(r))
	}
	var xSum, ySum float64
	q := s.q[:len(dual)]
	for j, r := range dual {
		const rounding = 2e-15 // or one huge cost would hide the progress of all the others
		if math.Abs(r) < rounding*s.costs*math.Abs(q[j]) {
			dual[j], r = 0, 0
		}
		worst, xSum = max(worst, magnitude(r)), xSum+math.Abs(x[j])
	}
	for _, v := range y {
		ySum += math.Abs(v)
	}
	s.primalNorm, s.dualNorm, s.xSum, s.ySum = math.Float64frombits(primal), math.Float64frombits(worst), xSum, ySum
	s.gap = kernel.Dot(s.at.s, s.at.z)
	s.mu = s.mean(s.gap + s.at.kappa)
}

// mean divides a sum of products of slacks and multipliers by their number.
func (s *Solver) mean(sum float64) float64 {
	if s.embedded {
		return sum / (s.degree + 1)
	}
	return sum / max(s.degree, 1)
}

// objective returns the iterate's, in the program's units.
func (s *Solver) objective() float64 { return (s.linear+s.curved/2)/s.Cost + s.constant }

// multiplyA sets ax = A x and adds A'y to aty, in one pass.
func (s *Solver) multiplyA(ax, aty, x, y []float64) {
	start, col, val := s.a.RowStart[:len(ax)+1], unchecked.Of(s.a.Col), unchecked.Of(s.a.Val)
	sums, values := unchecked.Of(aty), unchecked.Of(x)
	for i, t := range y[:len(ax)] {
		k, end, sum := uint32(start[i]), uint32(start[i+1]), 0.0
		if int(end-k) == len(x) {
			row := s.a.Val[k:end]
			ax[i] = kernel.Dot(row, x)
			kernel.Axpy(aty, t, row)
			continue
		}
		for ; k < end; k++ {
			j, v := uint32(col[k]), val[k]
			sum += v * values[j]
			sums[j] += v * t
		}
		ax[i] = sum
	}
}

func (s *Solver) multiplyP(x []float64) {
	px, start, col, val, values := s.px[:len(x)], s.p.RowStart[:len(x)+1], unchecked.Of(s.p.Col), unchecked.Of(s.p.Val), unchecked.Of(x)
	for j := range px {
		k, end, sum := uint32(start[j]), uint32(start[j+1]), 0.0
		if int(end-k) == len(x) {
			px[j] = kernel.Dot(s.p.Val[k:end], x)
			continue
		}
		for ; k < end; k++ {
			sum += val[k] * values[uint32(col[k])]
		}
		px[j] = sum
	}
}
