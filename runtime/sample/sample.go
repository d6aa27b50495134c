// Package sample draws the rows and coordinates of stochastic methods. The same
// seed gives the same draws on every machine.
//
// This package is for generated code.
package sample

import (
	"math/bits"

	"github.com/proxgen/proxgen/runtime/solver"
)

// Random is a small generator (SplitMix64) whose whole state is one word, so that
// it inlines into the sampling loop and goes into checkpoints.
type Random struct{ state uint64 }

// Seed restarts r. Different streams of one seed are independent.
func (r *Random) Seed(seed uint64, stream int) {
	r.state = seed
	r.state = r.next() + uint64(stream)
	r.state = r.next()
}

func (r *Random) next() uint64 {
	r.state += 0x9e3779b97f4a7c15
	z := (r.state ^ r.state>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Below returns an integer from 0 to n-1.
func (r *Random) Below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

// Unit returns a number from 0 up to, but not including, 1.
func (r *Random) Unit() float64 { return float64(r.next()>>11) * 0x1p-53 }

// State visits the generator's state.
func (r *Random) State(name string, v solver.Visitor) { v.Uint64(name, &r.state) }

// Scheme is a way to draw.
type Scheme uint8

// The schemes.
const (
	Uniform    Scheme = iota // each batch is a random set of distinct indices
	Shuffle                  // a random permutation is dealt out in whole batches, then a new one
	Importance               // independent draws, with the probabilities that Weigh sets
)

// Draws is an endless sequence of batches of indices below n. It works ahead, so
// that the row of the next draw can be prefetched.
type Draws struct {
	scheme   Scheme
	n, batch int
	random   Random
	queue    []int32 // whole batches, and a last entry that stands in for the draw after them
	at       int
	order    []int32 // a permutation, for all but single uniform draws and Importance
	dealt    int     // how much of order Shuffle has used
	table    aliasTable
}

// NewDraws returns draws of batches of the given size, which is at most n.
func NewDraws(scheme Scheme, n, batch int) *Draws {
	d := &Draws{scheme: scheme, n: n, batch: batch, queue: make([]int32, (255/batch+1)*batch+1)}
	if scheme == Importance {
		d.table = newAliasTable(n)
	} else if scheme == Shuffle || batch > 1 {
		d.order = make([]int32, n)
	}
	d.Seed(0)
	return d
}

// Seed restarts the sequence.
func (d *Draws) Seed(seed uint64) {
	d.random.Seed(seed, 0)
	for i := range d.order {
		d.order[i] = int32(i)
	}
	d.at, d.dealt = len(d.queue)-1, 0
}

// Weigh sets the probabilities of Importance, which must sum to 1.
func (d *Draws) Weigh(probabilities []float64) { d.table.build(probabilities) }

// Next returns the next draw, and one that is likely to follow it.
func (d *Draws) Next() (i, following int) {
	if d.at == len(d.queue)-1 {
		d.refill()
	}
	d.at++
	return int(d.queue[d.at-1]), int(d.queue[d.at])
}

// Index returns the next draw alone.
func (d *Draws) Index() int {
	i, _ := d.Next()
	return i
}

func (d *Draws) refill() {
	d.at = 0
	queue := d.queue[:len(d.queue)-1]
	switch {
	case d.scheme == Importance:
		for k := range queue {
			queue[k] = d.table.draw(&d.random)
		}
	case d.order == nil:
		for k := range queue {
			queue[k] = int32(d.random.Below(d.n))
		}
	default:
		for k := range queue {
			if k%d.batch == 0 && (d.scheme == Uniform || d.dealt+d.batch > d.n) {
				d.dealt = 0
			}
			j := d.dealt + d.random.Below(d.n-d.dealt)
			d.order[d.dealt], d.order[j] = d.order[j], d.order[d.dealt]
			queue[k] = d.order[d.dealt]
			d.dealt++
		}
	}
}

// State visits the place in the sequence.
func (d *Draws) State(name string, v solver.Visitor) {
	d.random.State(name+".random", v)
	v.Int32s(name+".queue", d.queue)
	v.Int(name+".at", &d.at)
	v.Int32s(name+".order", d.order)
	v.Int(name+".dealt", &d.dealt)
}
