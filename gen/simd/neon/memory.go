package neon

import (
	"github.com/proxgen/proxgen/gen/simd/a64"
	"github.com/proxgen/proxgen/gen/simd/vector"
)

// access loads or stores the elements of a vector. Its last store moves the pointer
// on or, if there is none, its first load does.
func (b *block) access(v int, first a64.V, move func(a64.Run)) {
	run := a64.Run{First: first, Elements: b.elements, Size: b.ElementSize(v), Advance: b.storesLeft[v] == 0 && !b.advanced[v]}
	b.through(v, run.Advance, func(pointer a64.R) {
		if run.Base = pointer; b.advanced[v] {
			b.Line("SUB $%d, %v, %v", run.Elements*run.Size, pointer, scratch)
			run.Base = scratch
		}
		move(run)
	})
	b.advanced[v] = b.advanced[v] || run.Advance
}

func (b *block) load(first a64.V, v int) { b.access(v, first, b.Load) }

func (b *block) printStore(n *vector.Node) {
	value := n.Args[0]
	first := a64.V(b.Fetch(value))
	if b.span(value) < b.span(n) {
		first = a64.V(b.Vacate(vector.VectorBank))
		for i := range b.span(n) {
			b.Vector(a64.MOV, b.at(value, i), first+i)
		}
	}
	b.storesLeft[n.Index]--
	b.access(n.Index, first, b.Store)
}

// Spill implements vector.Mover.
func (b *block) Spill(n *vector.Node, register, offset int) {
	for i := range int(b.span(n)) {
		b.Line("FMOVQ %s, %s", a64.V(register+i).F(), inFrame(offset+i*vectorSize))
	}
}

// CopyTo implements vector.Mover, for a value that no register holds.
func (b *block) CopyTo(register int, n *vector.Node) {
	offset, ok := b.InFrame(n)
	switch {
	case ok:
		for i := range int(b.span(n)) {
			b.Line("FMOVQ %s, %s", inFrame(offset+i*vectorSize), a64.V(register+i).F())
		}
	case n.Op == vector.Literal:
		b.fill(a64.V(register), n.Constant)
	default:
		b.load(a64.V(register), n.Index)
	}
}
