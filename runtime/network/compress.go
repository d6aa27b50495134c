package network

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/sample"
	"github.com/proxgen/proxgen/runtime/solver"
)

// noiseShare bounds the variance of a step by this share of the last move's square.
// Convergence would allow 0.02, but noise strays into directions that the rows do
// not span, where it fades slowly; so much less costs about one more bit an element.
const noiseShare = 1e-4

// Compressor sums the nodes' gradients for DIANA. Each node keeps a shift h, and
// sends the difference of its gradient from that, rounded at random to whole
// multiples of one quantum. The multiples are small, so that many fit in a
// float64 as the digits of a whole number, which an ordinary Sum adds exactly.
type Compressor struct {
	node         *Node
	random       sample.Random
	shift, total []float64 // this node's, and the sum of all
	previous     []float64 // the point of the last gradient
	levels       []float64
	started      bool
}

// NewCompressor returns a compressor of vectors of the given length.
func NewCompressor(n *Node, length int) *Compressor {
	vector := func() []float64 { return make([]float64, length) }
	return &Compressor{node: n, shift: vector(), total: vector(), previous: vector(), levels: vector()}
}

// Restart forgets the shifts.
func (c *Compressor) Restart(seed uint64) {
	c.random.Seed(c.node.Seed(seed), 2)
	c.started = false
}

// State visits the shifts and the draws.
func (c *Compressor) State(name string, v solver.Visitor) {
	c.random.State(name+".random", v)
	v.Float64s(name+".shift", c.shift)
	v.Float64s(name+".total", c.total)
	v.Float64s(name+".previous", c.previous)
	v.Bool(name+".started", &c.started)
}

// CompressedSum replaces g, this node's part of the gradient at x, by an unbiased
// estimate of the whole. The gradient has the Lipschitz constant nu.
func CompressedSum[G, X num.Float](c *Compressor, g []G, x []X, nu float64) {
	moved := 0.0
	for j, v := range x {
		moved += (float64(v) - c.previous[j]) * (float64(v) - c.previous[j])
		c.previous[j] = float64(v)
	}
	// Rounding has a variance of quantum²/4 at most, and a step is below 2/nu.
	quantum := nu * math.Sqrt(noiseShare*moved/float64(c.node.Size()*len(g)))
	reach := math.Inf(1)
	if c.started && quantum > 0 {
		reach = round(c, g, quantum)
		c.node.Sums(&reach)
	}
	if base := 2*reach + 1; base < 1<<26 {
		c.send(uint64(base), quantum)
	} else { // not even two would fit in a float64
		num.Convert(c.shift, g)
		copy(c.total, c.shift)
		c.node.Sum(c.total)
	}
	c.started = true
	num.Convert(g, c.total)
}

// round sets the levels, moves the shift by them, and returns their greatest magnitude.
func round[G num.Float](c *Compressor, g []G, quantum float64) float64 {
	inverse, least, greatest, random := 1/quantum, 0.0, 0.0, c.random
	for j, v := range g {
		level := math.Floor((float64(v)-c.shift[j])*inverse + random.Unit())
		c.levels[j] = level
		c.shift[j] += quantum * level
		if !(level <= greatest) {
			greatest = max(greatest, level) // which keeps a NaN
		} else if level < least {
			least = level
		}
	}
	c.random = random
	return max(greatest, -least)
}

// send adds the levels of all nodes to the total. No sum of them is beyond half the base.
func (c *Compressor) send(base uint64, quantum float64) {
	if base == 1 {
		return
	}
	digits, offset := 0, int64(0) // offset has half the base in every digit
	for power := uint64(1); power <= (1<<53)/base; power *= base {
		digits, offset = digits+1, offset+int64(power*(base/2))
	}
	words := c.levels[:0] // each is stored over levels that have been read
	for levels := range slices.Chunk(c.levels, digits) {
		word := 0.0
		for _, level := range slices.Backward(levels) {
			word = word*float64(base) + level
		}
		words = append(words, word)
	}
	c.node.Sum(words)
	for k, word := range words {
		rest := uint64(int64(word) + offset)
		for j := k * digits; j < min((k+1)*digits, len(c.total)); j++ {
			c.total[j] += quantum * float64(int64(rest%base)-int64(base/2))
			rest /= base
		}
	}
}
