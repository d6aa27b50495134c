package lift

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/kkt"
)

func TestRootOfASingularMatrixOnUnevenScales(t *testing.T) {
	const n = 40
	r := rand.New(rand.NewPCG(1, 2))
	for _, rank := range []int{1, 7, n} {
		f := mat.NewDense(rank, n, nil)
		f.Apply(func(_, j int, _ float64) float64 {
			return r.NormFloat64() * math.Pow(10, float64(j%9-4)) * float64(min(j, 1))
		}, f)
		var q, again mat.Dense
		q.Mul(f.T(), f)
		root := Root(kkt.Sparse(conic.Sparse(&q))).a
		dense := mat.NewDense(root.Rows, n, nil)
		for i := range root.Rows {
			col, val := root.Row(i)
			for e, j := range col {
				dense.Set(i, int(j), val[e])
			}
		}
		again.Mul(dense.T(), dense)
		for k := range n * n {
			if i, j := k/n, k%n; !(math.Abs(again.At(i, j)-q.At(i, j)) <= 1e-10*math.Sqrt(q.At(i, i)*q.At(j, j))) {
				t.Fatalf("rank %d: entry (%d, %d) is %g, want %g", rank, i, j, again.At(i, j), q.At(i, j))
			}
		}
		if want := min(rank, n-1); root.Rows != want {
			t.Errorf("the root has %d rows, want %d", root.Rows, want)
		}
	}
}

func TestAModelThatIsTooLargeSaysSo(t *testing.T) {
	m := New(1 << 14)
	m.Begin(true)
	z := m.Argument("the term", m.Unknowns(0, 1<<14))
	pairs := z.Repeat(z.Len()).Whole()
	m.SecondOrder(m.Auxiliary(pairs.Groups()), pairs.Rest().Plus(z))
	if m.Offer(1e9, 0); m.Active() {
		t.Error("the model is active")
	}
}
