package factor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// system is a symmetric matrix in the form that Analyze takes.
type system struct {
	matrix.Sparse[float64]
	signs []int8
}

// newSystem returns a diagonally dominant matrix on a graph, which may repeat
// edges, with the given share of negative diagonal entries.
func newSystem(rng *rand.Rand, n int, edges matrix.Graph, negative float64) system {
	s := system{Sparse: matrix.Sparse[float64]{Rows: n, Cols: n, RowStart: []int{0}}, signs: make([]int8, n)}
	neighbours, degree := make([][]int32, n), make([]float64, n)
	for _, e := range edges {
		if e[0] != e[1] {
			neighbours[e[0]] = append(neighbours[e[0]], int32(e[1]))
			degree[e[0]]++
			degree[e[1]]++
		}
	}
	for i, row := range neighbours {
		if s.signs[i] = 1; rng.Float64() < negative {
			s.signs[i] = -1
		}
		for _, j := range row {
			s.Col, s.Val = append(s.Col, j), append(s.Val, 2*rng.Float64()-1)
		}
		s.Col, s.Val = append(s.Col, int32(i)), append(s.Val, float64(s.signs[i])*(degree[i]+0.1))
		s.RowStart = append(s.RowStart, len(s.Col))
	}
	return s
}

// each visits the entries as those of the upper triangle.
func (s system) each(visit func(i, j int, v float64)) {
	for i := range s.Rows {
		col, val := s.Row(i)
		for k, j := range col {
			visit(min(i, int(j)), max(i, int(j)), val[k])
		}
	}
}

// fill writes the upper triangle of m, and spoils the lower one.
func (s system) fill(m matrix.Dense[float64]) {
	for i := range m.Data {
		m.Data[i] = math.NaN()
	}
	for i := range s.Rows {
		clear(m.Row(i)[i:])
	}
	s.each(func(i, j int, v float64) { m.Row(i)[j] += v })
}

// check makes a right-hand side from a known solution, and expects solve to find it.
func (s system) check(t *testing.T, rng *rand.Rand, solve func([]float64)) {
	t.Helper()
	want, x := numtest.Vector[float64](t, rng, s.Rows), numtest.Vector[float64](t, rng, s.Rows)
	clear(x)
	s.each(func(i, j int, v float64) {
		if x[i] += v * want[j]; i != j {
			x[j] += v * want[i]
		}
	})
	spare := slices.Clone(x)
	solve(x)
	for i := range x {
		numtest.Close(t, "solution", x[i], want[i], s.Rows+10)
	}
	numtest.NoAllocations(t, func() { solve(spare) })
}

func band(n, width int) (edges matrix.Graph) {
	for i := range n {
		for j := i + 1; j < min(n, i+width+1); j++ {
			edges = append(edges, [2]int{i, j})
		}
	}
	return edges
}

// grid keeps the given share of the edges of a square grid; 0.65 is like a road network.
func grid(rng *rand.Rand, side int, share float64) (edges matrix.Graph) {
	for i := range side * side {
		if (i+1)%side != 0 && rng.Float64() < share {
			edges = append(edges, [2]int{i, i + 1})
		}
		if i >= side && rng.Float64() < share {
			edges = append(edges, [2]int{i, i - side})
		}
	}
	return edges
}

func scattered(rng *rand.Rand, n, count int) (edges matrix.Graph) {
	for range count {
		edges = append(edges, [2]int{rng.IntN(n), rng.IntN(n)})
	}
	return edges
}

// arrow joins the first hubs nodes to all others.
func arrow(n, hubs int) (edges matrix.Graph) {
	for i := range hubs {
		for j := i + 1; j < n; j++ {
			edges = append(edges, [2]int{i, j})
		}
	}
	return edges
}
