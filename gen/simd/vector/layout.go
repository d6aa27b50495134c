package vector

import (
	"slices"

	"github.com/proxgen/proxgen/internal/order"
)

// LeastPool is what one instruction can need: three operands and a result.
const LeastPool = 4

// Layout is the place of all that outlives one copy of the body.
type Layout struct {
	Invariants []*Node       // what must be computed before the loop, in order
	Pinned     map[*Node]int // to a register
	Pool       [2][]int      // by bank, the registers that are not pinned
	FrameSize  int           // in bytes; it grows as blocks spill
	slots      map[*Node]int // offsets in the frame
	slotSize   int
}

// Slot returns the offset in the frame of a value that is not pinned, if it has one.
func (l *Layout) Slot(n *Node) (offset int, ok bool) {
	offset, ok = l.slots[n]
	return offset, ok
}

// SplitResults splits each reduction into at most so many parts, as registers allow, and returns them all.
func (l *Loop) SplitResults(parts int) (all []*Node) {
	for parts > 1 && parts*len(l.Results) > l.Registers/2 {
		parts /= 2
	}
	for _, r := range l.Results {
		r.Split(parts)
		all = append(all, r.Parts...)
	}
	return all
}

// Place pins carried values, and then invariants, to the registers that the body can
// spare, and gives the others a slot. Constants need none. The body keeps room for
// so many values, each of which takes width registers in a row.
func (l *Loop) Place(carried []*Node, values, width int) *Layout {
	p := &Layout{Pinned: map[*Node]int{}, slots: map[*Node]int{}, slotSize: 8 * l.Lanes * width}
	for i := range l.Registers {
		p.Pool[VectorBank] = append(p.Pool[VectorBank], i)
	}
	p.Pool[MaskBank] = l.Masks
	pin := func(n *Node, reserve int) {
		if pool := &p.Pool[n.Bank]; len(*pool) > reserve {
			p.Pinned[n], *pool = (*pool)[0], (*pool)[1:]
		} else if n.Op != Literal {
			p.slots[n] = p.FrameSize
			p.FrameSize += p.slotSize
		}
	}
	for _, n := range carried {
		pin(n, max(l.Registers/2-1, LeastPool*width))
	}
	used, steady := l.invariantsByUse()
	reserve := [...]int{VectorBank: max(LeastPool, values) * width, MaskBank: LeastPool}
	for _, n := range used {
		if n.Op != Literal || steady[n] > 0 {
			pin(n, reserve[n.Bank])
		}
	}
	var firsts []int
	for row := range slices.Chunk(p.Pool[VectorBank], width) {
		if len(row) == width {
			firsts = append(firsts, row[0])
		}
	}
	p.Pool[VectorBank] = firsts
	p.Invariants, _ = needed(l.invariants, used)
	return p
}

// invariantsByUse returns the invariants that the bodies read, the most used
// first, and how often the body for whole vectors reads each.
func (l *Loop) invariantsByUse() (used []*Node, steady map[*Node]int) {
	steady = map[*Node]int{}
	for i, n := range slices.Concat(l.Whole, l.Partial) {
		for _, a := range n.Operands() {
			if _, seen := steady[a]; !seen && !a.Varies {
				used, steady[a] = append(used, a), 0
			}
			if !a.Varies && i < len(l.Whole) {
				steady[a]++
			}
		}
	}
	order.By(used, func(a, b *Node) int { return steady[b] - steady[a] })
	return used, steady
}

// Pressure returns the most vectors that are alive at once within a body.
func Pressure(body []*Node) int {
	alive, most := map[*Node]bool{}, 0
	for _, n := range slices.Backward(body) {
		delete(alive, n)
		for _, a := range n.Operands() {
			if a.Varies && a.Op != Carried && a.Bank == VectorBank {
				alive[a] = true
			}
		}
		most = max(most, len(alive))
	}
	return most
}
