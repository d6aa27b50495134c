package accel

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func randomRows(seed uint64, rows, cols int) *mat.Dense {
	r, a := rand.New(rand.NewPCG(seed, 1)), mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, a)
	return a
}

// The combination with weights that sum to 1 and the least residual has the weights (R R')⁻¹ 1, scaled.
func TestAndersonMatchesConstrainedLeastSquares(t *testing.T) {
	const n, memory, steps = 9, 3, 8
	images, residuals := randomRows(1, steps, n), randomRows(2, steps, n)
	a, got := NewAnderson[float64](n, memory), make([]float64, n)
	for k := range steps {
		a.Push(images.RawRowView(k), residuals.RawRowView(k))
		if a.Propose(got) != (k > 0) {
			t.Fatalf("step %d: wrong answer to whether there is a proposal", k)
		}
		first := max(k-memory, 0)
		r, ones := residuals.Slice(first, k+1, 0, n), make([]float64, k+1-first)
		floats.AddConst(1, ones)
		var gram mat.Dense
		var weights, want mat.VecDense
		gram.Mul(r, r.T())
		if err := weights.SolveVec(&gram, mat.NewVecDense(len(ones), ones)); err != nil {
			t.Fatal(err)
		}
		weights.ScaleVec(1/mat.Sum(&weights), &weights)
		want.MulVec(images.Slice(first, k+1, 0, n).T(), &weights)
		if !floats.EqualApprox(got, want.RawVector().Data, 1e-8) {
			t.Fatalf("step %d: got %v, want %v", k, got, want.RawVector().Data)
		}
	}
}

func TestLBFGSMatchesDenseUpdates(t *testing.T) {
	const n, memory, steps = 6, 3, 8
	points, root := randomRows(1, steps, n), randomRows(2, 2*n, n)
	var gradients mat.Dense
	gradients.Product(points, root.T(), root)
	difference := func(m *mat.Dense, k int) *mat.VecDense {
		var d mat.VecDense
		d.SubVec(m.RowView(k), m.RowView(k-1))
		return &d
	}
	identity := mat.NewDiagDense(n, []float64{1, 1, 1, 1, 1, 1})
	l, got := NewLBFGS[float64](n, memory), make([]float64, n)
	l.Push(points.RawRowView(0), gradients.RawRowView(0))
	for k := 1; k < steps; k++ {
		l.Push(points.RawRowView(k), gradients.RawRowView(k))
		var h mat.Dense
		s, y := difference(points, k), difference(&gradients, k)
		h.Scale(mat.Dot(s, y)/mat.Dot(y, y), identity)
		for j := max(k-memory+1, 1); j <= k; j++ {
			s, y := difference(points, j), difference(&gradients, j)
			var v, next mat.Dense
			v.RankOne(identity, -1/mat.Dot(s, y), s, y)
			next.Product(&v, &h, v.T())
			h.RankOne(&next, 1/mat.Dot(s, y), s, s)
		}
		var want mat.VecDense
		want.MulVec(&h, gradients.RowView(k))
		want.SubVec(points.RowView(k), &want)
		if !l.Propose(got) || !floats.EqualApprox(got, want.RawVector().Data, 1e-10) {
			t.Fatalf("step %d: got %v, want %v", k, got, want.RawVector().Data)
		}
	}
}

func TestDegenerateHistoriesGiveThePlainStep(t *testing.T) {
	for _, second := range []float32{1, float32(math.NaN())} {
		a, l, got := NewAnderson[float32](2, 5), NewLBFGS[float32](2, 5), make([]float32, 2)
		a.Push([]float32{0, 0}, []float32{second, 1})
		a.Push([]float32{3, 4}, []float32{1, 1})
		if a.Propose(got); got[0] != 3 || got[1] != 4 {
			t.Errorf("Anderson after the residual %v: got %v, want the last image", second, got)
		}
		l.Push([]float32{0, 0}, []float32{second, 1})
		l.Push([]float32{3, 4}, []float32{1, 1})
		if l.Propose(got) || got[0] != 2 || got[1] != 3 {
			t.Errorf("L-BFGS after the gradient %v: got %v, want a gradient step", second, got)
		}
	}
}
