package simd

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxgen/proxgen/gen/ir"
)

// The registers with a fixed use. An assembly function may change all but BP,
// and dynamic linking takes R15.
var (
	counter  = reg.RAX // the index of the element at hand
	limit    = reg.RCX // what a loop counts to; in AVX2's tail, the address of the mask
	scratch  = reg.RDX
	tailMask = reg.K1
	pointers = [...]reg.Register{reg.RBX, reg.RSI, reg.RDI, reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13, reg.R14}
)

// function prints one kernel at one level.
type function struct {
	layout
	out       *avo.Function
	kernel    *ir.Kernel
	level     Level
	data      *constants
	arguments []string // lo, hi, vectors, scalars and results

	whole, partial []*node // the bodies for a whole vector and for the tail
	results        []*accumulator
	position       *accumulator
	explained      bool // a copy of the body has had the statements as comments
}

func compile(k *ir.Kernel, level Level, data *constants) (*avo.Function, error) {
	for _, v := range k.Vectors {
		if v.Type.Widened() != ir.Float {
			return nil, fmt.Errorf("the vector %s does not hold floats", v.Name)
		}
	}
	f := &function{out: avo.NewFunction(Symbol(k, level)), kernel: k, level: level, data: data}
	f.out.Signature, f.arguments = signature(k)

	l := lowering{graph: graph{level: level, known: map[instruction]*node{}}, kernel: k}
	l.results = make([]*accumulator, len(k.Results))
	for i := range k.Scalars {
		l.scalars = append(l.scalars, f.argument(2+len(k.Vectors)+i))
	}
	f.whole = l.lower(false)
	if k.Len == 0 || k.Len%level.lanes() != 0 {
		f.partial = l.lower(true)
	}
	if l.err != nil {
		return nil, l.err
	}
	f.results, f.position = l.results, l.position

	f.prologue(f.plan(l.invariants))
	if k.Len == 0 {
		f.loops()
	} else {
		f.fixedLoops()
	}
	f.epilogue()
	if f.out.LocalSize == 0 {
		f.out.Attributes = attr.NOSPLIT
	}
	return f.out, nil
}

func (f *function) emit(opcode string, operands ...operand.Op) {
	f.out.AddInstruction(&avo.Instruction{Opcode: opcode, Operands: operands})
}

// explain prints a statement as a comment.
func (f *function) explain(statement int) {
	f.out.AddComment(strings.Split(f.kernel.Body[statement : statement+1].Lines()[0], "\n")...)
}

func (f *function) argument(i int) operand.Mem { return operand.NewParamAddr(f.arguments[i], 8*i) }

// vectorRegister names a register by the number of float64s that are used of it.
func vectorRegister(index, lanes int) reg.Register {
	size := reg.S128
	switch lanes {
	case 4:
		size = reg.S256
	case 8:
		size = reg.S512
	}
	return reg.Vector.Lookup(reg.Index(index), size)
}

func (f *function) wide(index int) reg.Register { return vectorRegister(index, f.level.lanes()) }

// elementSize returns the bytes that an element of a vector takes.
func (f *function) elementSize(vector int) int {
	if f.kernel.Vectors[vector].Type == ir.Float32 {
		return 4
	}
	return 8
}

// address returns the place of the element that lies offset after the one at hand.
// It is only good for the next instruction.
func (f *function) address(vector, offset int) operand.Mem {
	size := f.elementSize(vector)
	m := operand.Mem{Base: scratch, Disp: size * offset}
	if vector < len(pointers) {
		m.Base = pointers[vector]
	} else {
		f.emit("MOVQ", f.argument(2+vector), scratch)
	}
	if f.counted {
		m = m.Idx(counter, uint8(size))
	}
	return m
}

// fill sets every lane of a register to c.
func (f *function) fill(index int, c constant) {
	if c.bits == 0 {
		low := vectorRegister(index, 2)
		f.emit("VXORPD", low, low, low)
		return
	}
	f.emit("VBROADCASTSD", f.data.repeated(c, 1), f.wide(index))
}

// update lets change act on a carried value in a register: its own, or else spare.
func (f *function) update(part *node, spare int, keep bool, change func(index int)) {
	if index, ok := f.pinned[part]; ok {
		change(index)
		return
	}
	if keep {
		f.emit("VMOVUPD", f.slots[part], f.wide(spare))
	}
	change(spare)
	f.emit("VMOVUPD", f.wide(spare), f.slots[part])
}

func (f *function) prologue(invariants []*node) {
	if f.kernel.Len == 0 {
		f.emit("MOVQ", f.argument(0), counter)
		f.emit("MOVQ", f.argument(1), limit)
	} else if f.counted {
		f.emit("XORQ", counter, counter)
	}
	for i := range min(len(f.kernel.Vectors), len(pointers)) {
		f.emit("MOVQ", f.argument(2+i), pointers[i])
	}
	newBlock(f, invariants, 0).printInvariants()
	spare := f.pool[vectorBank][0]
	for _, r := range f.results {
		for _, part := range r.parts {
			f.update(part, spare, false, func(index int) { f.fill(index, number(start(r.kind))) })
		}
	}
	if f.position != nil {
		f.update(f.position.parts[0], spare, false, f.firstPositions)
	}
}

func (f *function) firstPositions(index int) {
	lanes, low, all := f.data.laneNumbers(f.level.lanes()), vectorRegister(index, 2), f.wide(index)
	if f.kernel.Len != 0 {
		f.emit("VMOVUPD", lanes, all)
		return
	}
	f.fill(index, number(0)) // or the conversion would wait for the register's last value
	f.emit("VCVTSI2SDQ", counter, low, low)
	f.emit("VBROADCASTSD", low, all)
	f.emit("VADDPD", lanes, all, all)
}

// gather combines the parts of each reduction, in pairs, into the first.
func (f *function) gather() {
	for _, r := range f.results {
		for n := len(r.parts); n > 1; n = (n + 1) / 2 {
			for i := range n / 2 {
				into := f.wide(f.pinned[r.parts[i]])
				f.emit(combiner(r.kind), f.wide(f.pinned[r.parts[n-1-i]]), into, into)
			}
		}
		r.parts = r.parts[:1]
	}
}

// epilogue combines the lanes of each reduction, and returns.
func (f *function) epilogue() {
	first, upper := len(f.arguments)-len(f.results), f.pool[vectorBank][0]
	for i, r := range f.results {
		f.out.AddComment("Combine the lanes of " + f.arguments[first+i] + ".")
		index, ok := f.pinned[r.parts[0]]
		if !ok {
			index = f.pool[vectorBank][1]
			f.emit("VMOVUPD", f.slots[r.parts[0]], f.wide(index))
		}
		for lanes := f.level.lanes(); lanes > 1; lanes /= 2 {
			opcode := "VPERMILPD"
			switch lanes {
			case 8:
				opcode = "VEXTRACTF64X4"
			case 4:
				opcode = [...]string{"VEXTRACTF128", "VEXTRACTF64X2"}[f.level]
			}
			low, high := vectorRegister(index, lanes/2), vectorRegister(upper, lanes/2)
			f.emit(opcode, operand.U8(1), vectorRegister(index, lanes), high)
			f.emit(combiner(r.kind), high, low, low)
		}
		f.emit("VMOVSD", vectorRegister(index, 2), f.argument(first+i))
	}
	f.emit("VZEROUPPER")
	f.emit("RET")
}
