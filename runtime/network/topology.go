package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Ring returns the edges that join each node to the next, and the last to the first.
func Ring(nodes int) (edges matrix.Graph) {
	for i := range nodes {
		edges = append(edges, [2]int{i, (i + 1) % nodes})
	}
	return edges
}

// Grid returns the edges of a square grid that is filled row by row, and whose last row may be short.
func Grid(nodes int) (edges matrix.Graph) {
	width := int(math.Ceil(math.Sqrt(float64(nodes))))
	for i := range nodes {
		if (i+1)%width != 0 && i+1 < nodes {
			edges = append(edges, [2]int{i, i + 1})
		}
		if i+width < nodes {
			edges = append(edges, [2]int{i, i + width})
		}
	}
	return edges
}

// NodesOf returns the number of nodes that a graph speaks of.
func NodesOf(edges matrix.Graph) int {
	last := 0
	for _, e := range edges {
		last = max(last, e[0], e[1])
	}
	return min(last, math.MaxInt-1) + 1
}

// graph is one node's view of the topology.
type graph struct {
	complete   bool
	neighbours []int
	norm       float64 // bounds the greatest eigenvalue of the Laplacian
}

// Connect sets the topology for messages of the given length. An edge that is
// repeated counts once, and one from a node to itself not at all.
func (n *Node) Connect(name string, edges matrix.Graph, length int) error {
	adjacent, err := adjacency(edges, n.Size())
	if err != nil {
		return fmt.Errorf("data %s %w", name, err)
	}
	g := graph{neighbours: adjacent[n.transport.Rank()]}
	for _, list := range adjacent {
		for _, j := range list {
			g.norm = max(g.norm, float64(min(len(list)+len(adjacent[j]), n.Size())))
		}
	}
	if n.mine != nil && !slices.Equal(g.neighbours, n.graph.neighbours) {
		err = fmt.Errorf("data %s: the network cannot change once the solver is made", name)
	}
	if err := n.Agree(err); err != nil {
		return err
	}
	n.graph, n.mine, n.received = g, num.Resize(n.mine, length), num.Resize(n.received, length*len(g.neighbours))
	for range 2 { // so that the transport makes its buffers now
		n.transport.Exchange(g.neighbours, n.mine, n.received)
	}
	return nil
}

// ConnectAll is Connect for the complete graph, on which one sum does for all the messages.
func (n *Node) ConnectAll(length int) {
	n.graph, n.mine = graph{complete: true, norm: float64(n.Size())}, num.Resize(n.mine, length)
}

func adjacency(edges matrix.Graph, nodes int) ([][]int, error) {
	adjacent := make([][]int, nodes)
	for k, e := range edges {
		i, j := e[0], e[1]
		if min(i, j) < 0 || max(i, j) >= nodes {
			return nil, fmt.Errorf("joins the nodes %d and %d in edge %d, but the nodes are 0 to %d", i, j, k, nodes-1)
		}
		if i != j {
			adjacent[i], adjacent[j] = append(adjacent[i], j), append(adjacent[j], i)
		}
	}
	for i, list := range adjacent {
		slices.Sort(list)
		adjacent[i] = slices.Compact(list)
	}
	reached := make([]bool, nodes)
	reached[0] = true
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, j := range adjacent[queue[0]] {
			if !reached[j] {
				reached[j], queue = true, append(queue, j)
			}
		}
	}
	if lost := slices.Index(reached, false); lost >= 0 {
		return nil, fmt.Errorf("is a disconnected network: no path leads from node 0 to node %d", lost)
	}
	return adjacent, nil
}

// GossipNorm bounds the norm of the map that Gossip applies. It calls on no other node.
func (n *Node) GossipNorm() float64 { return n.graph.norm }

// Gossip applies the graph's Laplacian: it sends v to the neighbours, and replaces
// it by the sum of its differences from theirs.
func (n *Node) Gossip(v []float64) {
	mine := n.mine
	copy(mine, v)
	if n.graph.complete {
		n.Sum(mine)
		size := float64(n.Size())
		for i, sum := range mine {
			v[i] = size*v[i] - sum
		}
		return
	}
	n.count(len(n.received))
	n.transport.Exchange(n.graph.neighbours, mine, n.received)
	clear(v)
	for theirs := range slices.Chunk(n.received, len(v)) {
		linalg.Axpy(theirs, -1, mine) // edge by edge, so that what one node gains the other loses exactly
		linalg.Axpy(v, -1, theirs)
	}
}
