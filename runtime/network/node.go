package network

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Node is what a generated solver knows of its network. Unless their comments say
// otherwise, all nodes must call its methods, and the functions that take it, together.
type Node struct {
	transport Transport
	rows      int // of this node
	total     int // of all nodes
	sent      int // bytes, since the last Tally

	scalars [32]float64
	wide    []float64 // for vectors that are stored in float32

	graph          graph
	received, mine []float64
}

// NewNode returns the node at this end of a transport. It calls on no other node.
func NewNode(t Transport) *Node { return &Node{transport: t} }

// Size returns the number of nodes. It calls on no other node.
func (n *Node) Size() int { return n.transport.Size() }

// Reserve is solver.Reserve for all the nodes of this process, if each needs so many bytes. It calls on no other node.
func (n *Node) Reserve(bytes float64) error {
	if _, together := n.transport.(*port); together {
		bytes *= float64(n.Size())
	}
	return solver.Reserve(bytes)
}

// Seed turns the solver's seed into one of this node's own. It calls on no other node.
func (n *Node) Seed(seed uint64) uint64 {
	return seed + 0xd1342543de82ef95*uint64(n.transport.Rank())
}

// Join states this node's rows and the length of the longest vector to be summed,
// and returns the rows of all nodes.
func (n *Node) Join(rows, longest int) int {
	n.rows, n.total, n.wide = rows, int(n.Total(float64(rows))), num.Resize(n.wide, longest)
	return n.total
}

func (n *Node) count(elements int) {
	if n.Size() > 1 {
		n.sent += 8 * elements
	}
}

// Sum implements solver.Peers.
func (n *Node) Sum(v []float64) {
	n.count(len(v))
	n.transport.Sum(v)
}

// Sum replaces v by its sum over the nodes.
func Sum[T num.Float](n *Node, v []T) {
	if v, ok := any(&v).(*[]float64); ok {
		n.Sum(*v)
		return
	}
	for len(v) > 0 {
		wide := n.wide[:min(len(v), len(n.wide))]
		num.Convert(wide, v)
		n.Sum(wide)
		num.Convert(v[:len(wide)], wide)
		v = v[len(wide):]
	}
}

// Sums replaces each value by its sum over the nodes.
func (n *Node) Sums(values ...*float64) { n.reduce(values, 1, Transport.Sum) }

// Maxima replaces each value by its maximum over the nodes.
func (n *Node) Maxima(values ...*float64) { n.reduce(values, 1, greatest) }

// Minima replaces each value by its minimum over the nodes.
func (n *Node) Minima(values ...*float64) { n.reduce(values, -1, greatest) }

// greatest counts NaN as infinite, since what a transport makes of it may differ between nodes.
func greatest(t Transport, v []float64) {
	for i, x := range v {
		v[i] = num.Select(math.IsNaN(x), math.Inf(1), x)
	}
	t.Max(v)
}

func (n *Node) reduce(values []*float64, sign float64, across func(Transport, []float64)) {
	for len(values) > 0 {
		message := n.scalars[:min(len(values), len(n.scalars))]
		for i := range message {
			message[i] = sign * *values[i]
		}
		n.count(len(message))
		across(n.transport, message)
		for i, v := range message {
			*values[i] = sign * v
		}
		values = values[len(message):]
	}
}

// Mean returns the mean of v over the nodes, each weighted by its rows.
func (n *Node) Mean(v float64) float64 {
	return n.Total(v*float64(n.rows)) / float64(n.total)
}

// Total implements solver.Peers.
func (n *Node) Total(v float64) float64 {
	n.Sums(&v)
	return v
}

// Tally implements solver.Peers.
func (n *Node) Tally(passes float64) (mean float64, bytes int) {
	message := append(n.scalars[:0], passes*float64(n.rows), float64(n.sent))
	n.sent = 0
	n.transport.Sum(message)
	return message[0] / float64(n.total), int(message[1])
}

// Greatest implements solver.Peers. The clock says how often it is called, so its bytes are not counted.
func (n *Node) Greatest(a, b float64) (float64, float64) {
	message := append(n.scalars[:0], a, b)
	n.transport.Max(message)
	return message[0], message[1]
}
