package avx

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxgen/proxgen/gen/simd/vector"
)

// block prints straight-line code.
type block struct {
	*function
	*vector.Block
	ordinal int // which vector it acts on, counted from the one at hand
}

func newBlock(f *function, nodes []*vector.Node, ordinal int) *block {
	b := &block{function: f, ordinal: ordinal}
	b.Block = vector.NewBlock(f.Layout, b, nodes)
	return b
}

// printInvariants computes what the loops only read, and leaves each in its place.
func (f *function) printInvariants() {
	b := newBlock(f, f.Invariants, 0)
	for _, n := range f.Invariants {
		if index, ok := f.Pinned[n]; ok && n.Op == vector.Literal {
			f.fill(index, n.Constant)
		}
		b.print(n)
		if _, ok := f.Slot(n); ok {
			f.emit(mover(n), b.fetch(n), f.slot(n))
		}
	}
}

func (f *function) printBody(body []*vector.Node, ordinal int) {
	b, statement := newBlock(f, body, ordinal), -1
	for _, n := range body {
		for ; !f.explained && statement < n.Statement; statement++ {
			f.out.comment(f.Explain(statement + 1)...)
		}
		b.print(n)
	}
	f.explained = true
}

func (b *block) print(n *vector.Node) {
	b.Begin(n)
	in, offset := b.instructionOf(n), b.ordinal*b.Lanes
	switch {
	case n.Op == vector.Literal || n.Op == vector.Element:
	case n.Into != nil:
		b.printAccumulate(n, in)
	case n.Op == vector.MulAdd || n.Op == vector.MulSub || n.Op == vector.SubMul:
		b.printFused(n, in.opcode)
	case n.Op == vector.Load:
		operands, _ := b.gatherOperands(n, in)
		b.Consume(n)
		result := b.name(n, b.Destination(n))
		operands = slices.Insert(operands, 0, operand.Op(b.address(n.Index, offset)))
		if n.Masked {
			in.opcode += ".Z"
		}
		b.finish(n, in.opcode, append(operands, result), nil)
	case n.Op == vector.Store:
		operands, _ := b.gatherOperands(n, in)
		b.Consume(n)
		b.finish(n, in.opcode, append(operands, b.address(n.Index, offset)), nil)
	case n.Op == vector.Prefetch:
		if b.ordinal%b.copiesPerLine(n.Index) == 0 {
			b.emit(in.opcode, b.address(n.Index, offset))
		}
	default:
		operands, inMemory := b.gatherOperands(n, in)
		b.Consume(n)
		result := b.name(n, b.Destination(n))
		b.finish(n, in.opcode, append(operands, result), inMemory)
	}
}

// gatherOperands brings the operands of n into registers, but for one that it can
// read from memory. That one is returned, and its place in the list is nil.
func (b *block) gatherOperands(n *vector.Node, in instruction) (operands []operand.Op, inMemory *vector.Node) {
	args := slices.Clone(n.Operands())
	if in.commutes && !b.folds(args[0], n) && b.folds(args[1], n) {
		args[0], args[1] = args[1], args[0]
	}
	operands = make([]operand.Op, 0, len(args)+3)
	if in.lead != nil {
		operands = append(operands, in.lead)
	}
	for i, a := range args {
		if i == in.memory && b.folds(a, n) {
			operands, inMemory = append(operands, nil), a
		} else {
			operands = append(operands, b.fetch(a))
		}
	}
	return operands, inMemory
}

// folds reports whether n is best read straight from memory by the instruction user.
func (b *block) folds(n, user *vector.Node) bool {
	reads := 0
	for _, a := range user.Operands() {
		if a == n {
			reads++
		}
	}
	return !b.InRegister(n) && reads == 1 && (n.Op != vector.Element || b.UsesLeft(n) == 1)
}

// finish fills in the operand that is in memory, if any, and the mask, and prints the instruction.
func (b *block) finish(n *vector.Node, opcode string, operands []operand.Op, inMemory *vector.Node) {
	if inMemory != nil {
		m, broadcast := b.home(inMemory)
		operands[slices.Index(operands, nil)] = m
		if broadcast {
			opcode += ".BCST"
		}
	}
	if n.Masked {
		operands = slices.Insert(operands, len(operands)-1, operand.Op(tailMask))
	}
	b.emit(opcode, operands...)
}

func (b *block) printAccumulate(n *vector.Node, in instruction) {
	part := n.Into.Parts[b.ordinal%len(n.Into.Parts)]
	operands, inMemory := b.gatherOperands(n, in)
	spare := 0
	if _, ok := b.Pinned[part]; !ok {
		spare = b.Vacate(vector.VectorBank)
	}
	b.update(part, spare, true, func(index int) {
		if len(operands) == 1 {
			operands = append(operands, b.wide(index))
		}
		b.finish(n, in.opcode, append(operands, b.wide(index)), inMemory)
	})
	b.Consume(n)
}

// printFused prints a multiply-add. Its result replaces one of its operands: one
// that is needed no more or, failing that, a copy of one.
func (b *block) printFused(n *vector.Node, opcode string) {
	const addend = 2
	for _, a := range n.Args {
		if a.Op == vector.Element && !b.folds(a, n) {
			b.Fetch(a)
		}
	}
	replaced := slices.IndexFunc(n.Args[:], b.Dies)
	if _, pinned := b.Pinned[n]; pinned || replaced < 0 {
		replaced = max(0, slices.IndexFunc(n.Args[:], func(a *vector.Node) bool { return !b.InRegister(a) }))
	}
	inPlace := b.Dies(n.Args[replaced])

	// The digits say which operands are multiplied and added, counted from the result.
	order, first, second := "231PD", n.Args[0], n.Args[1]
	if replaced != addend {
		order, first, second = "213PD", n.Args[addend], n.Args[1-replaced]
	}
	if b.InRegister(first) && !b.InRegister(second) {
		first, second = second, first
		if replaced != addend {
			order = "132PD"
		}
	}
	operands := []operand.Op{nil, b.fetch(second), nil}
	inMemory := first
	if b.InRegister(first) {
		operands[0], inMemory = b.fetch(first), nil
	}

	var index int
	if inPlace {
		index, inPlace = b.Inherit(n, n.Args[replaced])
	}
	if !inPlace {
		index = b.Destination(n)
		b.CopyTo(index, n.Args[replaced])
	}
	operands[2] = b.wide(index)
	b.finish(n, opcode+order, operands, inMemory)
	b.Consume(n)
}

// name returns a register as it is written when it holds n.
func (b *block) name(n *vector.Node, index int) reg.Register {
	switch {
	case n.Bank == vector.MaskBank:
		return reg.Opmask.Lookup(reg.Index(index), reg.S64)
	case b.isHalf(n):
		return vectorRegister(index, b.Lanes/2)
	}
	return b.wide(index)
}

func (b *block) fetch(n *vector.Node) reg.Register { return b.name(n, b.Fetch(n)) }

// home returns where n lies in memory, for the next instruction. AVX-512 keeps
// one copy of a constant, which that instruction must broadcast.
func (b *block) home(n *vector.Node) (m operand.Mem, broadcast bool) {
	offset, inFrame := b.InFrame(n)
	switch {
	case inFrame:
		return operand.NewStackAddr(offset), false
	case n.Op == vector.Element:
		return b.address(n.Index, b.ordinal*b.Lanes), false
	case b.avx512():
		return b.data.repeated(n.Constant, 1), true
	}
	return b.data.repeated(n.Constant, b.Lanes), false
}

// Spill implements vector.Mover.
func (b *block) Spill(n *vector.Node, index, offset int) {
	b.emit(mover(n), b.name(n, index), operand.NewStackAddr(offset))
}

// CopyTo implements vector.Mover.
func (b *block) CopyTo(index int, n *vector.Node) {
	if from, ok := b.RegisterOf(n); ok {
		b.emit("VMOVAPD", b.wide(from), b.wide(index))
	} else if n.Op == vector.Literal {
		b.fill(index, n.Constant)
	} else {
		m, _ := b.home(n)
		b.emit(mover(n), m, b.name(n, index))
	}
}
