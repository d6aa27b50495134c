package sdp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// packed returns the symmetric part of m as the rows of a cone.
func packed(m mat.Matrix) (v []float64) {
	n, _ := m.Dims()
	for i := range n {
		for j := range i {
			v = append(v, (m.At(i, j)+m.At(j, i))/math.Sqrt2)
		}
		v = append(v, m.At(i, i))
	}
	return v
}

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func symmetric(rng *rand.Rand, n, entries int) *mat.SymDense {
	m := mat.NewSymDense(n, nil)
	for range entries {
		m.SetSym(rng.IntN(n), rng.IntN(n), rng.NormFloat64())
	}
	return m
}

func definite(rng *rand.Rand, n int) *mat.SymDense {
	var m mat.SymDense
	m.SymOuterK(1/float64(n), symmetric(rng, n, n*n))
	for i := range n {
		m.SetSym(i, i, m.At(i, i)+0.05)
	}
	return &m
}

// sample is a block at a random iterate. Its matrices F run from one entry to full.
type sample struct {
	*Block
	rng      *rand.Rand
	s, z     *mat.SymDense
	inverseS mat.Dense
	f        []*mat.SymDense
}

func newSample(t *testing.T, n int) *sample {
	rng := rand.New(rand.NewPCG(uint64(n), 0))
	c := &sample{rng: rng, s: definite(rng, n), z: definite(rng, n)}
	var columns [][]float64
	for _, entries := range []int{2, 9 * n * n, 1, n, 1, n * n / 8, 3, 40} {
		c.f = append(c.f, symmetric(rng, n, max(entries, 1)))
		columns = append(columns, packed(c.f[len(c.f)-1]))
	}
	g := matrix.Sparse[float64]{Rows: len(columns[0]), Cols: len(columns), RowStart: []int{0}}
	for i := range g.Rows {
		for j, column := range columns {
			if column[i] != 0 {
				g.Col, g.Val = append(g.Col, int32(j)), append(g.Val, column[i])
			}
		}
		g.RowStart = append(g.RowStart, len(g.Val))
	}
	layout := newLayout(&g, 0, n)
	layout.node = g.Cols
	c.Block = NewBlock(layout, nil, func() bool { return false })
	c.Load(g.Val)
	if err := c.inverseS.Inverse(c.s); err != nil || !c.Scale(packed(c.s), packed(c.z), 1) {
		t.Fatalf("the iterate was refused: %v", err)
	}
	return c
}

func (c *sample) weigh(v mat.Matrix) []float64 { return packed(product(&c.inverseS, v, c.z)) }

// eachOrder covers the plain loops, the unpacked products, and the recursion.
func eachOrder(t *testing.T, test func(*testing.T, *sample)) {
	for _, n := range []int{1, 2, 5, 8, 9, 17, 56, 57, 110} {
		t.Run(fmt.Sprint(n), func(t *testing.T) { test(t, newSample(t, n)) })
	}
}

func near(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if miss := floats.Distance(got, want, 2); !(miss <= 1e-10*floats.Norm(want, 2)) {
		t.Errorf("%s is off by %g", what, miss)
	}
}

func TestCondenseGivesTheSchurComplement(t *testing.T) {
	eachOrder(t, func(t *testing.T, c *sample) {
		m := len(c.f)
		diagonal, others, wantDiagonal, wantOthers := make([]float64, m+len(c.packed)), make([]float64, m*(m-1)/2), make([]float64, m), []float64{}
		c.Condense(diagonal, others)
		for p, i := range c.Columns {
			weighed := c.weigh(c.f[i])
			wantDiagonal[i] = floats.Dot(weighed, packed(c.f[i]))
			for _, j := range c.Columns[p+1:] {
				wantOthers = append(wantOthers, floats.Dot(weighed, packed(c.f[j])))
			}
		}
		near(t, "the diagonal", diagonal[:m], wantDiagonal)
		near(t, "the rest", others, wantOthers)
	})
}

func TestStepsFollowTheirFormulas(t *testing.T) {
	eachOrder(t, func(t *testing.T, c *sample) {
		const share = 0.7
		n, rows := c.order, len(c.Block.s)
		for _, entries := range []int{0, n / 2, n * n} {
			r, earlier := symmetric(c.rng, n, entries), symmetric(c.rng, n, n*n)
			aim, want := make([]float64, rows), packed(product(&c.inverseS, r, earlier))
			c.Aim(aim, cones.Target{Drop: 2, Mu: 3, Weight: 0.5}, packed(r), packed(earlier))
			floats.Scale(-0.5, want)
			floats.AddScaled(want, 3, packed(&c.inverseS))
			floats.AddScaled(want, -2, packed(c.z))
			near(t, "the aim", aim, want)

			side, wantSide, dx := make([]float64, len(c.f)), make([]float64, len(c.f)), make([]float64, len(c.f))
			var change, term mat.SymDense
			change.ScaleSym(share, r)
			floats.AddScaled(want, -share, c.weigh(r))
			for j, f := range c.f {
				wantSide[j], dx[j] = floats.Dot(packed(f), want), c.rng.NormFloat64()
				term.ScaleSym(dx[j], f)
				change.AddSym(&change, &term)
			}
			c.AddSide(side, aim, packed(r), share)
			near(t, "the side", side, wantSide)

			ds, dz := make([]float64, rows), make([]float64, rows)
			c.Step(ds, dz, dx, aim, packed(r), share)
			near(t, "ds", ds, packed(&change))
			near(t, "dz", dz, floats.SubTo(want, aim, c.weigh(&change)))
		}
	})
}

// With D = L E L' and V = L L', the reach is minus the least eigenvalue of E.
func TestReachFindsTheBoundary(t *testing.T) {
	eachOrder(t, func(t *testing.T, c *sample) {
		n := c.order
		for _, spread := range []float64{0, 1e-6, 0.01, 1, 1e4} {
			e := symmetric(c.rng, n, n*n)
			e.ScaleSym(spread, e)
			for i := range n {
				e.SetSym(i, i, e.At(i, i)-1)
			}
			var eigen mat.EigenSym
			eigen.Factorize(e, false)
			want := max(leastReach, -slices.Min(eigen.Values(nil)))
			along := func(v *mat.SymDense) []float64 {
				var cholesky mat.Cholesky
				var l mat.TriDense
				cholesky.Factorize(v)
				cholesky.LTo(&l)
				return packed(product(&l, e, l.T()))
			}
			primal, dual := c.ReachBeyond(along(c.s), along(c.z), 0, 0)
			for _, got := range []float64{primal, dual} {
				if !(math.Abs(max(got, leastReach)/want-1) <= 0.02) {
					t.Errorf("spread %g: the reach is %g, want %g", spread, got, want)
				}
			}
			if primal, dual = c.ReachBeyond(along(c.s), along(c.z), 2*want, want/2); primal != 2*want || want > leastReach && dual < 0.98*want {
				t.Errorf("spread %g: beyond %g and %g, the reaches are %g and %g", spread, 2*want, want/2, primal, dual)
			}
		}
	})
}

func TestOnlyDefiniteMatricesAreAccepted(t *testing.T) {
	eachOrder(t, func(t *testing.T, c *sample) {
		var eigen mat.EigenSym
		eigen.Factorize(c.s, false)
		for _, share := range []float64{0.999, 1.001} {
			v := packed(c.s)
			for i := range c.order {
				v[diagonalAt(i)] -= share * eigen.Values(nil)[0]
			}
			got := []bool{c.Scale(v, packed(c.z), 1), c.Scale(packed(c.z), v, 1), c.Contains(v, make([]float64, len(v)), false)}
			if slices.Contains(got, share > 1) {
				t.Errorf("less %g of its least eigenvalue, a matrix gets %v", share, got)
			}
		}
	})
}
