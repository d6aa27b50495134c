package transform

import (
	"fmt"
	"math"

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
	g.normBound = math.Sqrt(g.normBound)
	return g, nil
}

// NormBound returns an upper bound on the operator norm: the root of the largest
// sum of the degrees at the two ends of an edge.
func (g *Incidence) NormBound() float64 { return g.normBound }

// Differences sets dst[k] to x[i] - x[j], where edge k is (i, j).
func Differences[D, S num.Float](dst []D, g *Incidence, x []S) {
	if aliased(dst, x) {
		convert(g.nodes, x[:len(g.nodes)])
		differences(dst, g.edges, g.nodes)
		return
	}
	differences(dst, g.edges, x)
}

func differences[D, S num.Float](dst []D, edges [][2]int32, x []S) {
	dst = dst[:len(edges)]
	for k, e := range edges {
		dst[k] = D(float64(x[e[0]]) - float64(x[e[1]]))
	}
}

// DifferencesAdjoint sets dst to the net flow out of each node, given the flow y
// along each edge.
func DifferencesAdjoint[D, S num.Float](dst []D, g *Incidence, y []S) {
	net := g.nodes
	clear(net)
	y = y[:len(g.edges)]
	for k, e := range g.edges {
		net[e[0]] += float64(y[k])
		net[e[1]] -= float64(y[k])
	}
	convert(dst[:len(net)], net)
}
