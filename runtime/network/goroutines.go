package network

import (
	"sync"

	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Goroutines returns the transports of so many nodes within this process. Each
// node must run on a goroutine of its own; the transports start none.
func Goroutines(nodes int) []Transport {
	h := &hub{barrier: newBarrier(nodes), ports: make([]*port, nodes), vectors: make([][]float64, nodes)}
	transports := make([]Transport, nodes)
	for rank := range nodes {
		p := &port{hub: h, rank: rank}
		for turn := range p.posted {
			p.posted[turn] = make(chan struct{}, nodes)
		}
		h.ports[rank], transports[rank] = p, p
	}
	return transports
}

type hub struct {
	barrier *barrier
	ports   []*port
	vectors [][]float64 // of the reduction under way, by rank
}

// port waits only for its neighbours in an exchange. They can be one exchange
// behind it at most, so two outboxes that take turns are enough.
type port struct {
	*hub
	rank   int
	turn   int
	outbox [2][]float64
	posted [2]chan struct{} // a token for each neighbour whose outbox is ready
}

func (p *port) Rank() int { return p.rank }
func (p *port) Size() int { return len(p.ports) }

func (p *port) Exchange(neighbours []int, v, received []float64) {
	p.turn ^= 1
	p.outbox[p.turn] = num.Resize(p.outbox[p.turn], len(v))
	copy(p.outbox[p.turn], v)
	for _, j := range neighbours {
		p.ports[j].posted[p.turn] <- struct{}{}
	}
	for range neighbours {
		<-p.posted[p.turn]
	}
	for k, j := range neighbours {
		copy(received[k*len(v):], p.ports[j].outbox[p.turn])
	}
}

func (p *port) Sum(v []float64) { p.reduce(v, func(dst, src []float64) { linalg.Axpy(dst, 1, src) }) }

func (p *port) Max(v []float64) {
	p.reduce(v, func(dst, src []float64) {
		for i, x := range src {
			dst[i] = max(dst[i], x)
		}
	})
}

// reduce combines in the order of the ranks, so that runs repeat exactly.
func (p *port) reduce(v []float64, combine func(dst, src []float64)) {
	const shortest = 4096 // that is worth a second wait, to share the work
	span := func(lo, hi int) {
		result := p.vectors[0][lo:hi]
		for _, other := range p.vectors[1:] {
			combine(result, other[lo:hi])
		}
		for _, other := range p.vectors[1:] {
			copy(other[lo:hi], result)
		}
	}
	p.vectors[p.rank] = v
	if len(v) < shortest {
		p.barrier.wait(func() { span(0, len(v)) })
		return
	}
	p.barrier.wait(func() {})
	span(parallel.Span(len(v), p.rank, p.Size()))
	p.barrier.wait(func() {})
}

type barrier struct {
	mutex                sync.Mutex
	opened               sync.Cond
	size, waiting, round int
}

func newBarrier(size int) *barrier {
	b := &barrier{size: size}
	b.opened.L = &b.mutex
	return b
}

// wait returns once all have called it. The last to do so runs its meanwhile first.
func (b *barrier) wait(meanwhile func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.waiting++; b.waiting < b.size {
		for round := b.round; round == b.round; {
			b.opened.Wait()
		}
		return
	}
	meanwhile()
	b.waiting = 0
	b.round++
	b.opened.Broadcast()
}
