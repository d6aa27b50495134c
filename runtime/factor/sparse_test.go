package factor

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func analyze(t testing.TB, s system) *Analysis {
	t.Helper()
	a, err := Analyze(s.Rows, s.RowStart, s.Col)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestSparse(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		pool := numtest.Pool(t, 2)
		check := func(n int, edges matrix.Graph) {
			s := newSystem(rng, n, edges, 0.4)
			a, spoilt := analyze(t, s), slices.Repeat([]float64{math.NaN()}, len(s.Val))
			for _, room := range []int{0, n, a.narrowRoom()} {
				f := newSparseLDL(a, room, pool)
				f.Factor(spoilt, nil, Regularization{}) // a failure leaves no trace
				numtest.NoAllocations(t, func() {
					if replaced, ok := f.Factor(s.Val, s.signs, Regularization{}); !ok || replaced != 0 {
						t.Fatalf("order %d: replaced %d, ok %v", n, replaced, ok)
					}
				})
				s.check(t, rng, f.Solve)
			}
		}
		for n := range 71 {
			check(n, scattered(rng, n, n*rng.IntN(8)/2))
		}
		check(300, band(300, 2))
		check(300, band(300, 40))
		check(2500, grid(rng, 50, 1))
		check(2500, grid(rng, 50, 0.65))
		check(500, append(arrow(500, 12), band(500, 1)...))
		check(700, scattered(rng, 700, 3500))
		check(150, band(150, 150))
		// Two cliques, each joined to scattered members of a third.
		edges := band(140, 140)
		for i := 140; i < 200; i++ {
			for j := range i {
				if j < 140 && j%7 != i/170 || j >= 140 && j/170 == i/170 {
					edges = append(edges, [2]int{i, j})
				}
			}
		}
		check(2000, edges)
	})
}

func TestAnalysisCountsWhatEliminationFills(t *testing.T) {
	rng := numtest.Rand()
	for range 300 {
		n := 1 + rng.IntN(60)
		s := newSystem(rng, n, scattered(rng, n, rng.IntN(4*n)), 0)
		a := analyze(t, s)
		rank, filled := inverted(a.order), make([]uint64, n)
		s.each(func(i, j int, _ float64) { filled[min(rank[i], rank[j])] |= 1 << max(rank[i], rank[j]) })
		nonzeros, flops := 0, 0.0
		for k := range n {
			count := 0
			for j := k; j < n; j++ {
				if filled[k]>>j&1 == 1 {
					filled[j] |= filled[k]
					count++
				}
			}
			nonzeros, flops = nonzeros+count, flops+float64(count*count)
		}
		if a.Nonzeros() != nonzeros || a.Flops() != flops {
			t.Fatalf("%d entries and %v flops, want %d and %v", a.Nonzeros(), a.Flops(), nonzeros, flops)
		}
	}
}

func TestOrderingKeepsFillLow(t *testing.T) {
	rng := numtest.Rand()
	var tree matrix.Graph
	for i := 1; i < 5000; i++ {
		tree = append(tree, [2]int{i, rng.IntN(i)})
	}
	for name, c := range map[string]struct {
		n     int
		edges matrix.Graph
		most  int
	}{
		"tree": {5000, tree, 5000 + len(tree)},
		// Approximate degrees may cost an entry or two where the ends of a band meet.
		"band":  {5000, band(5000, 3), 5002 + len(band(5000, 3))},
		"arrow": {5000, arrow(5000, 4), 5000 + len(arrow(5000, 4))},
		// Row by row a grid fills to a million entries.
		"grid": {10000, grid(rng, 100, 1), 230000},
	} {
		if got := analyze(t, newSystem(rng, c.n, c.edges, 0)).Nonzeros(); got > c.most {
			t.Errorf("%s: %d entries, want at most %d", name, got, c.most)
		}
	}
}

func TestMinimumFillWinsOnACube(t *testing.T) {
	const side, n = 16, 16 * 16 * 16
	var edges matrix.Graph
	for i := range n {
		for step := 1; step < n; step *= side {
			if i/step%side > 0 {
				edges = append(edges, [2]int{i, i - step})
			}
		}
	}
	rng := numtest.Rand()
	s := newSystem(rng, n, edges, 0.4)
	a, byDegree := analyze(t, s), analyzeInOrder(greedyOrder(n, s.RowStart, s.Col, leastDegree, nil), s.RowStart, s.Col)
	if a.Flops() > 0.9*byDegree.Flops() {
		t.Errorf("%v flops, beside %v by degree", a.Flops(), byDegree.Flops())
	}
	f := NewSparseLDL(a, nil)
	f.Factor(s.Val, s.signs, Regularization{})
	s.check(t, rng, f.Solve)
}

func TestAnalyzeNamesTheFault(t *testing.T) {
	for want, c := range map[string]matrix.Sparse[float64]{
		"needs 3 row starts":           {Rows: 2, RowStart: []int{0, 0}},
		"row 1 runs from entry 1 to 0": {Rows: 2, RowStart: []int{0, 1, 0}, Col: []int32{0}},
		"row 0 runs from entry 0 to 2": {Rows: 1, RowStart: []int{0, 2}, Col: []int32{0}},
		"row 0 has column 1":           {Rows: 1, RowStart: []int{0, 1}, Col: []int32{1}},
		"row 0 has column -1":          {Rows: 1, RowStart: []int{0, 1}, Col: []int32{-1}},
	} {
		if _, err := Analyze(c.Rows, c.RowStart, c.Col); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
