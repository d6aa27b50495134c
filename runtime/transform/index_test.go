package transform

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

func TestALargeGraphIsSharedAmongThreads(t *testing.T) {
	const nodes, edges = 1000, 70_001
	rng := numtest.Rand()
	graph, x, y := make(matrix.Graph, edges), numtest.Vector[float64](t, rng, nodes), numtest.Vector[float64](t, rng, edges)
	net := make([]float64, nodes)
	for k := range graph {
		graph[k] = [2]int{rng.IntN(nodes), rng.IntN(nodes)}
		net[graph[k][0]] += y[k]
		net[graph[k][1]] -= y[k]
	}
	g, err := NewIncidence(graph, nodes)
	if err != nil {
		t.Fatal(err)
	}
	g.UseThreads(numtest.Pool(t, 2))
	z, back := make([]float64, edges), make([]float64, nodes)
	numtest.NoAllocations(t, func() {
		Differences(z, g, x)
		DifferencesAdjoint(back, g, y)
	})
	for k, e := range graph {
		numtest.Close(t, "a difference", z[k], x[e[0]]-x[e[1]], 1)
	}
	for i := range net {
		numtest.Close(t, "a net flow", back[i], net[i], 2*edges/nodes)
	}
	if len(g.partials) == 0 {
		t.Error("the graph is too small to be shared")
	}
}

func TestIncidence(t *testing.T) {
	for _, graph := range []matrix.Graph{
		{{0, 1}}, {{2, 2}}, {{0, 1}, {0, 2}, {3, 0}}, {{0, 1}, {1, 0}, {0, 1}, {1, 2}, {2, 3}, {3, 3}, {3, 1}},
	} {
		g, err := NewIncidence(graph, 5)
		if err != nil {
			t.Fatal(err)
		}
		name := fmt.Sprint(graph)
		want := matrixOf(len(graph), 5, func(k, i int) float64 { return indicator(graph[k][0] == i) - indicator(graph[k][1] == i) })
		checkOperator(t, name, want, g, Differences, Differences)
		checkOperator(t, name+" adjoint", want.T(), g, DifferencesAdjoint, DifferencesAdjoint)
		checkNormBound(t, name, want, g.NormBound(), math.Sqrt2)
	}
	_, err := NewIncidence(matrix.Graph{{0, 1}, {1, 5}}, 5)
	checkError(t, err, "edge 1 (1, 5): node 5 is out of range")
	_, err = NewIncidence(matrix.Graph{{-1, 1}}, 5)
	checkError(t, err, "edge 0 (-1, 1): node -1 is out of range")
}

func TestSelection(t *testing.T) {
	for _, index := range [][]int{{2}, {3, 2, 1, 0}, {1, 1, 0, 1, 3, 0}} {
		s, err := NewSelection(index, 4)
		if err != nil {
			t.Fatal(err)
		}
		name := fmt.Sprint(index)
		want := matrixOf(len(index), 4, func(k, i int) float64 { return indicator(index[k] == i) })
		checkOperator(t, name, want, s, Select, Select)
		checkOperator(t, name+" adjoint", want.T(), s, SelectAdjoint, SelectAdjoint)
		checkNormBound(t, name, want, s.NormBound(), 1+1e-14)
	}
	for want, bad := range map[string]float64{
		"index 1 is 4, which is out of range": 4, "is -1, which is out": -1, "is +Inf, which is out": math.Inf(1),
		"is 0.5, which is not a whole": 0.5, "is NaN, which is not a whole": math.NaN(),
	} {
		_, err := NewSelection([]float64{0, bad}, 4)
		checkError(t, err, want)
	}
}

func sumOf[T num.Float](dst []T, e extent, x []T)    { Sum(dst, x, e[0], e[1], e[2]) }
func repeatOf[T num.Float](dst []T, e extent, y []T) { SumAdjoint(dst, y, e[0], e[1], e[2]) }

func TestSum(t *testing.T) {
	for _, e := range []extent{{1, 1, 1}, {1, 9, 1}, {4, 3, 1}, {3, 1, 2}, {3, 4, 5}, {2, 2, 131}} {
		want := matrixOf(e[0]*e[2], product(e[:]), func(k, i int) float64 {
			at := position(i, e[:])
			return indicator(k == at[0]*e[2]+at[2])
		})
		checkOperator(t, fmt.Sprint(e), want, e, sumOf, sumOf)
		checkOperator(t, fmt.Sprint(e, " adjoint"), want.T(), e, repeatOf, repeatOf)
	}
}

func TestTransposition(t *testing.T) {
	for _, shape := range [][]int{{3}, {1, 1}, {4, 4}, {19, 17}, {2, 3, 4}, {18, 2, 3}} {
		for a := range shape {
			for b := range shape {
				swapped := slices.Clone(shape)
				swapped[a], swapped[b] = swapped[b], swapped[a]
				want := matrixOf(product(shape), product(shape), func(k, i int) float64 {
					at := position(i, shape)
					at[a], at[b] = at[b], at[a]
					return indicator(at == position(k, swapped))
				})
				name, op := fmt.Sprint(shape, a, b), NewTransposition(shape, a, b)
				checkOperator(t, name, want, op, Transpose, Transpose)
				checkOperator(t, name+" adjoint", want.T(), op, TransposeAdjoint, TransposeAdjoint)
			}
		}
	}
}
