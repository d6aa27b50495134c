package avx

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxgen/proxgen/gen/simd/vector"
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
	*vector.Loop
	*vector.Layout
	out       listing
	data      *constants
	arguments []string // lo, hi, vectors, scalars and results
	copies    int      // of the body in the main loop
	counted   bool     // there is a loop, and so a counter
	explained bool     // a copy of the body has had the statements as comments
}

func compile(symbol string, l *vector.Loop, data *constants) []byte {
	declaration, arguments := vector.Declaration(symbol, l.Kernel)
	f := &function{Loop: l, data: data, arguments: arguments}
	f.plan()
	f.prologue()
	if l.Kernel.Len == 0 {
		f.loops()
	} else {
		f.fixedLoops()
	}
	f.epilogue()
	size := fmt.Sprintf("$%d-%d", f.FrameSize, 8*len(arguments))
	if f.FrameSize == 0 {
		size = "NOSPLIT, " + size
	}
	return fmt.Appendf(nil, "\n// %s\nTEXT ·%s(SB), %s\n%s", declaration, symbol, size, f.out.finish())
}

func (f *function) avx512() bool { return f.Tail == vector.MaskFlag }

func (f *function) slot(n *vector.Node) operand.Mem {
	offset, _ := f.Slot(n)
	return operand.NewStackAddr(offset)
}

func (f *function) emit(opcode string, operands ...operand.Op) {
	f.out.paragraph = append(f.out.paragraph, line{opcode, operands})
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

func (f *function) wide(index int) reg.Register { return vectorRegister(index, f.Lanes) }

// address returns the place of the element that lies offset after the one at hand.
// It is only good for the next instruction.
func (f *function) address(v, offset int) operand.Mem {
	size := f.ElementSize(v)
	m := operand.Mem{Base: scratch, Disp: size * offset}
	if v < len(pointers) {
		m.Base = pointers[v]
	} else {
		f.emit("MOVQ", f.argument(2+v), scratch)
	}
	if f.counted {
		m = m.Idx(counter, uint8(size))
	}
	return m
}

// fill sets every lane of a register to c.
func (f *function) fill(index int, c vector.Constant) {
	if c.Bits == 0 {
		low := vectorRegister(index, 2)
		f.emit("VXORPD", low, low, low)
		return
	}
	f.emit("VBROADCASTSD", f.data.repeated(c, 1), f.wide(index))
}

// update lets change act on a carried value in a register: its own, or else spare.
func (f *function) update(part *vector.Node, spare int, keep bool, change func(index int)) {
	if index, ok := f.Pinned[part]; ok {
		change(index)
		return
	}
	if keep {
		f.emit("VMOVUPD", f.slot(part), f.wide(spare))
	}
	change(spare)
	f.emit("VMOVUPD", f.wide(spare), f.slot(part))
}

func (f *function) prologue() {
	if f.Kernel.Len == 0 {
		f.emit("MOVQ", f.argument(0), counter)
		f.emit("MOVQ", f.argument(1), limit)
	} else if f.counted {
		f.emit("XORQ", counter, counter)
	}
	for i := range min(len(f.Kernel.Vectors), len(pointers)) {
		f.emit("MOVQ", f.argument(2+i), pointers[i])
	}
	f.printInvariants()
	spare := f.Pool[vector.VectorBank][0]
	for _, r := range f.Results {
		for _, part := range r.Parts {
			f.update(part, spare, false, func(index int) { f.fill(index, vector.Number(r.Start)) })
		}
	}
	if f.Position != nil {
		f.update(f.Position.Parts[0], spare, false, f.firstPositions)
	}
}

func (f *function) firstPositions(index int) {
	lanes, low, all := f.data.laneNumbers(f.Lanes), vectorRegister(index, 2), f.wide(index)
	if f.Kernel.Len != 0 {
		f.emit("VMOVUPD", lanes, all)
		return
	}
	f.fill(index, vector.Number(0)) // or the conversion would wait for the register's last value
	f.emit("VCVTSI2SDQ", counter, low, low)
	f.emit("VBROADCASTSD", low, all)
	f.emit("VADDPD", lanes, all, all)
}

// gather combines the parts of each reduction, in pairs, into the first.
func (f *function) gather() {
	for _, r := range f.Results {
		for n := len(r.Parts); n > 1; n = (n + 1) / 2 {
			for i := range n / 2 {
				into := f.wide(f.Pinned[r.Parts[i]])
				f.emit(opcodes[r.Op].opcode, f.wide(f.Pinned[r.Parts[n-1-i]]), into, into)
			}
		}
		r.Parts = r.Parts[:1]
	}
}

// epilogue combines the lanes of each reduction, and returns.
func (f *function) epilogue() {
	first, upper := len(f.arguments)-len(f.Results), f.Pool[vector.VectorBank][0]
	for i, r := range f.Results {
		f.out.comment("Combine the lanes of " + f.arguments[first+i] + ".")
		index, ok := f.Pinned[r.Parts[0]]
		if !ok {
			index = f.Pool[vector.VectorBank][1]
			f.emit("VMOVUPD", f.slot(r.Parts[0]), f.wide(index))
		}
		for lanes := f.Lanes; lanes > 1; lanes /= 2 {
			opcode := "VPERMILPD"
			switch lanes {
			case 8:
				opcode = "VEXTRACTF64X4"
			case 4:
				opcode = "VEXTRACTF128"
				if f.avx512() {
					opcode = "VEXTRACTF64X2"
				}
			}
			low, high := vectorRegister(index, lanes/2), vectorRegister(upper, lanes/2)
			f.emit(opcode, operand.U8(1), vectorRegister(index, lanes), high)
			f.emit(opcodes[r.Op].opcode, high, low, low)
		}
		f.emit("VMOVSD", vectorRegister(index, 2), f.argument(first+i))
	}
	f.emit("VZEROUPPER")
	f.emit("RET")
}
