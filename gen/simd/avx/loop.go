package avx

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"

	"github.com/proxgen/proxgen/gen/simd/vector"
)

// immediate is a number in an instruction, in decimal.
type immediate int

func (n immediate) Asm() string { return fmt.Sprint("$", int(n)) }

func (f *function) jump(opcode, label string) { f.emit(opcode, operand.LabelRef(label)) }

// repeat prints a body for the vectors from first up to end, counted from the one at hand.
func (f *function) repeat(body []*vector.Node, first, end int) {
	for i := first; i < end; i++ {
		f.printBody(body, i)
	}
}

// loop prints rounds of several copies of a body, which go on while the counter is at most last.
func (f *function) loop(name string, body []*vector.Node, copies int, last operand.Op) {
	f.out.label(name)
	f.repeat(body, 0, copies)
	f.emit("ADDQ", immediate(copies*f.Lanes), counter)
	f.emit("CMPQ", counter, last)
	f.jump("JLE", name)
}

// skipUnlessRoom jumps to label if the counter is beyond the limit.
func (f *function) skipUnlessRoom(label string) {
	f.emit("CMPQ", counter, limit)
	f.jump("JGT", label)
}

// loops covers any range: several vectors at a time, then one, then part of one.
func (f *function) loops() {
	lanes := f.Lanes
	f.emit("SUBQ", immediate(f.copies*lanes), limit)
	if f.avx512() && len(f.Whole) >= longBody {
		f.maskedLoop()
		return
	}
	if f.copies > 1 {
		name := fmt.Sprint("by", f.copies*lanes)
		f.skipUnlessRoom("rest")
		f.loop(name, f.Whole, f.copies, limit)
		f.gather()
		f.out.label("rest")
		f.emit("ADDQ", immediate((f.copies-1)*lanes), limit)
	}
	f.skipUnlessRoom("tail")
	f.loop(fmt.Sprint("by", lanes), f.Whole, 1, limit)
	f.out.label("tail")
	f.emit("ADDQ", immediate(lanes), limit)
	f.emit("SUBQ", counter, limit)
	f.jump("JLE", "done")
	if f.avx512() {
		f.maskLanes(limit)
	} else {
		f.emit("LEAQ", f.data.tailMasks(), scratch)
		f.emit("NEGQ", limit)
		f.emit("LEAQ", operand.Mem{Base: scratch}.Idx(limit, 8), limit)
	}
	f.repeat(f.Partial, 0, 1)
	f.out.label("done")
	f.prefetchEnds()
}

// maskedLoop prints a long body only once: the tail is one more round, under a shorter mask.
func (f *function) maskedLoop() {
	name := fmt.Sprint("by", f.Lanes)
	f.emit("KXNORB", tailMask, tailMask, tailMask)
	f.skipUnlessRoom("tail")
	f.loop(name, f.Partial, 1, limit)
	f.out.label("tail")
	f.emit("MOVQ", f.argument(1), limit)
	f.emit("SUBQ", counter, limit)
	f.jump("JLE", "done")
	f.maskLanes(limit)
	f.emit("MOVQ", counter, limit)
	f.jump("JMP", name)
	f.out.label("done")
	f.prefetchEnds()
}

// maskLanes sets AVX-512's mask to as many lanes as a register says.
func (f *function) maskLanes(count operand.Op) {
	f.emit("MOVQ", immediate(-1), scratch)
	f.emit("BZHIQ", count, scratch, scratch)
	f.emit("KMOVB", scratch, tailMask)
}

// fixedLoops covers a length that is known, with only the code which that needs.
func (f *function) fixedLoops() {
	lanes := f.Lanes
	vectors, rest := f.Kernel.Len/lanes, f.Kernel.Len%lanes
	if f.counted {
		step := f.copies * lanes
		f.loop(fmt.Sprint("by", step), f.Whole, f.copies, immediate(f.Kernel.Len-step))
		vectors %= f.copies
	}
	f.repeat(f.Whole, 0, vectors)
	if rest > 0 {
		if f.avx512() {
			f.emit("MOVQ", immediate(1<<rest-1), scratch)
			f.emit("KMOVB", scratch, tailMask)
		} else {
			f.emit("LEAQ", f.data.tailMasks().Offset(-8*rest), limit)
		}
		f.repeat(f.Partial, vectors, vectors+1)
	}
	f.gather()
	f.prefetchEnds()
}

// prefetchEnds asks for the last elements: a vector that does not start on a
// cache line may end on one that the loops have not reached.
func (f *function) prefetchEnds() {
	for _, n := range f.Whole {
		switch {
		case n.Op != vector.Prefetch:
		case f.counted:
			f.emit("MOVQ", f.argument(1), counter)
			f.emit(opcodes[n.Op].opcode, f.address(n.Index, -1))
		default:
			f.emit(opcodes[n.Op].opcode, f.address(n.Index, f.Kernel.Len-1))
		}
	}
}
