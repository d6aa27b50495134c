package transform

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Incidence maps values on the nodes of a graph to x[i] - x[j] for each edge (i, j).
type Incidence struct {
	edges     [][2]int32
	nodes     []float64
	normBound float64

	pool     *parallel.Pool
	partials [][]float64 // the net flows of each part but the first
	flows    flows
}

// edgeWork is what an edge costs, in the operations that a pool counts. Its nodes may lie anywhere.
const edgeWork = 2

// UseThreads lets g share the edges of a large graph among the threads of a pool. It allocates.
func (g *Incidence) UseThreads(pool *parallel.Pool) {
	// Each part has net flows of its own, which must be few beside its edges.
	parts := min(parallel.Capacity(edgeWork*len(g.edges)), len(g.edges)/(len(g.nodes)+1))
	g.pool, g.partials = pool, kernel.Buffers(max(parts-1, 0), len(g.nodes))
}

// flows is a product in float64 that threads share.
type flows struct {
	*Incidence
	dst, src []float64
	adjoint  bool
}

// share computes a product on threads if that pays, and reports whether it did.
func share[D, S num.Float](dst []D, g *Incidence, src []S, adjoint bool) bool {
	if len(g.partials) == 0 || kernel.Single[D]() || kernel.Single[S]() || aliased(dst, src) {
		return false
	}
	parts := min(g.pool.Parts(edgeWork*len(g.edges)), len(g.partials)+1)
	g.flows = flows{g, any(dst).([]float64), any(src).([]float64), adjoint}
	g.pool.Run(&g.flows, parts)
	for k := 0; adjoint && k < parts-1; k++ {
		kernel.Axpy(g.flows.dst, 1, g.partials[k][:len(g.nodes)])
	}
	return true
}

func (f *flows) Run(part, parts int) {
	lo, hi := parallel.Span(len(f.edges), part, parts)
	switch n := len(f.nodes); {
	case !f.adjoint:
		differences(f.dst[lo:hi], f.edges[lo:hi], f.src[:n])
	case part == 0:
		netFlows(f.dst[:n], f.edges[lo:hi], f.src[lo:hi])
	default:
		netFlows(f.partials[part-1][:n], f.edges[lo:hi], f.src[lo:hi])
	}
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
	if !share(dst, g, x, false) {
		differences(dst, g.edges, x[:len(g.nodes)])
	}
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
	if !share(dst, g, y, true) {
		netFlows(g.nodes, g.edges, y)
		convert(dst[:len(g.nodes)], g.nodes)
	}
}

func netFlows[S num.Float](dst []float64, edges [][2]int32, y []S) {
	clear(dst)
	net := unchecked.Of(dst)
	for k, flow := range y[:len(edges)] {
		e := &edges[k]
		net[uint32(e[0])] += float64(flow)
		net[uint32(e[1])] -= float64(flow)
	}
}
