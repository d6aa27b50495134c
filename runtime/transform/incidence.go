package transform

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Incidence maps values on the nodes of a graph to x[i] - x[j] for each edge (i, j).
type Incidence struct {
	edges     [][2]int32
	nodes     []float64
	normBound float64
}

// NewIncidence checks and copies a graph on the given number of nodes. Edges may
// repeat; one from a node to itself gives zero.
func NewIncidence(graph matrix.Graph, nodes int) (*Incidence, error) {
	if nodes < 0 || nodes > math.MaxInt32 {
		return nil, fmt.Errorf("a graph cannot have %d nodes; the most is %d", nodes, math.MaxInt32)
	}
	g := &Incidence{edges: make([][2]int32, len(graph)), nodes: make([]float64, nodes)}
	degree := g.nodes
	for k, e := range graph {
		for _, node := range e {
			if node < 0 || node >= nodes {
				return nil, fmt.Errorf("edge %d (%d, %d): node %d is out of range: there are %d nodes, counted from 0", k, e[0], e[1], node, nodes)
			}
			if e[0] != e[1] {
				degree[node]++
			}
		}
		g.edges[k] = [2]int32{int32(e[0]), int32(e[1])}
	}
	for _, e := range graph {
		if e[0] != e[1] {
			g.normBound = max(g.normBound, degree[e[0]]+degree[e[1]])
		}
	}
	g.normBound = math.Sqrt(min(g.normBound, g.perronBound(slices.Clone(degree))))
	return g, nil
}

// perronBound bounds the eigenvalues of the Laplacian by those of its absolute values, and these by the greatest
// growth of a positive vector (Collatz and Wielandt). A few products, from the degrees on, make that nearly sharp.
func (g *Incidence) perronBound(v []float64) float64 {
	const products, rounding = 8, 1 + 1e-9
	next, bound := g.nodes, math.Inf(1)
	for range products {
		clear(next)
		for _, e := range g.edges {
			if e[0] != e[1] {
				sum := v[e[0]] + v[e[1]]
				next[e[0]] += sum
				next[e[1]] += sum
			}
		}
		growth := 0.0
		for i, before := range v {
			if before > 0 {
				growth = max(growth, next[i]/before)
			}
		}
		v, next, bound = next, v, min(bound, rounding*growth)
	}
	return bound
}

// NormBound returns an upper bound on the operator norm. It is at most the root
// of the largest sum of the degrees at the two ends of an edge.
func (g *Incidence) NormBound() float64 { return g.normBound }

// Differences sets dst[k] to x[i] - x[j], where edge k is (i, j).
func Differences[D, S num.Float](dst []D, g *Incidence, x []S) {
	if aliased(dst, x) {
		convert(g.nodes, x[:len(g.nodes)])
		differences(dst, g.edges, g.nodes)
		return
	}
	differences(dst, g.edges, x[:len(g.nodes)])
}

func differences[D, S num.Float](dst []D, edges [][2]int32, x []S) {
	dst = dst[:len(edges)]
	at := unchecked.Of(x)
	for k := range edges {
		e := &edges[k]
		dst[k] = D(float64(at[uint32(e[0])]) - float64(at[uint32(e[1])]))
	}
}

// DifferencesAdjoint sets dst to the net flow out of each node, given the flow y
// along each edge.
func DifferencesAdjoint[D, S num.Float](dst []D, g *Incidence, y []S) {
	clear(g.nodes)
	net, edges := unchecked.Of(g.nodes), g.edges
	for k, flow := range y[:len(edges)] {
		e := &edges[k]
		net[uint32(e[0])] += float64(flow)
		net[uint32(e[1])] -= float64(flow)
	}
	convert(dst[:len(g.nodes)], g.nodes)
}
