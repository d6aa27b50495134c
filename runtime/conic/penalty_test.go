package conic_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// penalise adds variables that could ease the rows of a linear program, at a price that no multiplier reaches.
func penalise(rng *rand.Rand, p *conic.Program, count int, price float64) {
	n, a := len(p.Q), matrix.Sparse[float64]{Cols: len(p.Q) + count}
	for i := range p.A.Rows {
		col, val := p.A.Row(i)
		columns, values := make([]int, len(col)), slices.Clone(val)
		for k, j := range col {
			columns[k] = int(j)
		}
		for k := range count {
			if rng.IntN(2) == 0 {
				columns, values = append(columns, n+k), append(values, rng.NormFloat64())
			}
		}
		addRow(&a, nil, columns, values...)
	}
	p.A, p.P = a, matrix.Sparse[float64]{}
	for range count {
		p.Q, p.Lower, p.Upper = append(p.Q, price*(1+rng.Float64())), append(p.Lower, 0), append(p.Upper, inf)
	}
}

func TestHugePenaltiesLeaveTheOptimum(t *testing.T) {
	const count = 400
	open := 0
	for seed := range count {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		d := plant(rng, nil, false, solver.Converged)
		p := d.program()
		penalise(rng, p, 1+rng.IntN(12), math.Pow(10, 6+24*rng.Float64()))
		if r := solveBy(t, seed&1 == 1, p, conic.Options{}); !claims(r.Status) {
			open++
		} else if r.Status != solver.Converged || !(math.Abs(r.Objective-d.optimum) <= 1e-5*math.Abs(d.optimum)+1e-9) {
			t.Errorf("seed %d: %v at %v, want %v", seed, r.Status, r.Objective, d.optimum)
		}
	}
	if 100*open > count {
		t.Errorf("%d of %d ended without a claim", open, count)
	}
}
