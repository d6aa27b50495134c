package activeset

import (
	"cmp"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// rescue is the outcome of the interior-point method, which takes over where rounds do not
// end: the program is unbounded, or too badly conditioned. This path alone allocates.
type rescue struct {
	rescued         bool
	rescuedResidual float64
	conflicts       []string
}

// sharper is the share of the tolerance that is asked of the interior-point method, to pay for putting x within its bounds.
const sharper = 1e-2

// Method returns the name of the method that found the point.
func (s *Solver) Method(own string) string {
	if s.rescued {
		return "conic"
	}
	return own
}

func (s *Solver) handOver() {
	ctx, o := s.monitor.Delegate(0)
	options := conic.Options{
		Tolerance: max(sharper*o.Tolerance, 1e-14), MaxTime: o.MaxTime, MaxIterations: o.MaxIterations, Threads: 1,
		Progress: s.monitor.Relay,
	}
	result, _ := conic.Solve(ctx, s.program(), options) // an error leaves no point, or shows in the status
	s.rescued, s.verdict, s.rescuedResidual = true, solver.Stalled, math.Inf(1)
	if len(result.X) != len(s.x) {
		return
	}
	sys := s.system
	sys.scatter(s.point, 1, result.X)
	s.releaseAll()
	s.reach = 0
	sys.evaluate(s.z, s.point)
	s.finish()
	copy(s.y, result.RowDuals)
	if s.rescuedResidual = result.Residual; result.Status != solver.Converged {
		s.verdict = result.Status
	}
	if result.Status == solver.Infeasible {
		s.nameConflicts(-1)
	}
}

// program returns the program in the form of package conic.
func (s *Solver) program() *conic.Program {
	sys := s.system
	a := matrix.Sparse[float64]{Rows: sys.rows.Rows, Cols: sys.unknowns, RowStart: sys.rows.RowStart, Val: sys.rows.Val}
	for _, b := range sys.blocks {
		if b.constrains() {
			a.Col = append(a.Col, b.a.Col...)
		}
	}
	return &conic.Program{P: sys.hessian(), Q: s.linear, Constant: s.constant, A: a, RowLower: s.lower, RowUpper: s.upper}
}

// hessian returns the upper triangle of H.
func (s *System) hessian() matrix.Sparse[float64] {
	h := s.factor
	h.u = make([]float64, len(h.u))
	s.addHessian(&h)
	unknownAt := make([]int32, s.size)
	for j, at := range s.place {
		unknownAt[at] = int32(j)
	}
	type entry struct {
		col   int32
		value float64
	}
	rows := make([][]entry, s.unknowns)
	for i, at := range s.place {
		for k, v := range h.row(int(at)) {
			if j := unknownAt[int(at)+k]; v != 0 {
				row := min(int32(i), j)
				rows[row] = append(rows[row], entry{max(int32(i), j), v})
			}
		}
	}
	p := matrix.Sparse[float64]{Rows: s.unknowns, Cols: s.unknowns, RowStart: []int{0}}
	for _, row := range rows {
		slices.SortFunc(row, func(a, b entry) int { return cmp.Compare(a.col, b.col) })
		for _, e := range row {
			p.Col, p.Val = append(p.Col, e.col), append(p.Val, e.value)
		}
		p.RowStart = append(p.RowStart, len(p.Col))
	}
	return p
}
