package simd

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// block prints straight-line code, and gives it the registers of the pool. When
// they run out, the value that is needed last makes room.
type block struct {
	*function
	nodes   []*node
	ordinal int // which vector it acts on, counted from the one at hand

	uses    map[*node][]int // the indices of the nodes that are yet to read a value
	holders [2][32]*node    // by bank and register
	spilled map[*node]operand.Mem
	stale   map[*node]bool // elements that a store has replaced in memory
	busy    []*node        // what the instruction at hand needs in registers
	frame   int            // the bytes of the frame that are in use
}

func newBlock(f *function, nodes []*node, ordinal int) *block {
	b := &block{
		function: f, nodes: nodes, ordinal: ordinal, frame: len(f.slots) * 8 * f.level.lanes(),
		uses: make(map[*node][]int, len(nodes)), spilled: map[*node]operand.Mem{}, stale: map[*node]bool{},
	}
	for i, n := range nodes {
		for _, a := range n.operands() {
			b.uses[a] = append(b.uses[a], i)
		}
	}
	return b
}

// registerOf returns the register that holds n, if one does.
func (b *block) registerOf(n *node) (index int, ok bool) {
	if index, ok = b.pinned[n]; ok {
		return index, true
	}
	index = slices.Index(b.holders[n.bank][:], n)
	return index, index >= 0
}

func (b *block) inRegister(n *node) bool {
	_, ok := b.registerOf(n)
	return ok
}

// name returns a register as it is written when it holds n.
func (b *block) name(n *node, index int) reg.Register {
	switch {
	case n.bank == maskBank:
		return reg.Opmask.Lookup(reg.Index(index), reg.S64)
	case n.half:
		return vectorRegister(index, b.level.lanes()/2)
	}
	return b.wide(index)
}

// mover returns the instruction that moves n between a register and memory.
func mover(n *node) string { return [...]string{"VMOVUPD", "KMOVB"}[n.bank] }

// hasHome reports whether n lies in memory.
func (b *block) hasHome(n *node) bool {
	_, spilled := b.spilled[n]
	_, placed := b.slots[n]
	return spilled || placed || n.form == literal || n.form == element && !b.stale[n]
}

// home returns where n lies in memory, for the next instruction. AVX-512 keeps
// one copy of a constant, which that instruction must broadcast.
func (b *block) home(n *node) (m operand.Mem, broadcast bool) {
	if m, ok := b.spilled[n]; ok {
		return m, false
	}
	switch {
	case n.form == element:
		return b.address(n.vector, b.ordinal*b.level.lanes()), false
	case n.form == literal && b.level == AVX512:
		return b.data.repeated(n.constant, 1), true
	case n.form == literal:
		return b.data.repeated(n.constant, b.level.lanes()), false
	}
	return b.slots[n], false
}

// vacate returns a register of the pool that holds nothing.
func (b *block) vacate(bank bank) int {
	victim, latest := 0, -1
	for _, index := range b.pool[bank] {
		holder := b.holders[bank][index]
		if holder == nil {
			return index
		}
		next := math.MaxInt
		if uses := b.uses[holder]; len(uses) > 0 {
			next = uses[0]
		}
		if next > latest && !slices.Contains(b.busy, holder) {
			victim, latest = index, next
		}
	}
	if n := b.holders[bank][victim]; len(b.uses[n]) > 0 && !b.hasHome(n) {
		b.spilled[n] = operand.NewStackAddr(b.frame)
		b.frame += 8 * b.level.lanes()
		b.out.LocalSize = max(b.out.LocalSize, b.frame)
		b.emit(mover(n), b.name(n, victim), b.spilled[n])
	}
	b.holders[bank][victim] = nil
	return victim
}

// copyTo puts the value of n into a register.
func (b *block) copyTo(index int, n *node) {
	if from, ok := b.registerOf(n); ok {
		b.emit("VMOVAPD", b.wide(from), b.wide(index))
	} else if n.form == literal {
		b.fill(index, n.constant)
	} else {
		m, _ := b.home(n)
		b.emit(mover(n), m, b.name(n, index))
	}
}

// fetch brings n into a register, where it stays for the instruction at hand.
func (b *block) fetch(n *node) reg.Register {
	index, ok := b.registerOf(n)
	if !ok {
		index = b.vacate(n.bank)
		b.copyTo(index, n)
		b.holders[n.bank][index] = n
	}
	b.busy = append(b.busy, n)
	return b.name(n, index)
}

// consume notes that n has read its operands, and frees those that are read no more.
func (b *block) consume(n *node) {
	for _, a := range n.operands() {
		b.uses[a] = b.uses[a][1:]
		if index := slices.Index(b.holders[a.bank][:], a); index >= 0 && len(b.uses[a]) == 0 {
			b.holders[a.bank][index] = nil
		}
	}
}

// destination returns the register for the result of n.
func (b *block) destination(n *node) int {
	if index, ok := b.pinned[n]; ok {
		return index
	}
	index := b.vacate(n.bank)
	b.holders[n.bank][index] = n
	return index
}

// folds reports whether n is best read straight from memory by the instruction user.
func (b *block) folds(n, user *node) bool {
	reads := 0
	for _, a := range user.operands() {
		if a == n {
			reads++
		}
	}
	return !b.inRegister(n) && reads == 1 && (n.form != element || len(b.uses[n]) == 1)
}

// dies reports whether the instruction at hand may overwrite the register of its operand n.
func (b *block) dies(n *node) bool {
	uses := b.uses[n]
	return slices.Contains(b.holders[n.bank][:], n) && uses[0] == uses[len(uses)-1]
}
