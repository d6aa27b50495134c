package lift

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/simplex"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

const (
	// mostTableau is the most entries of a linear program on which the simplex method gives a second opinion.
	mostTableau = 1 << 18
	// wideRange is the ratio of costs, or of bounds, beyond which an interior point may overlook the smallest.
	wideRange = 1e8
)

// planVertex makes the simplex method's tableau, if the program is linear and small.
func (m *Model) planVertex() {
	p, rows := &m.program, len(m.program.RowLower)
	if m.vertex = nil; len(p.Cones) == 0 && len(p.P.Col) == 0 && rows*len(p.Q) <= mostTableau {
		m.vertex = simplex.New(rows, len(p.Q))
	}
}

// spread returns the ratio of the greatest size among some numbers to the least, leaving out 0 and infinities.
func spread(lists ...[]float64) float64 {
	least, greatest := math.Inf(1), 0.0
	for _, list := range lists {
		for _, v := range list {
			if v != 0 && num.Finite(v) {
				least, greatest = min(least, math.Abs(v)), max(greatest, math.Abs(v))
			}
		}
	}
	return greatest / least
}

// reconsider replaces a result that is in doubt by one that the simplex method has verified, if it can.
func (m *Model) reconsider(monitor *solver.Monitor) {
	p, r, v := &m.program, &m.result, m.vertex
	wide := func() bool {
		return spread(p.Q) > wideRange || spread(p.Lower, p.Upper, p.RowLower, p.RowUpper) > wideRange
	}
	if v == nil || len(r.X) != len(p.Q) || !(r.Status == solver.Stalled || r.Status == solver.Converged && wide()) {
		return
	}
	status := v.Solve(&simplex.Program{Cost: p.Q, Lower: p.Lower, Upper: p.Upper, A: &p.A, RowLower: p.RowLower, RowUpper: p.RowUpper}, monitor)
	if status == solver.Unsolved {
		return
	}
	copy(r.X, v.Values)
	copy(r.BoundDuals, v.Duals)
	copy(r.RowDuals, v.Duals[len(p.Q):])
	r.Status, r.Objective, r.Residual = status, p.Constant, num.Select(status == solver.Converged, simplex.Perturbation, math.Inf(1))
	for j, cost := range p.Q {
		r.Objective += cost * r.X[j]
	}
}
