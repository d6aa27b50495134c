package newton

import (
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
)

// Each shape leads to another plan. The regularisation is strong, so only refinement can solve.
func TestSolveMeetsTheMatrix(t *testing.T) {
	rng := numtest.Rand()
	for name, c := range map[string]struct {
		n, m, perColumn, denseColumns, curves int
		panel                                 bool
	}{
		"sparse":        {n: 300, m: 100, perColumn: 5},
		"dense columns": {n: 600, m: 300, perColumn: 2, denseColumns: 3},
		"wide":          {n: 400, m: 20, denseColumns: 300, perColumn: 3, panel: true},
		"tall":          {n: 15, m: 400, denseColumns: 15, panel: true},
		"quadratic":     {n: 200, m: 80, perColumn: 3, curves: 150},
	} {
		nodes := c.n + c.m
		p := &Pattern{Signs: slices.Repeat([]int8{-1}, nodes), Safe: slices.Repeat([]bool{true}, nodes), Helpers: nodes}
		for j := range c.n {
			count := c.m
			if p.Signs[j] = 1; j >= c.denseColumns {
				count = 1 + rng.IntN(c.perColumn)
			}
			for _, i := range rng.Perm(c.m)[:count] {
				p.I, p.J = append(p.I, int32(c.n+i)), append(p.J, int32(j))
			}
		}
		for j := range int32(c.curves) {
			p.I, p.J, p.Safe[j], p.Safe[j+1] = append(p.I, j), append(p.J, j+1), false, false
		}
		plan, err := NewPlan(p, nil)
		if err != nil {
			t.Fatal(err)
		}
		if c.panel != (len(plan.across) > 0) || c.denseColumns > 0 && plan.Nonzeros() > 4*len(p.I) {
			t.Errorf("%s: a panel of width %d, and %d entries from %d", name, len(plan.across), plan.Nonzeros(), len(p.I))
		}
		s, values, b := NewSystem(plan, nil, func() bool { return false }), numtest.Vector[float64](t, rng, len(p.I)), numtest.Vector[float64](t, rng, nodes)
		for i, sign := range p.Signs {
			s.Diagonal[i] = float64(sign) * (8 + rng.Float64())
		}
		s.Set(0, values)
		s.Allow(slices.Repeat([]float64{1e-11}, nodes))
		x := slices.Clone(b)
		if raised, ok := s.Factor(Regularization{Relative: 1e-3}); raised > 0 || !ok {
			t.Fatalf("%s: raised %d, ok %v", name, raised, ok)
		}
		if excess, steps := s.Solve(x); excess > 1 || steps == 0 {
			t.Errorf("%s: an excess of %v after %d steps", name, excess, steps)
		}
		for k, v := range values {
			b[p.I[k]] -= v * x[p.J[k]]
			b[p.J[k]] -= v * x[p.I[k]]
		}
		for i, r := range b {
			if r -= s.Diagonal[i] * x[i]; !(math.Abs(r) < 2e-11) {
				t.Fatalf("%s: equation %d is off by %v", name, i, r)
			}
		}
	}
}
