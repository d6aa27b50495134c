package simplex

import (
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

type patient struct{}

func (patient) Interrupted() bool { return false }

// The rows are x + y + z >= 10 and x - y >= -2, with x and y from 0 to 8. Package audit has random programs.
func TestExtremeCosts(t *testing.T) {
	inf := math.Inf(1)
	a := &matrix.Sparse[float64]{Rows: 2, Cols: 3, RowStart: []int{0, 3, 5}, Col: []int32{0, 1, 2, 0, 1}, Val: []float64{1, 1, 1, 1, -1}}
	for _, c := range []struct {
		cost, upper []float64
		status      solver.Status
		x           []float64
	}{
		{[]float64{3, 2, 1e20}, []float64{8, 8, inf}, solver.Converged, []float64{4, 6, 0}},
		{[]float64{3, 2, -1e-12}, []float64{8, 8, 1e30}, solver.Converged, []float64{0, 0, 1e30}},
		{[]float64{-1e26, 2, -1}, []float64{8, 8, inf}, solver.Unbounded, nil},
		{[]float64{3, 2, 1}, []float64{4, 4, 1}, solver.Infeasible, nil},
	} {
		s := New(2, 3)
		status := s.Solve(&Program{Cost: c.cost, Lower: make([]float64, 3), Upper: c.upper, A: a, RowLower: []float64{10, -2}, RowUpper: []float64{inf, inf}}, patient{})
		if status != c.status || c.x != nil && !slices.Equal(s.Values[:3], c.x) {
			t.Errorf("%+v: %v at %v", c, status, s.Values)
		}
	}
}
