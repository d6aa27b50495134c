package conic_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/solver"
)

// solveBy solves p through presolve, or by a Solver, which has none.
func solveBy(t testing.TB, presolve bool, p *conic.Program, o conic.Options) conic.Result {
	t.Helper()
	solve := func() (conic.Result, error) {
		if presolve {
			return conic.Solve(t.Context(), p, o)
		}
		s, err := conic.New(p)
		if err != nil {
			return conic.Result{}, err
		}
		s.Options = o
		return s.Solve(t.Context())
	}
	r, err := solve()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func claims(s solver.Status) bool {
	return s == solver.Converged || s == solver.Infeasible || s == solver.Unbounded
}

// rescale changes the units of the variables, the rows and the objective, by up to so
// many powers of ten each way.
func (d *planted) rescale(rng *rand.Rand, variables, rows, objective float64) {
	draw := func(decades float64) float64 { return math.Pow(10, decades*(2*rng.Float64()-1)) }
	cost, unit := draw(objective), make([]float64, len(d.q))
	for j := range unit {
		unit[j] = draw(variables)
		d.q[j], d.lower[j], d.upper[j] = cost*unit[j]*d.q[j], d.lower[j]/unit[j], d.upper[j]/unit[j]
	}
	d.optimum *= cost
	d.p.Apply(func(i, j int, v float64) float64 { return cost * (unit[i] * unit[j]) * v }, d.p)
	for i := range d.rowLower {
		f := draw(rows)
		floats.Mul(d.a.RawRowView(i), unit)
		floats.Scale(f, d.a.RawRowView(i))
		d.rowLower[i], d.rowUpper[i] = f*d.rowLower[i], f*d.rowUpper[i]
	}
	for i := range d.h {
		floats.Mul(d.g.RawRowView(i), unit)
	}
}

// fence replaces the infinite bounds by far ones, as many files do.
func (d *planted) fence(far float64) {
	for _, bounds := range [][]float64{d.lower, d.upper, d.rowLower, d.rowUpper} {
		for k, b := range bounds {
			bounds[k] = max(-far, min(far, b))
		}
	}
}

// TestPlanted verifies every claim about programs whose answers are known, and
// allows one in a hundred to end without a claim. PROXGEN_AUDIT sets the number of
// programs of each family and status.
func TestPlanted(t *testing.T) {
	count := 40
	if n, err := strconv.Atoi(os.Getenv("PROXGEN_AUDIT")); err == nil {
		count = n
	}
	all := []conic.Kind{conic.Zero, conic.Nonnegative, conic.SecondOrder, conic.Exponential, conic.Power, conic.Semidefinite}
	for name, kinds := range map[string][]conic.Kind{
		"linear": nil, "second_order": all[2:3], "exponential": all[3:4], "power": all[4:5], "semidefinite": all[5:], "mixed": all,
	} {
		for _, status := range []solver.Status{solver.Converged, solver.Infeasible, solver.Unbounded} {
			t.Run(fmt.Sprint(name, "/", status), func(t *testing.T) {
				var open []int
				iterations := 0
				for seed := range count {
					rng := rand.New(rand.NewPCG(uint64(seed), uint64(status)))
					d := plant(rng, kinds, seed&1 == 1, status)
					switch seed >> 2 & 3 {
					case 1:
						d.rescale(rng, 3, 3, 3)
					case 2:
						d.rescale(rng, 0, 0, 12)
					case 3:
						if status != solver.Unbounded {
							d.fence([]float64{1e6, 1e12, 1e20, 1e30}[rng.IntN(4)])
						}
					}
					tolerance := []float64{1e-6, 1e-3, 1e-8}[seed>>4%3]
					r := solveBy(t, seed&2 == 2, d.program(), conic.Options{Tolerance: tolerance})
					if iterations += r.Iterations; !claims(r.Status) {
						open = append(open, seed)
					} else if err := d.verify(r, tolerance); err != nil {
						t.Errorf("seed %d: %v", seed, err)
					}
				}
				t.Logf("%.1f iterations each; %d of %d without a claim: %v", float64(iterations)/float64(count), len(open), count, open[:min(len(open), 12)])
				if 100*len(open) > count {
					t.Error("too many ended without a claim")
				}
			})
		}
	}
}

// So many variables in a small matrix make the solver give that variables of its own.
func TestPlantedSemidefiniteConesOfManyVariables(t *testing.T) {
	for seed := range 24 {
		rng := rand.New(rand.NewPCG(uint64(seed), 9))
		status := []solver.Status{solver.Converged, solver.Infeasible, solver.Unbounded}[seed%3]
		d := plantShaped(rng, rng, 130, []conic.Kind{conic.Semidefinite, conic.Nonnegative}, false, status)
		if err := d.verify(solveBy(t, seed&1 == 1, d.program(), conic.Options{}), 1e-6); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestSmallMatrixOfManyVariablesFillsNothing(t *testing.T) {
	// A mean of outer products of unit vectors has trace 1, so its least eigenvalue is at most 1/order.
	const n, order = 3000, 9
	rng := rand.New(rand.NewPCG(1, 1))
	var units [n][]float64
	for k := range units {
		units[k] = normals(rng, order)
		floats.Scale(1/floats.Norm(units[k], 2), units[k])
	}
	p := &conic.Program{
		Q: append(make([]float64, n), -1), Lower: make([]float64, n+1), RowLower: ones(1), RowUpper: ones(1),
		Cones: []conic.Cone{{Kind: conic.Semidefinite, Size: order}},
	}
	addRow(&p.A, ones(n), nil)
	for i := range order {
		for j := range i + 1 {
			row := make([]float64, n+1)
			for k, u := range units {
				row[k] = u[i] * u[j]
			}
			if row[n] = -1; i != j {
				floats.Scale(math.Sqrt2, row)
				row[n] = 0
			}
			addRow(&p.G, row, nil)
		}
	}
	p.A.Cols, p.G.Cols = n+1, n+1
	a, err := conic.Analyze(p)
	if err != nil || a.Cost().Nonzeros > 2*len(p.G.Val) {
		t.Fatalf("got %+v, %v", a.Cost(), err)
	}
	expect(t, p, -1.0/order, true)
	s, _ := a.NewSolver()
	p.RowLower[0], p.RowUpper[0] = 3, 3
	if err := s.Update(p); err != nil {
		t.Fatal(err)
	}
	if r, err := s.Solve(t.Context()); err != nil || len(r.X) != n+1 || math.Abs(r.Objective+3.0/order) > 1e-5 {
		t.Errorf("got %+v, %v", r.Report, err)
	}
}
