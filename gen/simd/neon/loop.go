package neon

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/simd/a64"
	"github.com/proxgen/proxgen/gen/simd/vector"
)

const (
	// Bodies of up to these numbers of nodes are printed four and two registers wide.
	// Longer ones have enough independent work of their own, and would swell the file.
	shortBody, longBody = 40, 100
	// leastPinned is the registers that a wide body must leave to scalars and constants.
	leastPinned = 6
)

// plan chooses the width of the main loop, and places what outlives one round.
func (f *function) plan() {
	values := max(vector.Pressure(f.body), vector.LeastPool)
	rows := values + len(f.Results)
	if f.Position != nil {
		rows++
	}
	fits := func(width int) bool { return rows*width+leastPinned <= f.Registers }
	switch {
	case len(f.body) <= shortBody && fits(a64.MostInRow):
		f.width = a64.MostInRow
	case len(f.body) <= longBody && fits(2):
		f.width = 2
	default:
		f.width = 1
	}
	if f.Kernel.Len != 0 {
		f.width = max(1, min(f.width, f.Kernel.Len/a64.Lanes))
	}
	// The position comes first, as it must have registers in a row.
	var carried []*vector.Node
	if f.Position != nil {
		f.Position.Split(f.width)
		carried = append(slices.Clone(f.Position.Parts), f.Stride)
	}
	f.Layout = f.Place(append(carried, f.SplitResults(f.width)...), values, f.width)
}

// setStride makes the position rise by so many elements in a round.
func (f *function) setStride(elements int) {
	if f.Position != nil {
		f.fill(a64.V(f.Pinned[f.Stride]), vector.Number(float64(elements)))
	}
}

// loop prints rounds of so many elements, which go on until left falls below zero.
func (f *function) loop(elements int) {
	name := fmt.Sprint("by", elements)
	f.Label(name)
	f.printBody(elements)
	f.Line("SUBS $%d, %v", elements, left)
	f.Line("BGE %s", name)
}

// loops covers any range: several vectors at a time, then one, then single elements.
func (f *function) loops() {
	steps := []int{f.width * a64.Lanes, 1}
	if f.width > 2 { // otherwise at most three elements are left
		steps = slices.Insert(steps, 1, a64.Lanes)
	}
	for i, step := range steps {
		if step == 1 {
			f.fold()
		}
		if i == 0 {
			f.Line("SUBS $%d, %v", step, left)
		} else {
			f.Line("ADDS $%d, %v", steps[i-1]-step, left)
		}
		end := fmt.Sprint("after", step)
		f.Line("BLT %s", end)
		f.setStride(step)
		f.loop(step)
		f.gather()
		f.Label(end)
	}
	f.prefetchEnds()
}

// fixedLoops covers a length that is known, with only the code which that needs.
func (f *function) fixedLoops() {
	step := f.width * a64.Lanes
	rounds, rest := f.Kernel.Len/step, f.Kernel.Len%step
	round := func(elements int) {
		if elements > 0 {
			f.setStride(elements)
			f.printBody(elements)
		}
	}
	if rounds > 1 {
		f.Line("MOVD $%d, %v", f.Kernel.Len-step, left)
		f.setStride(step)
		f.loop(step)
	} else {
		round(rounds * step)
	}
	round(rest - rest%a64.Lanes)
	f.gather()
	f.fold()
	round(rest % a64.Lanes)
	f.prefetchEnds()
}

// prefetchEnds asks for the last elements: a vector that does not start on a
// cache line may end on one that the loops have not reached.
func (f *function) prefetchEnds() {
	for _, n := range f.body {
		if n.Op == vector.Prefetch {
			f.through(n.Index, false, func(pointer a64.R) { f.Line("SUB $1, %v, %v", pointer, scratch) })
			f.Line("PRFM (%v), PLDL1KEEP", scratch)
		}
	}
}
