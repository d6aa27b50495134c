package vector

import (
	"math"
	"slices"
)

// Mover is a back end, as far as it moves values between registers and memory.
type Mover interface {
	// Spill writes the register that holds n to an offset in the frame.
	Spill(n *Node, register, offset int)
	// CopyTo puts the value of n into a register, from wherever it is.
	CopyTo(register int, n *Node)
}

// Block gives the registers of the pool to straight-line code. When they run out,
// the value that is needed last makes room (Belady's rule).
type Block struct {
	layout  *Layout
	mover   Mover
	nodes   []*Node
	uses    map[*Node][]int // the indices of the nodes that are yet to read a value
	holders [2][32]*Node    // by bank and register
	spilled map[*Node]int   // offsets in the frame
	stale   map[*Node]bool  // elements that a store has replaced in memory
	busy    []*Node         // what the instruction at hand needs in registers
	frame   int             // the bytes of the frame that are in use
}

// NewBlock returns a block in which the nodes are printed in order.
func NewBlock(l *Layout, m Mover, nodes []*Node) *Block {
	b := &Block{
		layout: l, mover: m, nodes: nodes, frame: len(l.slots) * l.slotSize,
		uses: make(map[*Node][]int, len(nodes)), spilled: map[*Node]int{}, stale: map[*Node]bool{},
	}
	for i, n := range nodes {
		for _, a := range n.Operands() {
			b.uses[a] = append(b.uses[a], i)
		}
	}
	return b
}

// Begin starts on n, whose operands then keep the registers that they have or get.
// A store first reads the elements that it is about to replace, if they are still needed.
func (b *Block) Begin(n *Node) {
	b.busy = b.busy[:0]
	if n.Op == Store {
		for _, old := range b.nodes {
			if old.Op == Element && old.Index == n.Index && len(b.uses[old]) > 0 {
				b.Fetch(old)
				b.stale[old] = true
			}
		}
	}
	b.busy = append(b.busy[:0], n.Operands()...)
}

// RegisterOf returns the register that holds n, if one does.
func (b *Block) RegisterOf(n *Node) (register int, ok bool) {
	if register, ok = b.layout.Pinned[n]; ok {
		return register, true
	}
	register = slices.Index(b.holders[n.Bank][:], n)
	return register, register >= 0
}

// InRegister reports whether a register holds n.
func (b *Block) InRegister(n *Node) bool {
	_, ok := b.RegisterOf(n)
	return ok
}

// InFrame returns the offset of n in the frame, if it lies there.
func (b *Block) InFrame(n *Node) (offset int, ok bool) {
	if offset, ok = b.spilled[n]; ok {
		return offset, true
	}
	return b.layout.Slot(n)
}

// UsesLeft returns how often n is yet to be read.
func (b *Block) UsesLeft(n *Node) int { return len(b.uses[n]) }

func (b *Block) inMemory(n *Node) bool {
	_, inFrame := b.InFrame(n)
	return inFrame || n.Op == Literal || n.Op == Element && !b.stale[n]
}

// Vacate returns a register of the pool that holds nothing.
func (b *Block) Vacate(bank Bank) int {
	victim, latest := 0, -1
	for _, register := range b.layout.Pool[bank] {
		holder := b.holders[bank][register]
		if holder == nil {
			return register
		}
		next := math.MaxInt
		if uses := b.uses[holder]; len(uses) > 0 {
			next = uses[0]
		}
		if next > latest && !slices.Contains(b.busy, holder) {
			victim, latest = register, next
		}
	}
	if n := b.holders[bank][victim]; len(b.uses[n]) > 0 && !b.inMemory(n) {
		b.spilled[n] = b.frame
		b.frame += b.layout.slotSize
		b.layout.FrameSize = max(b.layout.FrameSize, b.frame)
		b.mover.Spill(n, victim, b.spilled[n])
	}
	b.holders[bank][victim] = nil
	return victim
}

// Fetch brings n into a register, where it stays for the instruction at hand.
func (b *Block) Fetch(n *Node) int {
	register, ok := b.RegisterOf(n)
	if !ok {
		register = b.Vacate(n.Bank)
		b.mover.CopyTo(register, n)
		b.holders[n.Bank][register] = n
	}
	b.busy = append(b.busy, n)
	return register
}

// Consume notes that n has read its operands, and frees those that are read no more.
func (b *Block) Consume(n *Node) {
	for _, a := range n.Operands() {
		b.uses[a] = b.uses[a][1:]
		if register := slices.Index(b.holders[a.Bank][:], a); register >= 0 && len(b.uses[a]) == 0 {
			b.holders[a.Bank][register] = nil
		}
	}
}

// Destination returns the register for the result of n.
func (b *Block) Destination(n *Node) int {
	if register, ok := b.layout.Pinned[n]; ok {
		return register
	}
	register := b.Vacate(n.Bank)
	b.holders[n.Bank][register] = n
	return register
}

// Dies reports whether the instruction at hand is the last to read its operand a, from the pool.
func (b *Block) Dies(a *Node) bool {
	uses := b.uses[a]
	return slices.Contains(b.holders[a.Bank][:], a) && uses[0] == uses[len(uses)-1]
}

// Inherit gives n the register of its operand a, if that dies and n has none of its own.
func (b *Block) Inherit(n, a *Node) (register int, ok bool) {
	if _, pinned := b.layout.Pinned[n]; pinned || !b.Dies(a) {
		return 0, false
	}
	register, _ = b.RegisterOf(a)
	b.holders[n.Bank][register] = n
	return register, true
}
