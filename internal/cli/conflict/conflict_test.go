package conflict

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/solver"
)

func narrowed(t *testing.T, p *conic.Program) (members []Member, infeasible bool) {
	r, err := conic.Solve(t.Context(), p, conic.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != solver.Infeasible {
		return nil, false
	}
	Narrow(t.Context(), p, &r, conic.Options{})
	return Members(p, &r), true
}

// halfSpace returns a one-sided member as g'x <= h.
func halfSpace(a *mat.Dense, m Member) (g []float64, h float64) {
	if g = make([]float64, a.RawMatrix().Cols); m.Kind == Row {
		copy(g, a.RawRowView(m.Index))
	} else {
		g[m.Index] = 1
	}
	if math.IsInf(m.Upper, 1) {
		floats.Scale(-1, g)
		return g, -m.Lower
	}
	return g, m.Upper
}

// feasible asks gonum's simplex method.
func feasible(t *testing.T, a *mat.Dense, members []Member) bool {
	n := a.RawMatrix().Cols
	var g, h []float64
	for _, m := range members {
		row, bound := halfSpace(a, m)
		g, h = append(g, row...), append(h, bound)
	}
	c, standard, b := lp.Convert(make([]float64, n), mat.NewDense(len(h), n, g), h, nil, nil)
	_, _, err := lp.Simplex(c, standard, b, 1e-10, nil)
	if err != nil && !errors.Is(err, lp.ErrInfeasible) {
		t.Fatal(err)
	}
	return err == nil
}

func TestNoMemberOfAConflictCanBeSpared(t *testing.T) {
	const rows, n, programs = 20, 4, 30
	found := 0
	for seed := range uint64(programs) {
		rng, a := rand.New(rand.NewPCG(seed, 0)), mat.NewDense(rows, n, nil)
		a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
		p := &conic.Program{A: conic.Sparse(a), Q: make([]float64, n), Lower: slices.Repeat([]float64{-0.3}, n), Upper: slices.Repeat([]float64{0.2}, n)}
		for range rows {
			middle := rng.NormFloat64()
			p.RowLower, p.RowUpper = append(p.RowLower, middle-1.5), append(p.RowUpper, middle+1.5)
		}
		members, infeasible := narrowed(t, p)
		if !infeasible {
			continue
		}
		found++
		weighed, bound := make([]float64, n), 0.0
		for k, m := range members {
			g, h := halfSpace(a, m)
			floats.AddScaled(weighed, math.Abs(m.Weight), g)
			if bound += math.Abs(m.Weight) * h; !feasible(t, a, slices.Delete(slices.Clone(members), k, k+1)) {
				t.Errorf("seed %d: %+v can be spared from %+v", seed, m, members)
			}
		}
		if floats.Norm(weighed, 2) > 1e-7 || math.Abs(bound+1) > 1e-7 {
			t.Errorf("seed %d: the members add up to %v x <= %g, not to 0 <= -1", seed, weighed, bound)
		}
	}
	if found < programs/2 {
		t.Errorf("only %d programs were infeasible", found)
	}
}

// The unit disc does not reach x + y = 2. The exponential cone and the second row are no part of that.
func TestConesTakePart(t *testing.T) {
	inf := math.Inf(1)
	members, _ := narrowed(t, &conic.Program{
		Q: []float64{0, 0}, Lower: []float64{-inf, -9}, Upper: []float64{inf, 9},
		A: conic.Sparse(mat.NewDense(2, 2, []float64{1, 1, 1, -1})), RowLower: []float64{2, -inf}, RowUpper: []float64{inf, 5},
		G: conic.Sparse(mat.NewDense(6, 2, []float64{1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1})), H: []float64{0, 1, 100, 1, 0, 0},
		Cones: []conic.Cone{{Kind: conic.Exponential}, {Kind: conic.SecondOrder, Size: 3}},
	})
	if len(members) != 2 || members[0].Kind != Row || members[0].Index != 0 || members[1].Kind != Cone || members[1].Index != 1 {
		t.Errorf("the conflict is %+v", members)
	}
}
