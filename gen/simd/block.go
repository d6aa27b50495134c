package simd

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
)

// printInvariants computes what the loops only read, and leaves each in its place.
func (b *block) printInvariants() {
	for _, n := range b.nodes {
		if index, ok := b.pinned[n]; ok && n.form == literal {
			b.fill(index, n.constant)
		}
		b.print(n)
		if slot, ok := b.slots[n]; ok {
			b.emit(mover(n), b.fetch(n), slot)
		}
	}
}

func (b *block) printBody() {
	statement := -1
	for _, n := range b.nodes {
		for ; !b.explained && statement < n.statement; statement++ {
			b.explain(statement + 1)
		}
		b.print(n)
	}
}

func (b *block) print(n *node) {
	b.busy = b.busy[:0]
	offset := b.ordinal * b.level.lanes()
	switch n.form {
	case computed:
		operands, inMemory := b.gatherOperands(n)
		b.consume(n)
		result := b.name(n, b.destination(n))
		b.finish(n, n.opcode, append(operands, result), inMemory)
	case fused:
		b.printFused(n)
	case load:
		operands, _ := b.gatherOperands(n)
		b.consume(n)
		result, opcode := b.name(n, b.destination(n)), n.opcode
		if n.lead == nil {
			operands = slices.Insert(operands, 0, operand.Op(b.address(n.vector, offset)))
		}
		if n.masked {
			opcode += ".Z"
		}
		b.finish(n, opcode, append(operands, result), nil)
	case store:
		b.rescue(n.vector)
		operands, _ := b.gatherOperands(n)
		b.consume(n)
		b.finish(n, n.opcode, append(operands, b.address(n.vector, offset)), nil)
	case accumulate:
		b.printAccumulate(n)
	case prefetch:
		if b.ordinal%b.copiesPerLine(n.vector) == 0 {
			b.emit(n.opcode, b.address(n.vector, offset))
		}
	}
}

// gatherOperands brings the operands of n into registers, but for one that it can
// read from memory. That one is returned, and its place in the list is nil.
func (b *block) gatherOperands(n *node) (operands []operand.Op, inMemory *node) {
	args := slices.Clone(n.operands())
	if n.commutes && !b.folds(args[0], n) && b.folds(args[1], n) {
		args[0], args[1] = args[1], args[0]
	}
	b.busy = append(b.busy, args...)
	operands = make([]operand.Op, 0, len(args)+3)
	if n.lead != nil {
		operands = append(operands, n.lead)
	}
	for i, a := range args {
		if i == n.memory && b.folds(a, n) {
			operands, inMemory = append(operands, nil), a
		} else {
			operands = append(operands, b.fetch(a))
		}
	}
	return operands, inMemory
}

// finish fills in the operand that is in memory, if any, and the mask, and prints the instruction.
func (b *block) finish(n *node, opcode string, operands []operand.Op, inMemory *node) {
	if inMemory != nil {
		m, broadcast := b.home(inMemory)
		operands[slices.Index(operands, nil)] = m
		if broadcast {
			opcode += ".BCST"
		}
	}
	if n.masked {
		operands = slices.Insert(operands, len(operands)-1, operand.Op(tailMask))
	}
	b.emit(opcode, operands...)
}

// rescue reads the elements that a store is about to replace, if they are still needed.
func (b *block) rescue(vector int) {
	for _, n := range b.nodes {
		if n.form == element && n.vector == vector && len(b.uses[n]) > 0 {
			b.fetch(n)
			b.stale[n] = true
		}
	}
	b.busy = b.busy[:0]
}

func (b *block) printAccumulate(n *node) {
	part := n.into.parts[b.ordinal%len(n.into.parts)]
	operands, inMemory := b.gatherOperands(n)
	spare := 0
	if _, ok := b.pinned[part]; !ok {
		spare = b.vacate(vectorBank)
	}
	b.update(part, spare, true, func(index int) {
		if len(operands) == 1 {
			operands = append(operands, b.wide(index))
		}
		b.finish(n, n.opcode, append(operands, b.wide(index)), inMemory)
	})
	b.consume(n)
}

// printFused prints a multiply-add. Its result replaces one of its operands: one
// that is needed no more or, failing that, a copy of one.
func (b *block) printFused(n *node) {
	const addend = 2
	b.busy = append(b.busy, n.args[:]...)
	for _, a := range n.args {
		if a.form == element && !b.folds(a, n) {
			b.fetch(a)
		}
	}
	_, isPinned := b.pinned[n]
	replaced := slices.IndexFunc(n.args[:], b.dies)
	inPlace := replaced >= 0 && !isPinned
	if !inPlace {
		replaced = max(0, slices.IndexFunc(n.args[:], func(a *node) bool { return !b.inRegister(a) }))
	}

	// The digits say which operands are multiplied and added, counted from the result.
	order, first, second := "231PD", n.args[0], n.args[1]
	if replaced != addend {
		order, first, second = "213PD", n.args[addend], n.args[1-replaced]
	}
	if b.inRegister(first) && !b.inRegister(second) {
		first, second = second, first
		if replaced != addend {
			order = "132PD"
		}
	}
	operands := []operand.Op{nil, b.fetch(second), nil}
	inMemory := first
	if b.inRegister(first) {
		operands[0], inMemory = b.fetch(first), nil
	}

	index, _ := b.registerOf(n.args[replaced])
	if inPlace {
		b.holders[vectorBank][index] = n
	} else {
		index = b.destination(n)
		b.copyTo(index, n.args[replaced])
	}
	operands[2] = b.wide(index)
	b.finish(n, n.opcode+order, operands, inMemory)
	b.consume(n)
}
