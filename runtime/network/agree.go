package network

import (
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/proxgen/proxgen/runtime/isa"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Agree returns nil if err is nil on every node. Otherwise all nodes return the
// error of the first that failed, with its rank.
func (n *Node) Agree(err error) error {
	rank, failed := n.transport.Rank(), 0
	if err != nil {
		failed = n.Size() - rank
	}
	first, _ := n.Greatest(float64(failed), 0)
	if first == 0 {
		return nil
	}
	culprit, text := n.Size()-int(first), ""
	if culprit == rank {
		text = err.Error()
	}
	length, _ := n.Greatest(float64(len(text)), 0)
	message, letters := make([]float64, int(length)), make([]byte, int(length))
	for i := range len(text) {
		message[i] = float64(text[i])
	}
	n.transport.Max(message)
	for i, letter := range message {
		letters[i] = byte(letter)
	}
	if culprit != rank {
		err = errors.New(string(letters))
	}
	return fmt.Errorf("rank %d: %w", culprit, err)
}

// sameAsFirst returns the value on rank 0, and whether v is that.
func (n *Node) sameAsFirst(v float64) (first float64, same bool) {
	message := append(n.scalars[:0], 0)
	if n.transport.Rank() == 0 {
		message[0] = v
	}
	n.transport.Sum(message)
	return message[0], message[0] == v || math.IsNaN(message[0]) && math.IsNaN(v)
}

// SameSize fails unless a size is the same on all nodes.
func (n *Node) SameSize(name string, size int) error { return n.same("the size "+name, float64(size)) }

func (n *Node) same(what string, v float64) (err error) {
	if first, same := n.sameAsFirst(v); !same {
		err = fmt.Errorf("%s is %v, but %v on rank 0", what, v, first)
	}
	return n.Agree(err)
}

// digest is FNV-1a on whole words, with a shift that carries the high bits down.
type digest uint64

func (d *digest) add(v float64) {
	*d = (*d ^ digest(math.Float64bits(v))) * 0x100000001b3
	*d ^= *d >> 29
}

func (d digest) value() float64 { return float64(d >> 11) }

func digestOf[E num.Float | int | int32](d digest, v []E) digest {
	d.add(float64(len(v)))
	for _, x := range v {
		d.add(float64(x))
	}
	return d
}

func (n *Node) sameDigest(what string, d digest) (err error) {
	if _, same := n.sameAsFirst(d.value()); !same {
		err = fmt.Errorf("%s is not the same as on rank 0; only the rows are shared out", what)
	}
	return n.Agree(err)
}

// SameValues fails unless data that every node holds whole is the same on all.
func SameValues[T num.Float](n *Node, name string, v []T) error {
	return n.sameDigest("data "+name, digestOf(0, v))
}

// SameSparse is SameValues for a sparse matrix.
func SameSparse[T num.Float](n *Node, name string, a matrix.Sparse[T]) error {
	return n.sameDigest("data "+name, digestOf(digestOf(digestOf(0, a.RowStart), a.Col), a.Val))
}

// SameGroups is SameValues for groups.
func SameGroups(n *Node, name string, groups matrix.Groups) error {
	var d digest
	for _, group := range groups {
		d = digestOf(d, group)
	}
	return n.sameDigest("data "+name, d)
}

// SameGraph is SameValues for a graph.
func SameGraph(n *Node, name string, edges matrix.Graph) error {
	var d digest
	for _, edge := range edges {
		d = digestOf(d, edge[:])
	}
	return n.sameDigest("data "+name, d)
}

// Settle fails unless the nodes are set to do the same, since they would otherwise
// wait for each other for ever. What all of them compute alike must also round
// alike, so it lowers o.Threads to the least among them.
func (n *Node) Settle(o *solver.Options, stage solver.Stage, params ...float64) error {
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	settings := [...]struct {
		what  string
		value float64
	}{
		{"the option Tolerance", o.Tolerance},
		{"the option MaxPasses", o.MaxPasses},
		{"the option Seed", float64(o.Seed)},
		{"the level of vector instructions, which PROXGEN_ISA lowers,", float64(isa.Active())},
		{"the stage of the solver, which Reset, SetStart and Update change,", float64(stage)},
	}
	d := digestOf(0, params)
	for _, s := range settings {
		d.add(s.value)
	}
	fault := o.Check()
	message := append(n.scalars[:0], d.value(), -d.value(), -float64(o.Threads), num.Select(fault != nil, 1.0, 0))
	n.transport.Max(message)
	if o.Threads = int(-message[2]); message[3] > 0 {
		return n.Agree(fault)
	}
	if message[0] == -message[1] {
		return nil
	}
	for _, s := range settings {
		if err := n.same(s.what, s.value); err != nil {
			return err
		}
	}
	for i, value := range params {
		if err := n.same(fmt.Sprintf("param %d of %d", i+1, len(params)), value); err != nil {
			return err
		}
	}
	return nil
}
