package sdp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/solver"
)

const (
	order    = 14
	elements = order * (order + 1) / 2
)

// leastEigenvalue returns the program that minimises <C, X> over semidefinite X of
// trace 1, and its optimum. Each variable is an element of X in a unit of its own.
func leastEigenvalue() (p *conic.Program, optimum float64) {
	rng, inf := rand.New(rand.NewPCG(1, 2)), math.Inf(1)
	c, trace, g := mat.NewSymDense(order, nil), mat.NewDense(1, elements, nil), mat.NewDense(elements, elements, nil)
	p = &conic.Program{
		RowLower: []float64{1}, RowUpper: []float64{1}, Cones: []conic.Cone{{Kind: conic.Semidefinite, Size: order}},
		Lower: slices.Repeat([]float64{-inf}, elements), Upper: slices.Repeat([]float64{inf}, elements),
	}
	for i := range order {
		for j := range i + 1 {
			k, unit := len(p.Q), rng.NormFloat64()
			c.SetSym(i, j, rng.NormFloat64())
			g.Set(k, k, unit)
			if i == j {
				p.Q = append(p.Q, c.At(i, j)*unit)
				trace.Set(0, k, unit)
			} else {
				p.Q = append(p.Q, c.At(i, j)*unit*math.Sqrt2)
			}
		}
	}
	p.A, p.G = conic.Sparse(trace), conic.Sparse(g)
	var eigen mat.EigenSym
	eigen.Factorize(c, false)
	return p, eigen.Values(nil)[0]
}

func wantOptimum(t *testing.T, s *conic.Solver, want float64) {
	t.Helper()
	if r, err := s.Solve(t.Context()); err != nil || r.Status != solver.Converged || math.Abs(r.Objective-want) > 1e-5*math.Abs(want) {
		t.Errorf("%v at %.9g (%v), want %.9g", r.Status, r.Objective, err, want)
	}
}

func TestAMatrixVariableIsCondensedOntoItsRows(t *testing.T) {
	p, optimum := leastEigenvalue()
	p.Lower[4], p.Upper[50] = -1e3, 1e3 // these rows of the cone keep their nodes
	a, err := conic.Analyze(p)
	if err != nil {
		t.Fatal(err)
	}
	if nonzeros := a.Cost().Nonzeros; nonzeros > 10*elements {
		t.Errorf("the factor has %d entries for %d elements", nonzeros, elements)
	}
	s, err := a.NewSolver()
	if err != nil {
		t.Fatal(err)
	}
	wantOptimum(t, s, optimum)

	p.RowLower[0], p.RowUpper[0] = 2, 3
	if allocations := testing.AllocsPerRun(3, func() { s.Options.Threads = 1; s.Update(p); s.Solve(t.Context()) }); allocations > 0 {
		t.Errorf("an update and a solve made %g allocations", allocations)
	}
	wantOptimum(t, s, 3*optimum)

	for want, bounds := range map[solver.Status][2]float64{solver.Infeasible: {-2, -1}, solver.Unbounded: {1, math.Inf(1)}} {
		p.RowLower[0], p.RowUpper[0], p.Lower[4], p.Upper[50] = bounds[0], bounds[1], math.Inf(-1), math.Inf(1)
		s.Update(p)
		if r, err := s.Solve(t.Context()); r.Status != want {
			t.Errorf("with the trace in %v: %v (%v), want %v", bounds, r.Status, err, want)
		}
	}
}

// With all but its diagonal fixed at 0, X picks the least diagonal entry of C.
func TestBoundsOnAMatrixVariableMayComeLater(t *testing.T) {
	p, _ := leastEigenvalue()
	s, err := conic.New(p)
	if err != nil {
		t.Fatal(err)
	}
	clear(p.Lower)
	clear(p.Upper)
	least := math.Inf(1)
	for k, j := range p.A.Col {
		p.Lower[j], p.Upper[j], least = math.Inf(-1), math.Inf(1), min(least, p.Q[j]/p.A.Val[k])
	}
	if err := s.Update(p); err != nil {
		t.Fatal(err)
	}
	wantOptimum(t, s, least)
}
