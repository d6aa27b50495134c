package dualsimplex

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// surround returns bounds of any kind for a value, and a multiplier that they allow. Many are degenerate.
func surround(rng *rand.Rand, v float64) (lower, upper, multiplier float64) {
	gaps := []float64{0, 0, 1, 1e15, math.Inf(1), math.Inf(1)}
	lower, upper, multiplier = v-gaps[rng.IntN(len(gaps))], v+gaps[rng.IntN(len(gaps))], float64(rng.IntN(5)-2)
	if multiplier > 0 && upper != v || multiplier < 0 && lower != v {
		multiplier = 0
	}
	return lower, upper, multiplier
}

// plant returns a sparse program of small whole numbers, so that ties abound, and its optimum.
func plant(rng *rand.Rand) (p *model.Program, optimum float64) {
	n, m := 2+rng.IntN(150), 1+rng.IntN(150)
	p = &model.Program{Q: make([]float64, n), P: matrix.Sparse[float64]{RowStart: make([]int, n+1)}, A: matrix.Sparse[float64]{Rows: m, Cols: n, RowStart: []int{0}}}
	x := make([]float64, n)
	for j := range x {
		x[j] = float64(rng.IntN(9) - 4)
		lower, upper, w := surround(rng, x[j])
		p.Lower, p.Upper, p.Q[j] = append(p.Lower, lower), append(p.Upper, upper), -w
	}
	for i := range m {
		value, length := 0.0, []int{3, 3, 3, 60}[rng.IntN(4)]
		for j := range n {
			if j == i%n || rng.IntN(n) < length {
				v := float64(1+rng.IntN(3)) * float64(2*rng.IntN(2)-1)
				p.A.Col, p.A.Val, value = append(p.A.Col, int32(j)), append(p.A.Val, v), value+v*x[j]
			}
		}
		lower, upper, y := surround(rng, value)
		p.RowLower, p.RowUpper, p.A.RowStart = append(p.RowLower, lower), append(p.RowUpper, upper), append(p.A.RowStart, len(p.A.Val))
		col, val := p.A.Row(i)
		for k, j := range col {
			p.Q[j] -= y * val[k]
		}
	}
	for j, q := range p.Q {
		optimum += q * x[j]
	}
	return p, optimum
}

func endless(float64) bool { return true }

var usual = proof.Control{Tolerance: 1e-6, MaxIterations: 1000}

// The method may give up, but then the interior-point method would hide a fault of it.
func TestPlantedProgramsAreSolvedByPivotsAlone(t *testing.T) {
	const programs = 400
	unsolved := 0
	for seed := range uint64(programs) {
		p, optimum := plant(rand.New(rand.NewPCG(seed, 0)))
		s := New(p)
		if r := s.Solve(usual, endless); r.Status == solver.Unsolved {
			unsolved++
			continue
		} else if r.Status != solver.Converged || math.Abs(r.Objective-optimum) > 1e-6*max(1, math.Abs(optimum)) {
			t.Fatalf("seed %d: got %v at %g, want %g", seed, r.Status, r.Objective, optimum)
		}
		for i := range p.A.Rows {
			value := 0.0
			col, val := p.A.Row(i)
			for k, j := range col {
				value += val[k] * s.Point.X[j]
			}
			if value < p.RowLower[i]-1e-6 || value > p.RowUpper[i]+1e-6 {
				t.Fatalf("seed %d: row %d is %g, outside %g to %g", seed, i, value, p.RowLower[i], p.RowUpper[i])
			}
		}
	}
	if unsolved > programs/20 {
		t.Errorf("%d of %d programs were not solved", unsolved, programs)
	}
}

// Powers of 2 on the columns and rows keep the optimum, and make sums overflow or vanish.
func TestExtremeUnitsGiveNoFalseClaim(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p, optimum := plant(rng)
		widest := 20 << (seed % 5)
		draw := func() float64 { return math.Ldexp(1, rng.IntN(2*widest)-widest) }
		units := make([]float64, len(p.Q))
		for j := range units {
			units[j] = draw()
			p.Q[j], p.Lower[j], p.Upper[j] = p.Q[j]*units[j], p.Lower[j]/units[j], p.Upper[j]/units[j]
		}
		for i := range p.A.Rows {
			by := draw()
			p.RowLower[i], p.RowUpper[i] = by*p.RowLower[i], by*p.RowUpper[i]
			col, val := p.A.Row(i)
			for k, j := range col {
				val[k] *= by * units[j]
			}
		}
		r := New(p).Solve(usual, func(forecast float64) bool { return forecast < 1e8 })
		if r.Status != solver.Unsolved && !(math.Abs(r.Objective-optimum) <= 1e-5*max(1, math.Abs(optimum))) {
			t.Errorf("seed %d: got %v at %g, want %g", seed, r.Status, r.Objective, optimum)
		}
	}
}

func TestAnObjectiveBeyondTheOptimumIsProvedInfeasible(t *testing.T) {
	const programs = 200
	unsolved := 0
	for seed := range uint64(programs) {
		p, optimum := plant(rand.New(rand.NewPCG(seed, 1)))
		for j, q := range p.Q {
			if q != 0 {
				p.A.Col, p.A.Val = append(p.A.Col, int32(j)), append(p.A.Val, q)
			}
		}
		p.A.Rows, p.A.RowStart = p.A.Rows+1, append(p.A.RowStart, len(p.A.Val))
		p.RowLower, p.RowUpper = append(p.RowLower, math.Inf(-1)), append(p.RowUpper, optimum-1)
		switch r := New(p).Solve(usual, endless); r.Status {
		case solver.Unsolved:
			unsolved++
		case solver.Converged:
			t.Fatalf("seed %d: it converged", seed)
		}
	}
	if unsolved > programs/20 {
		t.Errorf("%d of %d programs got no proof", unsolved, programs)
	}
}

func TestLimitsEndTheSolveWithoutAClaim(t *testing.T) {
	var p *model.Program
	var whole solver.Report
	for rng := rand.New(rand.NewPCG(0, 2)); whole.Status != solver.Converged || whole.Iterations < 3; {
		p, _ = plant(rng)
		c, reports := usual, 0
		c.Progress = func(solver.Report) { reports++ }
		if whole = New(p).Solve(c, endless); reports != whole.Iterations {
			t.Fatalf("%d iterations gave %d reports", whole.Iterations, reports)
		}
	}
	if r := New(p).Solve(proof.Control{Tolerance: 1e-6, MaxIterations: 2}, endless); r.Status != solver.Unsolved || r.Iterations != 2 {
		t.Errorf("with a limit of 2 iterations: got %v after %d", r.Status, r.Iterations)
	}
	if r := New(p).Solve(usual, func(float64) bool { return false }); r.Status != solver.Unsolved {
		t.Errorf("without patience: got %v", r.Status)
	}
}
