package simd

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
)

const (
	cacheLine = 64
	// leastPool is what one instruction can need: three operands and a result.
	leastPool = 4
	// Four chains of sums keep up with two loads a cycle, at four cycles a sum.
	mostCopies = 4
	// Bodies of up to these numbers of nodes are repeated four times and twice.
	tinyBody, smallBody = 6, 14
	// longBody is the number of nodes from which masks cost nothing beside the arithmetic.
	longBody = 40
	// straightNodes bounds the code of a fixed length that is printed without a loop.
	straightNodes = 48
)

// layout is the shape of a function's loops, and the place of all that outlives
// one copy of the body.
type layout struct {
	copies  int  // of the body in the main loop
	counted bool // there is a loop, and so a counter
	pinned  map[*node]int
	slots   map[*node]operand.Mem // in the frame
	pool    [2][]int              // by bank, the registers that are not pinned
}

// plan fills the layout, and returns the invariants that the prologue must compute.
func (f *function) plan(invariants []*node) []*node {
	f.copies = f.chooseCopies()
	vectors := (f.kernel.Len + f.level.lanes() - 1) / f.level.lanes()
	f.counted = f.kernel.Len == 0 || f.kernel.Len >= 2*f.copies*f.level.lanes() && vectors*len(f.whole) > straightNodes

	parts := f.copies
	if f.kernel.Len != 0 {
		parts = min(parts, (vectors+1)/2)
	}
	for parts > 1 && parts*len(f.results) > f.level.registers()/2 {
		parts /= 2
	}
	var carried []*node
	for _, r := range f.results {
		r.split(parts)
		carried = append(carried, r.parts...)
	}
	if f.position != nil {
		carried = append(carried, f.position.parts...)
	}

	used, steady := f.invariantsByUse()
	f.place(carried, used, steady)
	invariants, _ = needed(invariants, used)
	return invariants
}

func (f *function) chooseCopies() int {
	copies := 1
	switch size := len(f.whole); {
	case size <= tinyBody:
		copies = mostCopies
	case size <= smallBody && (len(f.results) > 0 || f.level == AVX2):
		copies = 2
	}
	for _, n := range f.whole {
		if n.form == prefetch && len(f.whole) < longBody {
			copies = max(copies, f.copiesPerLine(n.vector))
		}
	}
	return copies
}

// copiesPerLine returns how many copies of the body go through one cache line of a vector.
func (f *function) copiesPerLine(vector int) int {
	return cacheLine / (f.level.lanes() * f.elementSize(vector))
}

// invariantsByUse returns the invariants that the bodies read, the most used
// first, and how often the body for whole vectors reads each.
func (f *function) invariantsByUse() (used []*node, steady map[*node]int) {
	steady = map[*node]int{}
	for i, n := range slices.Concat(f.whole, f.partial) {
		for _, a := range n.operands() {
			if _, seen := steady[a]; !seen && !a.varies {
				used, steady[a] = append(used, a), 0
			}
			if !a.varies && i < len(f.whole) {
				steady[a]++
			}
		}
	}
	slices.SortStableFunc(used, func(a, b *node) int { return steady[b] - steady[a] })
	return used, steady
}

// place pins values to the registers that the body can spare, and gives the others
// a slot. Constants need none.
func (f *function) place(carried, invariants []*node, steady map[*node]int) {
	f.pinned, f.slots = map[*node]int{}, map[*node]operand.Mem{}
	for i := range f.level.registers() {
		f.pool[vectorBank] = append(f.pool[vectorBank], i)
	}
	f.pool[maskBank] = []int{2, 3, 4, 5, 6, 7}
	pin := func(n *node, reserve int) {
		if pool := &f.pool[n.bank]; len(*pool) > reserve {
			f.pinned[n], *pool = (*pool)[0], (*pool)[1:]
		} else if n.form != literal {
			f.slots[n] = f.out.AllocLocal(8 * f.level.lanes())
		}
	}
	for _, n := range carried {
		pin(n, f.level.registers()/2-1)
	}
	reserve := [...]int{vectorBank: max(leastPool, pressure(f.whole)+1), maskBank: leastPool}
	for _, n := range invariants {
		if n.form != literal || steady[n] > 0 {
			pin(n, reserve[n.bank])
		}
	}
}

// pressure returns the most vectors that are alive at once within a body.
func pressure(body []*node) int {
	alive, most := map[*node]bool{}, 0
	for _, n := range slices.Backward(body) {
		delete(alive, n)
		for _, a := range n.operands() {
			if a.varies && a.form != carried && a.bank == vectorBank {
				alive[a] = true
			}
		}
		most = max(most, len(alive))
	}
	return most
}
