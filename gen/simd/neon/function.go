package neon

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/proxgen/proxgen/gen/simd/a64"
	"github.com/proxgen/proxgen/gen/simd/vector"
)

// The general registers with a fixed use. The others point to the vectors.
const (
	left    a64.R = iota // the elements that remain after the round at hand
	scratch              // among other things, the pointer of a vector that has no register
	table                // the address of the constants
	fixedRegisters
)

// function prints one kernel.
type function struct {
	*vector.Loop
	*vector.Layout
	a64.Code
	file      *File
	arguments []string // lo, hi, vectors, scalars and results
	pointers  []a64.R
	body      []*vector.Node
	width     int    // the registers that a value takes in the main loop
	explained []bool // by statement
	usesTable bool
}

func compile(symbol string, l *vector.Loop, file *File) {
	declaration, arguments := vector.Declaration(symbol, l.Kernel)
	f := &function{Loop: l, file: file, arguments: arguments, pointers: a64.Free()[fixedRegisters:], body: vector.StoreEarly(l.Whole)}
	f.explained = make([]bool, len(l.Kernel.Body))
	f.plan()
	f.prologue()
	if l.Kernel.Len == 0 {
		f.loops()
	} else {
		f.fixedLoops()
	}
	f.epilogue()

	var whole a64.Code
	if f.usesTable {
		whole.Line("MOVD $constants<>(SB), %v", table)
	}
	whole.Write(f.Bytes())
	frame := f.FrameSize
	if frame > 0 {
		frame += vectorSize
	}
	file.code.Function(symbol, declaration, frame, 8*len(arguments), &whole)
}

// inFrame returns the address of a vector in the frame, whose first word is the return address.
func inFrame(offset int) string { return fmt.Sprintf("%d(RSP)", vectorSize+offset) }

func (f *function) argument(i int) string { return fmt.Sprintf("%s+%d(FP)", f.arguments[i], 8*i) }

// through lets use act on the pointer of a vector, which stays among the arguments if it has no register.
func (f *function) through(v int, moves bool, use func(pointer a64.R)) {
	if v < len(f.pointers) {
		use(f.pointers[v])
		return
	}
	f.Line("MOVD %s, %v", f.argument(2+v), scratch)
	use(scratch)
	if moves {
		f.Line("MOVD %v, %s", scratch, f.argument(2+v))
	}
}

func (f *function) loadConstant(to a64.V, c constant) {
	f.usesTable = true
	f.Line("FMOVQ %d(%v), %s // %s", f.file.offset(c), table, to.F(), c.name)
}

// fill sets both lanes of a register to c.
func (f *function) fill(to a64.V, c vector.Constant) {
	if c.Bits == 0 {
		f.Zero(to)
		return
	}
	f.loadConstant(to, constant{c.Name, [...]uint64{c.Bits, c.Bits}})
}

// spare returns one of the registers that are free outside the body.
func (f *function) spare(i int) a64.V { return a64.V(f.Pool[vector.VectorBank][i]) }

// read returns a register that holds a carried value: its own, or else spare.
func (f *function) read(part *vector.Node, spare a64.V) a64.V {
	offset, ok := f.Slot(part)
	if !ok {
		return a64.V(f.Pinned[part])
	}
	f.Line("FMOVQ %s, %s", inFrame(offset), spare.F())
	return spare
}

// update lets change act on a carried value in a register: its own, or else spare.
func (f *function) update(part *vector.Node, spare a64.V, change func(a64.V)) {
	change(f.read(part, spare))
	if offset, ok := f.Slot(part); ok {
		f.Line("FMOVQ %s, %s", spare.F(), inFrame(offset))
	}
}

func (f *function) prologue() {
	if f.Kernel.Len == 0 {
		f.Line("MOVD %s, %v", f.argument(0), left)
	}
	for v := range f.Kernel.Vectors {
		if v < len(f.pointers) {
			f.Line("MOVD %s, %v", f.argument(2+v), f.pointers[v])
		}
		if f.Kernel.Len == 0 {
			shift := bits.TrailingZeros(uint(f.ElementSize(v)))
			f.through(v, true, func(pointer a64.R) { f.Line("ADD %v<<%d, %v", left, shift, pointer) })
		}
	}
	f.printInvariants()
	for _, r := range f.Results {
		for _, part := range r.Parts {
			f.update(part, f.spare(0), func(v a64.V) { f.fill(v, vector.Number(r.Start)) })
		}
	}
	if f.Position != nil {
		f.firstPositions()
	}
	if f.Kernel.Len == 0 {
		f.Line("MOVD %s, %v", f.argument(1), scratch)
		f.Line("SUB %v, %v, %v", left, scratch, left)
	}
}

func (f *function) firstPositions() {
	lo := f.spare(0)
	if f.Kernel.Len == 0 {
		f.Line("SCVTFD %v, %s", left, lo.F())
		f.Vector(a64.DUP0, lo, lo)
	}
	for i, part := range f.Position.Parts {
		v, first := a64.V(f.Pinned[part]), float64(i*a64.Lanes)
		f.loadConstant(v, constant{fmt.Sprint("lanesFrom", first), [...]uint64{math.Float64bits(first), math.Float64bits(first + 1)}})
		if f.Kernel.Len == 0 {
			f.Vector(a64.FADD, lo, v, v)
		}
	}
}

// gather combines the parts of each reduction, in pairs, into the first.
func (f *function) gather() {
	for _, r := range f.Results {
		for n := len(r.Parts); n > 1; n = (n + 1) / 2 {
			for i := range n / 2 {
				other := f.read(r.Parts[n-1-i], f.spare(1))
				f.update(r.Parts[i], f.spare(0), func(v a64.V) { f.Vector(instructions[r.Op], other, v, v) })
			}
		}
		r.Parts = r.Parts[:1]
	}
}

// fold combines the lanes of each reduction. From then on only lane 0 counts, so
// the body can run on single elements as it is.
func (f *function) fold() {
	for _, r := range f.Results {
		pairwise := [...]a64.Op{vector.Add: a64.FADDP, vector.Max: a64.FMAXP, vector.Min: a64.FMINP}[r.Op]
		f.update(r.Parts[0], f.spare(0), func(v a64.V) { f.Vector(pairwise, v, v, v) })
	}
}

func (f *function) epilogue() {
	first := len(f.arguments) - len(f.Results)
	for i, r := range f.Results {
		v := f.read(r.Parts[0], f.spare(0))
		if r.Op != vector.Add { // a NaN counts as the worst infinity
			f.fill(f.spare(1), vector.Number(-r.Start))
			f.Vector([...]a64.Op{vector.Max: a64.FMINNM, vector.Min: a64.FMAXNM}[r.Op], f.spare(1), v, v)
		}
		f.Line("FMOVD %s, %s", v.F(), f.argument(first+i))
	}
	f.Line("RET")
}
